#include "mepcheck/model/timing.hpp"
#include "mepcheck/tests/support.hpp"

namespace mepcheck {
namespace {

TEST(Time, ReadsEveryFormExactly) {
  EXPECT_EQ(parse_number("6.25"), fraction(25, 4));
  EXPECT_EQ(parse_number("25/4"), fraction(25, 4));
  EXPECT_EQ(parse_number("1e-3"), fraction(1, 1000));
  EXPECT_EQ(parse_number("010"), 10);
  EXPECT_EQ(parse_number("0.1") * 3, parse_number("0.3"));
  EXPECT_EQ(parse_ratio("100ppm"), parse_ratio("0.01%"));
  TimeParser parser;
  for (const char* text : {"250us", "250µs", "250μs", "0.25 ms", "1/4000s"})
    EXPECT_EQ(parser.parse(text, "t"), fraction(1, 4000)) << text;
}

TEST(Time, RefusesNonsenseWithItsCause) {
  for (const char* text : {"", "abc", "1.2.3", "1e", "--1", "0x10", "nan", "1,5"})
    EXPECT_REFUSED(parse_number(text), "not a number");
  EXPECT_REFUSED(parse_number("1/0"), "divides by zero");
  EXPECT_REFUSED(parse_number("1e99999999999999999999"), "limit");
  TimeParser parser;
  EXPECT_REFUSED(parser.parse("-1", "--d"), "--d: '-1' is negative");
  EXPECT_REFUSED(parser.parse("1parsec", "--d"), "unknown unit");
  EXPECT_EQ(parser.parse("1ms", "--d"), fraction(1, 1000));
  EXPECT_EQ(parser.parse("0", "--dmin"), 0);
  EXPECT_REFUSED(parser.parse("6", "--tau0"), "--d has a unit and --tau0 has none");
}

TEST(Time, MarksWhatItRounds) {
  EXPECT_EQ(readable(fraction(25, 4)), "6.25");
  EXPECT_EQ(readable(fraction(23, 3)), "23/3");
  EXPECT_EQ(readable(fraction(3, 2000), true), "1.5ms");
  EXPECT_EQ(readable(fraction(70007, 9999)), "≈7.0014");
}

RC_GTEST_PROP(Time, FlagTextReadsBack, ()) {
  const Time value = fraction(pick(0, 100000), pick(1, 100000));
  const bool seconds = pick(0, 1) == 1;
  TimeParser parser;
  RC_ASSERT(parser.parse(flag_text(value, seconds), "t") == value);
}

TEST(Timing, FollowsTheModel) {
  const Timing timing{1, 0, fraction(1, 4), 3, 13};
  EXPECT_EQ(timing.tau2(), fraction(65, 4));
  EXPECT_EQ(timing.bounds().excited_min, fraction(12, 5));
  EXPECT_EQ(timing.bounds().excited_max, 4);
  EXPECT_EQ(timing.bounds().timeout_min(), 13);
  EXPECT_EQ(timing.bounds().timeout_max(), fraction(65, 3));
  const Timing recipe = with_paper_recipe(timing, 2);
  EXPECT_EQ(recipe.tau0, 5);
  EXPECT_EQ(recipe.tau2(), fraction(115, 4));
  EXPECT_TRUE(meets_paper_constraint(recipe.bounds(), 2));
  EXPECT_FALSE(meets_paper_constraint(recipe.bounds(), 3));
}

TEST(Timing, RefusesNonsense) {
  EXPECT_REFUSED(validate({1, 2, 0, 3, 9}), "dmin");
  EXPECT_REFUSED(validate({1, 0, 1, 3, 9}), "rho");
  EXPECT_REFUSED(validate({1, 0, 0, 3, 3}), "greater than tau0");
  EXPECT_REFUSED(validate({1, 0, 0, 0, 3}), "positive");
}

}  // namespace
}  // namespace mepcheck
