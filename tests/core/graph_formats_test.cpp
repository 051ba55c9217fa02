#include "mepcheck/tests/core/graph_files.hpp"

namespace mepcheck {
namespace {

TEST(JsonGraphs, MatchEndsToWhatIdentifiesTheNodes) {
  for (
      const char* text :
      {R"({"nodes": ["a", "b", "c"], "links": [[0, 1]]})",
       R"({"nodes": ["a", "b", "c"], "edges": [["a", "b", {"w": 1}]]})",
       R"({"graph": {"nodes": {"x": {"label": "a"}, "y": {"label": "b"}, "z": {"label": "c"}}, "edges": [{"source": "x", "target": "y"}]}})",
       R"({"hosts": [{"mac": "1", "name": "a"}, {"mac": "2", "name": "b"}, {"mac": "3", "name": "c"}], "peers": [{"from": "1", "to": "2"}]})",
       R"({"nodes": [{"name": "a", "group": 1}, {"name": "c", "group": 0}, {"name": "b", "group": 2}], "links": [{"source": 0, "target": 2}]})",
       R"([{"data": {"id": "box"}}, {"data": {"id": "a", "parent": "box"}}, {"data": {"id": "b"}}, {"data": {"id": "c"}},
            {"data": {"id": "e", "source": "a", "target": "b"}}])"}) {
    EXPECT_EQ(outline_of(text), "a-b c") << text;
  }
  EXPECT_EQ(outline_of(R"({"nodes": [{"id": 2}, {"id": 0}, {"id": 1}], "links": [{"source": 0, "target": 1}]})"),
            "0-1 2");
  EXPECT_EQ(outline_of(R"({"nodes": [{"id": [0, 1]}], "links": []})"), "[0,1]");
  EXPECT_EQ(outline_of(R"({"l": [{"p": "a", "q": "b"}]})", {.columns = {"p", "q"}}), "a-b");
}

TEST(JsonGraphs, RefuseWhatHasTwoReadings) {
  const std::string shifted = R"({"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": [{"source": 0, "target": 1}]})";
  EXPECT_REFUSED(read_as(shifted), "--columns 'SOURCE,TARGET,#'");
  EXPECT_EQ(outline_of(shifted, {.columns = {"source", "target", "#"}}), "1-2 3");

  const std::string two = R"({"wifi": [{"src": "a", "dst": "b"}], "vpn": [{"src": "a", "dst": "c"}]})";
  EXPECT_REFUSED(read_as(two), "--columns 'wifi.src,wifi.dst'");
  EXPECT_EQ(outline_of(two, {.columns = {"wifi.src", "wifi.dst"}}), "a-b");
  EXPECT_HAS(notes_of(replaced(two, "wifi", "links")), "ignored 'vpn'");
  EXPECT_REFUSED(read_as(R"({"links": [{"p": 1, "q": 2}], "flows": [{"src": 1, "dst": 3}]})"),
                 "'links' has none that are known");

  const std::string one = R"({"nodes": ["a", "b"], "links": [{"source": "a", "target": "b"}]})";
  EXPECT_REFUSED(read_as(fmt::format(R"({{"graphs": [{0}, {0}]}})", one)), "holds 2 graphs");
  EXPECT_REFUSED(read_as(replaced(one, R"("target": "b")", R"("target": "x")")), "links[0]: a link names the node 'x'");
  EXPECT_REFUSED(read_as(R"({"links": [{"source": "a", "target": "b"}, {"source": "a"}]})"), "'target' is missing");
  EXPECT_REFUSED(read_as(R"({"links": [{"source": "a", "target": null}]})"), "names no node");
  EXPECT_REFUSED(read_as("[[0, 1, 1], [1, 0, 1], [1, 1, 0]]"), "no list of links");
  EXPECT_REFUSED(read_as(R"({"topology": [{"src": "a", "dst": "b"}, {"src": "c", "dst": "d"}],
                             "mid": [{"main": "b", "aliases": [{"ip": "c"}]}]})"),
                 "addresses of one node");
}

