#include "mepcheck/tests/core/graph_files.hpp"

namespace mepcheck {
namespace {

TEST(Tables, KeepReadingPlainLists) {
  for (const char* text :
       {"a b\nb c", "a -> b\nb -> c", "a b # first\nb c", "a\tb\nb c\nb\ta\na\tb", "a b wifi\nb c",
        "a b eth0 eth1\nb c eth1 eth0", "source target\na b 0.5\nb c 0.7", "left,right,w\na,b,1\nb,c,2",
        "tx_node,rx_node\na,b\nb,c", "# id src dst\n1 a b\n2 b c", "from,to\na,b\nfrom,to\nb,c", "3\n2\na b\nb c",
        "| from | to |\n|---|---|\n| a | b |\n| b | c |", "id,via,src,dst\n1,-,a,b\n2,x,b,c"}) {
    EXPECT_EQ(outline_of(text), "a-b b-c") << text;
  }
  EXPECT_EQ(outline_of(",0,1\n0,a,b\n1,b,c", {.columns = {"2", "3"}}), "a-b b-c");
  EXPECT_EQ(outline_of("node1,node2\nnode2,node3"), "node1-node2 node2-node3");
  EXPECT_EQ(outline_of("node1,node2\nnode3,node4"), "node1-node2 node3-node4");
  EXPECT_EQ(outline_of("(0, 1),(1, 1)\n(1, 1),(2, 1)"), "(0, 1)-(1, 1) (1, 1)-(2, 1)");
  EXPECT_EQ(outline_of("0 1 1\n0 2 1\n0 3 1"), "0-1 0-2 0-3");
  EXPECT_EQ(outline_of("1 2\n2 3"), "1-2 2-3");
  EXPECT_EQ(outline_of("0 1 0.5\n1 2 0.7\n5 6 0.5"), "0-1 1-2 5-6");
  EXPECT_EQ(outline_of("2 3\n1 2\n1 3"), "1-2 1-3 2-3");
}

TEST(Tables, ShowBothReadingsAndTheirFlags) {
  EXPECT_EQ(refusal([] { read_as("link a b\nlink b c"); }),
            "other columns may hold the ends of the links. Say which reading is meant:\n"
            "  links between columns 2 and 3, such as 'a' to 'b': --columns 2,3\n"
            "  links between columns 1 and 2, such as 'link' to 'a': --columns 1,2");
  EXPECT_REFUSED(read_as("a eth0 b eth1\nb eth0 c eth1\nc eth0 a eth1"), "--columns 1,3");
  EXPECT_REFUSED(read_as("src_ip,dst_ip,src_mac,dst_mac\na,b,c,d"), "--columns 3,4");
  EXPECT_REFUSED(read_as("from to\n1 a b\n2 b c"), "--columns 2,3");
  EXPECT_REFUSED(read_as("id,x,y\n1,2,3\n2,3,4"), "--range R");
  EXPECT_REFUSED(read_as("a b 1\na c 0\nb c 1"), "--where '3!=0'");
  EXPECT_REFUSED(read_as("id,label\n1,alder\n2,birch"), "a list of cells");
  EXPECT_REFUSED(read_as("1 alder\n2 birch\n#\n1 2"), "may list the cells");
  EXPECT_REFUSED(read_as("Living Room Hall {}\nHall Stairs {}"), "with a comma between its ends");
}

TEST(Tables, AskWhatTheFirstRowIs) {
  const std::string titled = "here,there\nalder,birch\nbirch,cedar";
  EXPECT_REFUSED(read_as(titled), "--first-row header");
  EXPECT_EQ(outline_of(titled, {.first_row = "header"}), "alder-birch birch-cedar");
  EXPECT_EQ(outline_of(titled, {.columns = {"here", "there"}}), "alder-birch birch-cedar");
  EXPECT_EQ(outline_of(titled, {.first_row = "data"}), "alder-birch birch-cedar here-there");
  EXPECT_REFUSED(read_as("source target\nsource a"), "has the name of a cell");
  EXPECT_REFUSED(read_as("a,b\nfrom,to\nb,c"), "above the header");

  const std::string with_counts = "4 2\n1 2\n2 3";
  EXPECT_REFUSED(read_as(with_counts, {.columns = {"1", "2"}}), "--first-row counts");
  EXPECT_EQ(outline_of(with_counts, {.first_row = "counts"}), "1-2 2-3 4");
  EXPECT_EQ(outline_of(with_counts, {.first_row = "data"}), "1-2 2-3 2-4");
  EXPECT_REFUSED(read_as("sparse matrix\n4 4 2\n1 2\n2 3"), "may count the cells");
  EXPECT_REFUSED(read_as("3 7\n1 2\n2 3", {.first_row = "counts"}), "cut off");
}

TEST(Tables, RefuseRowsThatHoldNoLink) {
  EXPECT_REFUSED(read_as("a b\nb c\nc -1"), "--where '2!=-1'");
  EXPECT_REFUSED(read_as("a,b\nb,None"), "'None' where other rows have a cell");
  EXPECT_REFUSED(read_as("1 2\n2 3\nTotal 2"), "reads like a count");
  EXPECT_REFUSED(read_as("a b;\nb c;"), "'b;' has punctuation left on it");
  EXPECT_REFUSED(read_as("a: b\nb: c"), "Rows like 'a: b c' need --graph-format adjacency");
  EXPECT_REFUSED(read_as("1,2.0\n2,3.0", {.columns = {"1"}}), "give the two columns");
  EXPECT_REFUSED(read_as("from,to\n1,2.0\n2,3.0"), "'2' and '2.0' would be two cells");
  EXPECT_REFUSED(read_as("from,to\na,b;c\nb,c"), "list of cells");
  EXPECT_REFUSED(read_as("a,#2\n#2,b"), "line 2 starts like a comment");
  EXPECT_REFUSED(read_as("from\tto\na\tb\n\nTable: Routes\nx\ty"), "second table");

  const std::string radio = "gain 0 1 -60\ngain 1 2 -61\nnoise 0 -105 4";
  EXPECT_REFUSED(read_as(radio, {.columns = {"2", "3"}}), "--where '1!=noise'");
  EXPECT_EQ(outline_of(radio, {.columns = {"2", "3"}, .where = {"1=gain"}}), "0-1 1-2");
}

TEST(Tables, TellRoutesFromLinks) {
  const std::string routes = "source,destination,next_hop\nb,a,a\nc,a,b";
  EXPECT_REFUSED(read_as(routes), "next hops: --columns 1,3");
  EXPECT_EQ(outline_of(routes, {.columns = {"1", "3"}}), "a-b b-c");
  EXPECT_EQ(outline_of("src,dst,via\na,b,b\nb,c,fibre"), "a-b b-c");

  const std::string hops = "src,dst,hops\na,b,1\na,c,2\nb,c,1";
  EXPECT_REFUSED(read_as(hops), "--where '3<=1'");
  EXPECT_EQ(outline_of(hops, {.where = {"3<=1"}}), "a-b b-c");
  EXPECT_EQ(outline_of(hops, {.columns = {"1", "2"}}), "a-b a-c b-c");
}

TEST(Tables, HeedTheOtherHeadings) {
  EXPECT_REFUSED(read_as("src_node,src,dst_node,dst\na,1,b,2\nb,1,c,2"), "'src_node' to 'dst_node': --columns 1,3");
  EXPECT_REFUSED(read_as("switch,from,peer,to\na,1,b,2\nb,1,c,2"), "may be ports");
  EXPECT_EQ(outline_of("src,dst,src_host,dst_host\na,b,x,y\nb,c,y,z"), "a-b b-c");
  EXPECT_REFUSED(read_as("source,target,target2\nb,a,\nc,b,a"), "a further link");

  const std::string pairs = "src,dst,adjacent\na,b,True\na,c,False\nb,c,True";
  EXPECT_REFUSED(read_as(pairs), "--where '3!=False'");
  EXPECT_EQ(outline_of(pairs, {.where = {"3!=False"}}), "a-b b-c");
}

TEST(Tables, MakeNoCellOfABroadcastOrOfPadding) {
  for (const char* everyone : {"ff:ff:ff:ff:ff:ff", "255.255.255.255", "Broadcast", "0xFFFF", "65535", "ff02::1a"}) {
    const std::string text = fmt::format("src,dst\na,b\nb,c\na,{0}\nc,{0}", everyone);
    EXPECT_REFUSED(read_as(text), "that row is no link");
    EXPECT_EQ(outline_of(text, {.where = {fmt::format("2!={}", everyone)}}), "a-b b-c");
  }
  EXPECT_EQ(outline_of("src,dst\n65533,65534\n65534,65535"), "65533-65534 65534-65535");
  EXPECT_REFUSED(read_as("src,dst\n1,2\n2,3\n3,01"), "'1' and '01' would be two cells");
  EXPECT_EQ(outline_of("src,dst\n0,00\n0,01"), "0-00 0-01");
}

TEST(Tables, TakeNoNameForARemark) {
  const std::string pumps = "Pump #1,Pump #2\nPump #2,Pump #3";
  EXPECT_REFUSED(read_as(pumps), "--columns 1,2");
  EXPECT_EQ(outline_of(pumps, {.columns = {"1", "2"}}), "Pump #1-Pump #2 Pump #2-Pump #3");
  EXPECT_EQ(outline_of("P #A,P #B\nP #B,P #C", {.columns = {"1", "2"}}), "P #A-P #B P #B-P #C");
  EXPECT_EQ(outline_of("a b #old, slow\nb c #new, fast"), "a-b b-c");
  EXPECT_REFUSED(read_as("# a\nb 1\n# b\nc 1\n# c\na 1"), "as in LGL");
  EXPECT_EQ(outline_of("# 1\n1 2\n# 2\n2 3"), "1-2 2-3");
}

TEST(Tables, KeepTheCellsThatAThresholdCutsOff) {
  const std::string text = "src,dst,rssi,site\na,b,-60,x\nb,c,-90,x\nd,e,-50,y";
  const GraphOptions options{.where = {"rssi>=-80", "site=x"}};
  EXPECT_EQ(outline_of(text, options), "a-b c");
  EXPECT_EQ(notes_of(text, options), "--where left out every row that names d, e");
  EXPECT_EQ(read_as(text, options).reading.text(),
            "edges, columns src and dst, 1 of 3 links where rssi>=-80 and site=x");
  EXPECT_EQ(outline_of("a b {'w': 1, 'k': 'x, y'}\nb c {'w': 3}", {.where = {"w<2"}}), "a-b c");
  EXPECT_REFUSED(read_as(text, {.where = {"rsi>0"}}), "did you mean 'rssi'");
  EXPECT_REFUSED(read_as(text, {.where = {"sit!=y"}}), "did you mean 'site'");
  EXPECT_REFUSED(read_as(text, {.where = {"rssi>0"}}), "no link meets");
}

TEST(Tables, NoteDelaysAndDeadLinks) {
  EXPECT_EQ(notes_of("src,dst,rssi\na,b,-60"), "");
  EXPECT_HAS(notes_of("src,dst,Latency (ms)\na,b,3"), "'Latency (ms)': --d must cover");
  EXPECT_HAS(notes_of("a b {'delay': 3}"), "'delay': --d must cover");
  EXPECT_HAS(notes_of("src,dst,pdr\na,b,1\nb,c,0"), "--where 'pdr!=0'");
}

TEST(Tables, ReadAdjacencyLists) {
  const GraphOptions adjacency{"adjacency"};
  for (const char* text :
       {"a b c\nd", "a,b,c\nb\nc\nd", "a: b, c\nd:", "a: [b, c]\nb: [a]\nd: []", "a 2\nb {}\nc {}\nd 0"}) {
    EXPECT_EQ(outline_of(text, adjacency), "a-b a-c d") << text;
  }
  EXPECT_REFUSED(read_as("a b 0.5\nb c 0.7", adjacency), "reads like no cell");
  EXPECT_REFUSED(read_as("0 2 1 2\n1 1 0\n2 1 0", adjacency), "counts those after it");
  EXPECT_REFUSED(read_as("0 1 3\n1 0 3 2 1\n2 1 1", adjacency), "a weight follows each neighbour");
  EXPECT_EQ(outline_of("0 1 2\n1 0 2\n2 0 1", adjacency), "0-1 0-2 1-2");
  EXPECT_REFUSED(read_as("node neighbours\na b c\nb c", adjacency), "--first-row header");
  EXPECT_REFUSED(read_as("a 2\nb {}", adjacency), "cut off");
  EXPECT_EQ(outline_of("a pp b c\nd", {}, "x.sif"), "a-b a-c d");
  EXPECT_REFUSED(read_as("a pp b c\nb pp c", {.columns = {"1", "3"}}), "--graph-format sif");
}

TEST(Tables, ReadMatrices) {
  const GraphOptions matrix{"matrix"};
  EXPECT_EQ(outline_of("x,c,a,b\na,0,0,1\nb,1,1,0\nc,0,0,1"), "a-b b-c");
  EXPECT_EQ(outline_of("a;b;c\n;0,5;\n0,5;;1\n;1;", matrix), "a-b b-c");
  EXPECT_EQ(outline_of("3\n0 1 inf\n1 0 1\ninf 1 0", matrix), "0-1 1-2");
  EXPECT_REFUSED(read_as("0 1 0 0\n1 0 1 0", matrix), "is square");
  EXPECT_REFUSED(read_as(",x,y\na,0,1\nb,1,0", matrix), "different labels");

  const std::string distances = "0 5 9\n5 0 4\n9 4 0";
  EXPECT_REFUSED(read_as(distances, matrix), "a threshold");
  EXPECT_EQ(outline_of(distances, {.format = "matrix", .where = {"weight<6"}}), "0-1 1-2");
}

TEST(Positions, AreLinkedExactlyAtTheRange) {
  EXPECT_EQ(outline_of("a 0.3 0\nb 0.4 0\nc 0.50000000000000001 0", {.range = "0.1"}), "a-b c");
  EXPECT_EQ(outline_of("y,name,x,z\n0,a,0,0\n3,b,4,0\n3,c,4,6", {.range = "5"}), "a-b c");
  // A thousandth of a degree is 111 m to the north, and at 60° half of that to the east.
  EXPECT_EQ(outline_of("id,lat,lon\na,60,0\nb,60,0.001\nc,60.001,0", {.range = "56"}), "a-b c");
  EXPECT_EQ(outline_of(R"([{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 1, "y": 0}])", {.range = "1"}), "a-b");
}

TEST(Positions, RefuseColumnsOfUnknownMeaning) {
  EXPECT_REFUSED(read_as("0 0 0\n10 0 0\n20 0 0", {.range = "10"}), "x, y and z");
  EXPECT_EQ(outline_of("0 0 0\n10 0 0\n20 0 0", {.columns = {"-", "1", "2", "3"}, .range = "10"}), "0-1 1-2");
  EXPECT_REFUSED(read_as("a 0 0 0\nb 1 0 9", {.range = "1"}), "may be a height");
  EXPECT_REFUSED(read_as("src,dst,m\n1,2,3", {.range = "1"}), "table of links");
  EXPECT_REFUSED(read_as("a 0 0\nb 1 n/a", {.range = "1"}), "line 2: 'n/a' is not a coordinate");
  EXPECT_REFUSED(read_as("a 0 0\nb 1 0\nTotal 1 0", {.range = "1"}), "line 3: 'Total' reads like a summary");
  EXPECT_REFUSED(read_as("a 0 0", {.range = "far"}), "--range: 'far' is not a distance");
  EXPECT_REFUSED(read_as("graph { a }", {.range = "1"}), "--range: does not apply to the format dot");
}

TEST(Positions, DropNoHeightInSilence) {
  const std::string floors = "id,x,y,height\na,0,0,0\nb,0,0,8\nc,0,0,16";
  EXPECT_REFUSED(read_as(floors, {.range = "8"}), "it is one: --columns=1,2,3,4");
  EXPECT_EQ(outline_of(floors, {.columns = {"1", "2", "3", "4"}, .range = "8"}), "a-b b-c");
  EXPECT_EQ(outline_of(floors, {.range = "20"}), "a-b a-c b-c");
  EXPECT_HAS(notes_of("id,lat,lon,alt\na,50,8,0\nb,50,8,90", {.range = "8"}), "ignored 'alt'");
}

RC_GTEST_PROP(Positions, AgreeWithTryingEveryPair, ()) {
  const int range = pick(1, 9);
  std::vector<std::array<int, 3>> tenths(pick(1, 25));
  std::string text = "x,y,z\n";
  std::vector<Link> links;
  for (CellId cell = 0; cell < std::ssize(tenths); ++cell) {
    const auto [x, y, z] = tenths[cell] = {pick(-9, 9), pick(-9, 9), pick(-4, 4)};
    text += fmt::format("{}e-1,{}e-1,{}e-1\n", x, y, z);
    for (CellId other = 0; other < cell; ++other) {
      const auto [u, v, w] = tenths[other];
      if ((x - u) * (x - u) + (y - v) * (y - v) + (z - w) * (z - w) <= range * range) links.emplace_back(cell, other);
    }
  }
  RC_ASSERT(outline_of(text, {.range = fmt::format("0.{}", range)}) ==
            outline(Graph::numbered(std::ssize(tenths), links)));
}

TEST(Pieces, CastDoubtOnTheReadingFirst) {
  LoadedGraph loaded = read_as("a b\nc d\ne f");
  const std::string message = refusal([&] { require_connected(loaded, false); });
  EXPECT_LT(message.find("misread: it was read as edges, columns 1 and 2"), message.find("--largest-component"));
  require_connected(loaded, true);
  EXPECT_HAS(loaded.notes.back(), "misread");
}

}  // namespace
}  // namespace mepcheck
