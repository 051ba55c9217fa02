// Random graphs, written in every shape that is read and in near misses of them. None may come back as another graph.
#include <bit>
#include <functional>
#include <random>

#include "mepcheck/tests/core/graph_files.hpp"

namespace mepcheck {
namespace {

using Random = std::mt19937;

/// A connected graph, and the ways to write its parts.
class Sample {
 public:
  explicit Sample(unsigned seed) : random_(seed), cells_(between(4, 12)) {
    const int style = between(0, 3);  // a path, a star, or twice a random tree
    for (CellId cell = 1; cell < cells_; ++cell)
      links_.emplace_back(style == 0 ? cell - 1 : (style == 1 ? 0 : between(0, cell - 1)), cell);
    for (int more = between(0, 1) * between(1, cells_ / 2); more > 0; --more)
      links_.emplace_back(between(0, cells_ - 1), between(0, cells_ - 1));
    links_ = Graph::numbered(cells_, links_).links();
    if (between(0, 1) == 1) {
      for (CellId at = 0; at < std::ssize(links_); ++at) std::swap(links_[at], links_[between(0, at)]);
    }
    rename(between(0, 3));
  }

  int between(int low, int high) { return low + static_cast<int>(random_() % static_cast<unsigned>(high - low + 1)); }
  [[nodiscard]] Graph graph() const { return {names_, links_}; }

  /// Numbers from 0 or from 1, codes, or words.
  void rename(int style) {
    const std::vector<std::string> words = split("alder birch cedar elm fir hazel larch oak pine rowan teak yew", ' ');
    names_.clear();
    for (int cell = 0; cell < cells_; ++cell) {
      names_.push_back(style < 2 ? std::to_string(cell + style)
                                 : (style == 2 ? fmt::format("n{}", cell) : words[cell]));
    }
  }

  /// In `form`, A and B are the ends' names, I and J their places, K the link's number, and W and V small numbers.
  std::string links(const std::string& form, const std::string& between_them = "\n") {
    std::vector<std::string> parts;
    for (const auto& [a, b] : links_) parts.push_back(filled(form, a, b, parts.size() + 1));
    return joined(parts, between_them);
  }

  /// As `links`, where A is the cell, K its number, and B its neighbours.
  std::string cells(const std::string& form, const std::string& between_them = "\n", bool only_later = false) {
    const Graph whole = graph();
    std::vector<std::string> parts;
    for (CellId cell = 0; cell < cells_; ++cell) {
      std::vector<std::string> neighbours;
      for (const CellId other : whole.neighbours(cell)) {
        if (!only_later || other > cell) neighbours.push_back(names_[other]);
      }
      parts.push_back(filled(replaced(form, "$B", joined(neighbours, " ")), cell, cell, cell + 1));
    }
    return joined(parts, between_them);
  }

  std::string matrix(const std::string& separator, bool labelled, const std::string& entry = "1") {
    const Graph whole = graph();
    std::string text;
    for (CellId row = 0; row < cells_; ++row) {
      std::vector<std::string> fields(labelled ? 1 : 0, names_[row]);
      for (CellId column = 0; column < cells_; ++column) fields.push_back(whole.linked(row, column) ? entry : "0");
      text += joined(fields, separator) + "\n";
    }
    return text;
  }

  /// N is the number of cells, and M that of links.
  [[nodiscard]] std::string sizes(const std::string& form) const {
    return replaced(replaced(form, "$N", std::to_string(cells_)), "$M", std::to_string(links_.size()));
  }

  [[nodiscard]] std::string sparse6() const {
    const int width = std::bit_width(static_cast<unsigned>(cells_ - 1));
    std::string bits;
    const Graph whole = graph();
    for (CellId cell = 1; cell < cells_; ++cell) {
      bits += fmt::format("0{:0{}b}", cell, width);  // a jump, so that padding cannot be taken for a link
      for (const CellId other : whole.neighbours(cell))
        bits += other < cell ? fmt::format("0{:0{}b}", other, width) : "";
    }
    std::string code{':', static_cast<char>('?' + cells_)};
    for (std::size_t at = 0; at < bits.size(); at += 6)
      code += static_cast<char>('?' + std::stoi((bits + "11111").substr(at, 6), nullptr, 2));
    return code;
  }