TEST(JsonGraphs, TellDevicesFromPorts) {
  const std::string ports = R"([{"src": {"id": 1, "device": "a"}, "dst": {"id": 2, "device": "b"}},
                                {"src": {"id": 1, "device": "b"}, "dst": {"id": 2, "device": "c"}}])";
  EXPECT_REFUSED(read_as(ports), "--columns 'src.device,dst.device'");
  EXPECT_EQ(outline_of(ports, {.columns = {"src.device", "dst.device"}}), "a-b b-c");
  EXPECT_EQ(outline_of(replaced(replaced(ports, "device", "dpid"), "\"id\"", "\"name\"")), "a-b b-c");
  EXPECT_EQ(outline_of(R"({"link": [{"source": {"source-node": "a", "source-tp": "1"},
                                     "destination": {"dest-node": "b", "dest-tp": "2"}}]})"),
            "a-b");
}

TEST(JsonGraphs, TellRoutesAndFurtherLinks) {
  const std::string routes = R"([{"src": "b", "dst": "a", "nextHop": "a"}, {"src": "c", "dst": "a", "nextHop": "b"}])";
  EXPECT_REFUSED(read_as(routes), "--columns 'src,nextHop'");
  EXPECT_EQ(outline_of(routes, {.columns = {"src", "nextHop"}}), "a-b b-c");
  const std::string hops = R"([{"src": "a", "dst": "b", "hops": 1}, {"src": "a", "dst": "c", "hops": 2}])";
  EXPECT_REFUSED(read_as(hops), "--where 'hops<=1'");
  EXPECT_EQ(outline_of(hops, {.where = {"hops<=1"}}), "a-b c");
  EXPECT_REFUSED(read_as(R"({"links": [{"src": "a", "dst": "b"}], "backup_links": [{"src": "b", "dst": "c"}]})"),
                 "more than one list of links");
}

TEST(Labels, NameTheCellsWhileIdsGoOnWorking) {
  for (const char* text :
       {R"(graph { n1 [label="Boiler\nroom"]; n2 [label="\N"]; n1 -- n2 })",
        R"({"nodes": [{"id": "n1", "label": "Boiler room"}, {"id": "n2"}], "links": [["n1", "n2"]]})"}) {
    const Graph graph = read_as(text).graph;
    EXPECT_EQ(outline(graph), "Boiler room-n2");
    EXPECT_EQ(cells_named(graph, {"n1", "Boiler room", "n2"}), (std::vector<CellId>{0, 0, 1}));
    EXPECT_EQ(cells_named(induced(graph, {1, 0}), {"n1"}), std::vector<CellId>{1});
  }
  EXPECT_EQ(outline_of("graph { 0 [label=1]; 1 [label=2]; 0 -- 1 }"), "0-1");
  EXPECT_EQ(outline_of("graph { a [label=<<b>x</b>>]; b [shape=record, label=\"x|y\"]; a -- b }"), "a-b");
}

TEST(Dot, RefusesNamesThatWouldBeSplit) {
  for (const char* name : {"1a", "n-1", "n.1", "10.0.0.1"}) {
    EXPECT_REFUSED(read_as(fmt::format("graph {{\nx -- {} }}", name)),
                   fmt::format("line 2: DOT would split '{}'", name));
  }
  EXPECT_REFUSED(read_as("graph { a -- b [w=1x=2] }"), "put that name in double quotes");
  EXPECT_EQ(outline_of("graph{1--2;2---3;.5--a:p}"), "-3-2 .5-a 1-2");
}

TEST(Dot, KeepsPercentNamesAndLongChains) {
  EXPECT_EQ(outline_of(R"(graph { "%a" -- "%1" -- "b" + "%c" })"), "%1-%a %1-b%c");
  std::string chain = "graph { 0";
  for (int cell = 1; cell < 6000; ++cell) chain += fmt::format(" -- {}", cell);
  EXPECT_TRUE(read_as(chain + " }").graph == family("path:6000"));
}

