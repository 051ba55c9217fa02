// GML is a list of key–value pairs, where a value is a word, a quoted string or a list in brackets.
#include <algorithm>
#include <map>
#include <pugixml.hpp>

#include "mepcheck/model/graph/readers/readers.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {
namespace {

/// GML strings use XML's character references.
std::string without_references(std::string_view raw) {
  if (raw.find('&') == std::string_view::npos) return std::string(raw);
  pugi::xml_document document;
  document.load_string(("<a>" + replaced(std::string(raw), "<", "&lt;") + "</a>").c_str());
  return document.first_child().text().get();
}

class GmlReader {
 public:
  explicit GmlReader(std::string_view text) : text_(text) {}

  LoadedGraph read() {
    try {
      read_list(0, "");
    } catch (const InputError& error) {
      refuse("line {}: {}", line_at(text_, position_), error.what());
    }
    if (graphs_ == 0) refuse("no 'graph [ … ]' found");
    for (const Edge& edge : edges_) {
      try {
        builder_.link(edge.source, edge.target);
      } catch (const InputError& error) {
        refuse("line {}: {}", line_at(text_, edge.position), error.what());
      }
    }
    return builder_.finish();
  }

 private:
  using Record = std::map<std::string, std::string_view>;
  struct Edge {
    std::string source, target;
    std::size_t position;
  };

  /// A string keeps its opening quote, which tells it from a bracket. Empty at the end of the text.
  std::string_view token() {
    while ((position_ = std::min(text_.find_first_not_of(" \t\n", position_), text_.size())) < text_.size() &&
           text_[position_] == '#') {
      position_ = text_.find('\n', position_);
    }
    const std::size_t start = position_;
    if (start == text_.size()) return "";
    if (text_[start] == '"') {
      const std::size_t close = text_.find('"', start + 1);
      if (close == std::string_view::npos) refuse("a string is never closed; is the file cut off?");
      position_ = close + 1;
      return text_.substr(start, close - start);
    }
    position_ = std::clamp(text_.find_first_of(" \t\n[]\"", start), start + 1, text_.size());
    return text_.substr(start, position_ - start);
  }

  Record read_list(int depth, const std::string& name) {
    if (depth > kDeepestNesting) refuse("nested deeper than the limit of {} levels", kDeepestNesting);
    Record record;
    for (std::string_view word = token(); word != (depth == 0 ? "" : "]"); word = token()) {
      if (word.empty()) refuse("the file is cut off: {} is never closed", cited(name));
      if (word.find_first_of("[]\"") == 0) refuse("expected a key, but found {}", cited(word));
      const std::string key = lower_case(word);
      const std::string_view value = token();
      if (value.empty() || value == "]") refuse("{} has no value; is the file cut off?", cited(word));
      if (value == "[") {
        take(depth, name, key, read_list(depth + 1, key));
      } else {
        record.emplace(key, value.substr(value[0] == '"' ? 1 : 0));
      }
    }
    return record;
  }

  void take(int depth, const std::string& parent, const std::string& key, const Record& record) {
    const auto value = [&](const std::string& field) {
      if (!record.contains(field)) refuse("this {} has no '{}'", key, field);
      return std::string(record.at(field));
    };
    if (depth == 0 && key == "graph") {
      if (++graphs_ > 1) refuse("a second graph; keep one graph in the file");
      if (record.contains("directed") && record.at("directed") != "0") builder_.mark_directed();
    }
    if (depth != 1 || parent != "graph") return;
    if (key == "edge") edges_.push_back({value("source"), value("target"), position_});
    if (key == "node") {
      const char* field = record.contains("label") ? "label" : "name";
      builder_.declare(value("id"), record.contains(field) ? without_references(record.at(field)) : "");
    }
  }

  std::string_view text_;
  std::size_t position_ = 0;
  int graphs_ = 0;
  std::vector<Edge> edges_;
  GraphBuilder builder_;
};

}  // namespace

LoadedGraph read_gml(std::string_view text) { return GmlReader(text).read(); }

}  // namespace mepcheck
