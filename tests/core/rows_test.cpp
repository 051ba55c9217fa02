#include <sstream>

#include "mepcheck/model/support/csv.hpp"
#include "mepcheck/model/support/row_filter.hpp"
#include "mepcheck/model/support/text.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

bool row_is_kept(const std::vector<std::string>& conditions, const std::vector<std::string>& fields) {
  RowFilter filter(conditions);
  filter.bind({"Event", "RSSI (dBm)"});
  return filter.keeps(fields);
}

TEST(RowFilter, ComparesNumbersAsNumbersAndTheRestAsText) {
  for (const char* condition : {"event=rx", "1 != tx", "2=-80.0", "2<-79", "2<=-80", "rssi_dbm>-1e2", "2>=-80", "3="}) {
    EXPECT_TRUE(row_is_kept({condition}, {"rx", "-80"})) << condition;
  }
  for (const char* condition : {"event=RX", "event!=rx", "2!=-80.0", "2<-80", "2<=-81", "2>-80", "2>=-9", "1=0"}) {
    EXPECT_FALSE(row_is_kept({"2<0", condition}, {"rx", "-80"})) << condition;
  }
  EXPECT_TRUE(row_is_kept({"2>1700000000000000000"}, {"rx", "1700000000000000001"}));
  EXPECT_TRUE(row_is_kept({"2>0.4"}, {"rx", "0,5"}));
}

TEST(RowFilter, RefusesWhatItCannotDecide) {
  EXPECT_REFUSED(row_is_kept({"2>-80"}, {"rx", "n/a"}), "add the condition '2!=n/a'");
  EXPECT_REFUSED(row_is_kept({"2>5"}, {"rx", "1,000"}), "needs a number");
  EXPECT_FALSE(row_is_kept({"2>-80", "event=rx"}, {"boot"}));
  EXPECT_REFUSED(row_is_kept({"event"}, {}), "no condition");
  EXPECT_REFUSED(row_is_kept({"2=>1"}, {}), "wrong way round");
  EXPECT_REFUSED(row_is_kept({"2>weak"}, {}), "needs a number after >");
  EXPECT_REFUSED(row_is_kept({"0=a"}, {}), "numbered from 1");
  EXPECT_REFUSED(row_is_kept({"evnt=a"}, {}), "did you mean 'Event'");
  EXPECT_REFUSED(find_column("a", {"a", "a"}), "several columns");
}

TEST(Rows, JoinTheLinesOfAQuotedField) {
  LineReader reader(std::make_unique<std::istringstream>("a,\"b\nc\",d\ne"), 100);
  std::string_view row;
  std::string storage;
  ASSERT_TRUE(reader.next(row));
  join_quoted_lines(row, storage, [&](std::string_view& line) { return reader.next(line); });
  EXPECT_EQ(row, "a,\"b\nc\",d");
  EXPECT_EQ(reader.line_number(), 2);
}

TEST(Gzip, IsReadWholeOrRefused) {
  using namespace std::string_literals;
  const std::string packed =
      "\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\x4b\x54\x48\xe2\x02\x00\xa1\xe9\x8d\x2d\x04\x00\x00\x00"s;
  EXPECT_EQ(decode_text(packed), "a b\n");
  EXPECT_EQ(decode_text(packed + packed + "\0\0"s), "a b\na b\n");
  for (std::size_t length = 1; length < packed.size(); ++length) {
    EXPECT_REFUSED(decode_text(packed.substr(0, length)), "cut off");
  }
  EXPECT_REFUSED(decode_text(packed + "more text"), "damaged");

  LineReader reader(std::make_unique<std::istringstream>(packed), 100);
  std::string_view line;
  ASSERT_TRUE(reader.next(line));
  EXPECT_EQ(line, "a b");
}

}  // namespace
}  // namespace mepcheck