TEST(Dot, RefusesHugeProductsBeforeMakingThem) {
  std::string names;
  for (int cell = 0; cell < 5000; ++cell) names += fmt::format("n{}, ", cell);
  for (const char* form : {"graph {{ {{{0} x}} -- {{{0} y}} }}", "graph {{ {0} x -- {0} y }}",
                           "graph {{ subgraph s {{{0} x}} subgraph s {{}} -- subgraph s {{}} }}"}) {
    EXPECT_REFUSED(read_as(fmt::format(fmt::runtime(form), names)), "limit of 16777216 links");
  }
}

TEST(Drawings, HaveBoxesThatAreNoCells) {
  const std::string yed =
      R"(<graphml><graph><node id="g" yfiles.foldertype="folder"><graph><node id="a"/></graph></node>
                             <node id="b"/><edge source="a" target="b"/></graph></graphml>)";
  const std::string plain = replaced(yed, "yfiles.foldertype", "x");
  EXPECT_EQ(outline_of(yed), "a-b");
  EXPECT_EQ(outline_of(plain), "a-b");
  EXPECT_HAS(notes_of(yed), "1 group node");
  EXPECT_REFUSED(read_as(replaced(yed, "source=\"a", "source=\"g")), "line 2: a link ends at 'g', a group box");
  EXPECT_EQ(outline_of(replaced(plain, "source=\"a", "source=\"g")), "a b-g");
  EXPECT_EQ(outline_of("graph [ node [ id 0 isGroup 1 ] node [ id 1 gid 0 ] ]"), "1");
  EXPECT_EQ(
      outline_of(R"(<gexf><graph><nodes><node id="g"><nodes><node id="a"/></nodes></node></nodes></graph></gexf>)"),
      "a");
}

TEST(Drawings, LoseNothingInSilence) {
  const auto graphml = [](const std::string& inside) {
    return "<graphml><graph><node id='a'/>" + inside + "</graph></graphml>";
  };
  EXPECT_REFUSED(read_as(graphml("<edge source='a' target='a'><graph/></edge>")), "<graph> inside <edge>");
  EXPECT_REFUSED(read_as(graphml("<nodes><node id='b'/></nodes>")), "<node> inside <nodes>");
  EXPECT_REFUSED(read_as(graphml("<locator/>")), "another file");
  EXPECT_REFUSED(read_as(graphml("<edge source='a' target='a' target='b'/>")), "'target' twice");
  EXPECT_REFUSED(read_as(graphml("") + "\n" + graphml("")), "line 2: a second root");
  EXPECT_REFUSED(read_as("graph [ node [ id 0 ] ] node [ id 1 ]"), "not directly inside");
  std::string opening;
  std::string closing;
  for (int depth = 0; depth < 5000; ++depth) {
    opening += "<a>";
    closing += "</a>";
  }
  EXPECT_REFUSED(read_as(graphml(opening + closing)), "nested beyond the limit");
}

TEST(Attributes, ServeWhereAndTheNoteOnDelaysInEveryFormat) {
  for (
      const char* text :
      {"graph { 1 -- 2 [delay=1]; 2 -- 3 [delay=9] }",
       R"(graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ]
           edge [ source 1 target 2 delay 1 ] edge [ source 2 target 3 delay 9 ] ])",
       R"({"links": [{"source": 1, "target": 2, "properties": {"delay": 1}}, {"source": 2, "target": 3, "delay": 9.5}]})",
       R"(<graphml><key id="k" for="edge" attr.name="delay"><default>9</default></key><graph><node id="1"/><node id="2"/><node id="3"/>
           <edge source="1" target="2"><data key="k">1</data></edge><edge source="2" target="3"/></graph></graphml>)",
       R"(<gexf><graph><attributes class="edge"><attribute id="0" title="delay"/></attributes>
           <nodes><node id="1"/><node id="2"/><node id="3"/></nodes><edges>
           <edge source="1" target="2"><attvalues><attvalue for="0" value="1"/></attvalues></edge>
           <edge source="2" target="3" delay="9"/></edges></graph></gexf>)"}) {
    EXPECT_EQ(outline_of(text, {.where = {"delay<5"}}), "1-2 3") << text;
    EXPECT_EQ(notes_of(text), "ignored the links' attribute 'delay': --d must cover the longest delay") << text;
  }
}