 private:
  std::string filled(std::string form, CellId a, CellId b, std::size_t number) {
    form = replaced(replaced(std::move(form), "$A", names_[a]), "$B", names_[b]);
    form = replaced(replaced(std::move(form), "$I", std::to_string(a)), "$J", std::to_string(b));
    form = replaced(std::move(form), "$K", std::to_string(number));
    return replaced(replaced(std::move(form), "$W", std::to_string(between(1, 9))), "$V",
                    std::to_string(between(0, 30)));
  }

  Random random_;
  int cells_;
  std::vector<Link> links_;
  std::vector<std::string> names_;
};

struct FileShape {
  const char* name;
  std::function<std::string(Sample&)> write;
  GraphOptions options;   ///< with these, it must be read
  int first_number = -1;  ///< where the format numbers the cells itself
};

std::function<std::string(Sample&)> rows(const std::string& head, const std::string& form) {
  return [=](Sample& s) { return s.sizes(head) + s.links(form); };
}

/// `form` has `$CELLS` and `$LINKS`.
std::function<std::string(Sample&)> document(const std::string& form, const std::string& cell, const std::string& link,
                                             const std::string& separator = "\n") {
  return [=](Sample& s) {
    return replaced(replaced(s.sizes(form), "$CELLS", s.cells(cell, separator)), "$LINKS", s.links(link, separator));
  };
}

std::vector<FileShape> readable_shapes() {
  const auto columns = [](const char* source, const char* target) {
    return GraphOptions{.columns = {source, target}, .first_row = "data"};
  };
  const char* json_link = R"({"source": "$A", "target": "$B"})";
  return {
      {"blanks", rows("", "$A $B"), {.first_row = "data"}},
      {"fractions", rows("", "$A\t$B\t0.$W"), columns("1", "2")},
      {"whole weights", rows("", "$A,$B,$W"), columns("1", "2")},
      {"dictionaries", rows("", "$A $B {'w': $W}")},
      {"header", rows("w;to;from\n", "$W;$A;$B")},
      {"title", rows("My network\nNode A,Node B\n", "$A,$B")},
      {"unknown header", rows("here,there\n", "$A,$B"), {.first_row = "header"}},
      {"keyword", rows("", "gain $A $B -6$W.5"), columns("2", "3")},
      {"relation", rows("", "$A radio $B"), {"sif"}},
      {"interfaces", rows("", "$A eth$W $B eth$W"), columns("1", "3")},
      {"id", rows("", "$K,$A,$B"), columns("2", "3")},
      {"id below a header", rows("link,p,q\n", "$K,$A,$B"), {.columns = {"p", "q"}}},
      {"time", rows("", "170000000$W $A $B"), columns("2", "3")},
      {"blanks in names", rows("", "Room $A Room $B"), columns("2", "4")},
      {"counts", rows("$N $M\n", "$A $B"), {.first_row = "counts"}},
      {"three counts", rows("$N $N $M\n", "$A $B 1"), {.columns = {"1", "2"}, .first_row = "counts"}},
      {"two lines of counts", rows("$N\n$M\n", "$A $B")},
      {"adjacency", [](Sample& s) { return s.cells("$A $B"); }, {"adjacency"}},
      {"half adjacency", [](Sample& s) { return s.cells("$A $B", "\n", true); }, {"adjacency"}},
      {"colons", [](Sample& s) { return s.cells("$A: $B"); }, {"adjacency"}},
      {"matrix", [](Sample& s) { return s.matrix(" ", false); }, {"matrix"}, 0},
      {"weighted matrix", [](Sample& s) { return s.matrix(",", false, "0.9"); }, {"matrix"}, 0},
      {"row labels", [](Sample& s) { return s.matrix(",", true); }, {"matrix"}},
      {"all labels", [](Sample& s) { return "," + s.cells("$A", ",") + "\n" + s.matrix(",", true); }},
      {"mtx", rows("%%MatrixMarket matrix coordinate real general\n$N $N $M\n", "$A $B $W"), {}, 1},
      {"dimacs", rows("c x\np edge $N $M\n", "e $A $B"), {}, 1},
      {"pajek", document("*Vertices $N\n$CELLS\n*Edges\n$LINKS", "$K \"$A\"", "$A $B $W"), {}, 1},
      {"graph6", [](Sample& s) { return to_graph6(s.graph()); }, {}, 0},
      {"sparse6", [](Sample& s) { return s.sparse6(); }, {}, 0},
      {"dot", document("graph {\n$CELLS\n$LINKS\n}", "c$I [label=\"$A\"]", "c$I -- c$J")},
      {"gml", document("graph [\n$CELLS\n$LINKS\n]", "node [ id $I label \"$A\" ]", "edge [ source $I target $J ]")},
      {"graphml", document("<graphml><graph>$CELLS$LINKS</graph></graphml>", "<node id='$A'/>",
                           "<edge source='$A' target='$B'/>")},
      {"gexf", document("<gexf><graph><nodes>$CELLS</nodes><edges>$LINKS</edges></graph></gexf>",
                        "<node id='$I' label='$A'/>", "<edge source='$I' target='$J'/>")},
      {"json by id", document(R"({"nodes": [$CELLS], "links": [$LINKS]})", R"({"id": "$A"})", json_link, ",")},
      {"json by name",
       document(R"({"x": {"nodes": [$CELLS], "edges": [$LINKS]}})", R"({"name": "$A", "group": $W})", json_link, ",")},
      {"json by place",
       document(R"({"nodes": [$CELLS], "links": [$LINKS]})", R"({"id": "$A"})", R"({"source": $I, "target": $J})", ","),
       {.columns = {"source", "target", "#"}}},
      {"json wrapped", document("[$CELLS, $LINKS]", R"({"data": {"id": "$A"}})",
                                R"({"data": {"source": "$A", "target": "$B"}})", ",")}};
}

/// No flag makes these right, so all that can be asked is that they are not read wrongly.
std::vector<FileShape> near_misses() {
  const auto without_last_line = [](const std::function<std::string(Sample&)>& write) {
    return [=](Sample& s) {
      const std::string text(trimmed(write(s)));
      return text.substr(0, text.rfind('\n'));
    };
  };
  return {{"positions", [](Sample& s) { return s.cells("$A $V.5 $W"); }},
          {"whole positions", [](Sample& s) { return "id,x,y\n" + s.cells("$A,$V,$W"); }},
          {"cells and then links", document("$CELLS\n$LINKS", "node $A", "link $A $B")},
          {"labels and then links", document("$CELLS\n#\n$LINKS", "$A label$K", "$A $B")},
          {"semicolons", rows("", "$A $B;")},
          {"brackets", rows("", "[$A, $B]")},
          {"lists in a field", [](Sample& s) { return "node,neighbors\n" + s.cells("$A,\"$B\""); }},
          {"a total", [](Sample& s) { return s.links("$A,$B") + s.sizes("\nTotal,$M"); }},
          {"a missing end", [](Sample& s) { return "source,target,rssi\n" + s.links("$A,$B,-6$W") + "\nx,-60"; }},
          {"row names", rows("from to\n", "$K $A $B")},
          {"unquoted dot", document("graph { $LINKS }", "", "$Ia -- $Ja")},
          {"hyphens in dot", document("graph { $LINKS }", "", "n-$I -- n-$J")},
          {"cut matrix", without_last_line([](Sample& s) { return s.matrix(" ", false); })},
          {"cut mtx",
           without_last_line(rows("%%MatrixMarket matrix coordinate pattern general\n$N $N $M\n", "$A $B")),
           {},
           1},
          {"cut dimacs", without_last_line(rows("p edge $N $M\n", "e $A $B")), {}, 1}};
}

void try_shapes(const std::vector<FileShape>& shapes, bool readable) {
  constexpr unsigned kSeeds = 100;
  for (const FileShape& shape : shapes) {
    for (unsigned seed = 0; seed < kSeeds; ++seed) {
      Sample sample(seed);
      if (shape.first_number >= 0) sample.rename(shape.first_number);
      const std::string text = shape.write(sample);
      const std::string expected = outline(sample.graph());
      std::string found;
      const std::string error = refusal([&] { found = outline_of(text); });
      bool right = found.empty() || found == expected;
      if (right && readable)
        right = refusal([&] { found = outline_of(text, shape.options); }) == "(accepted)" && found == expected;
      if (right) continue;
      ADD_FAILURE() << shape.name << ", seed " << seed << ":\n" << text << "\nwas read as " << found << "\n" << error;
      break;
    }
  }
}

TEST(Shapes, AreReadExactlyWithTheirFlagsAndNeverWronglyWithout) { try_shapes(readable_shapes(), true); }

TEST(Shapes, NearMissesAreNeverReadAsAnotherGraph) { try_shapes(near_misses(), false); }

}  // namespace
}  // namespace mepcheck