TEST(Cooja, FollowsTheRadioMedium) {
  const auto simulation = [](const std::string& medium) {
    std::string motes;
    for (const int id : {1, 2, 3}) {
      motes += fmt::format(R"(<mote><interface_config>a.Position<pos x="{0}0" y="0"/></interface_config>
                              <interface_config>a.MspMoteID<id>{0}</id></interface_config></mote>)",
                           id);
    }
    return fmt::format(
        "<simconf><simulation><radiomedium>{}</radiomedium><motetype>{}</motetype></simulation>"
        "<plugin><mote>0</mote></plugin></simconf>",
        medium, motes);
  };
  const std::string disk = simulation("a.UDGM<transmitting_range>10.0</transmitting_range>");
  EXPECT_EQ(outline_of(disk), "1-2 2-3");
  EXPECT_EQ(outline_of(disk, {.range = "20"}), "1-2 1-3 2-3");
  EXPECT_EQ(outline_of(simulation("a.DirectedGraphMedium<edge><source>1</source><dest><radio>3</radio></dest></edge>")),
            "1-3 2");
  EXPECT_REFUSED(read_as(simulation("a.MRM")), "give one with --range");
}

TEST(NumberedFormats, HoldTheFileToItsHeader) {
  const std::string banner = "%%MatrixMarket matrix coordinate real general\n";
  EXPECT_EQ(outline_of(banner + "3 3 2\n1 2 0.5\n2 3 0"), "1-2 3");
  EXPECT_EQ(outline_of("%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n1\n0"), "1-2 2-3");
  EXPECT_REFUSED(read_as(banner + "3 3 2\n1 2 1"), "cut off");
  EXPECT_REFUSED(read_as(banner + "3 4 1\n1 2 1"), "is square");
  EXPECT_REFUSED(read_as(banner + "3 3 1\n0 2 1"), "line 3: '0' is not a cell");
  EXPECT_EQ(outline_of("c remark\np tw 3 1\n1 2"), "1-2 3");
  EXPECT_EQ(outline_of("p edge 2 1\ne 1 2\ne 2 1"), "1-2");
  EXPECT_REFUSED(read_as("p edge 3 2\ne 1 2"), "cut off");
  EXPECT_EQ(outline_of("*Vertices 3 1\n1 \"a b\" 0.1\n*Matrix\n1 0\n*Partition p\n*Vertices 3\n1\n1\n2"), "2-a b 3");
  EXPECT_REFUSED(read_as("*Vertices 2\n*Edges\n1 2\n*Vertices 2"), "a second network");
  EXPECT_REFUSED(read_as("*Vertices 2\n*Matrix\n0 1"), "cut off");
  EXPECT_EQ(outline_of(":Fa@x^"), "0-1 0-2 1-2 3 4 5-6");  // the example in nauty's formats.txt
  EXPECT_EQ(outline_of("a b", {}, "plant.net"), "a-b");
  for (const std::string& huge : {banner + "99999999 99999999 1", std::string("p edge 99999999999999999999 1\ne 1 2"),
                                  std::string("*Vertices 99999999"), std::string(":~~~~~~~~")}) {
    EXPECT_REFUSED(read_as(huge, {huge[0] == 'p' ? "dimacs" : ""}), "limit of 4194304 cells");
  }
  EXPECT_REFUSED(read_as("%%MatrixMarket matrix array real general\n4000000 4000000"), "too short");
}

}  // namespace
}  // namespace mepcheck
