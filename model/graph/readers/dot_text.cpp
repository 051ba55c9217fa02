// One pass over the tokens of a DOT file, before cgraph sees it. cgraph has these flaws, and cannot be stopped midway:
//
// - It recurses on nesting and on chains `a -- b -- c`, and gives up on a chain of 2,500.
// - `{a b …} -- {c d …}` makes a link for every pair, so a small file can fill the memory.
// - It splits `n-1` into the cells `n` and `-1` without a word.
// - Its scanner stays inside an unclosed string, even for the next file.
#include "mepcheck/model/graph/readers/dot_text.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"
#include "mepcheck/model/support/text.hpp"

namespace mepcheck {
namespace {

/// A chain is ended and started again at a cell after so many links.
constexpr std::size_t kLongestDotChain = 1000;
/// cgraph gives every cell and link room for all of them.
constexpr std::size_t kMostDotAttributes = 1000;

bool is_dot_letter(char c) {
  return c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) >= 0x80;
}

/// Whether DOT takes `word` for one token: letters and digits that start with a letter, or a number.
bool is_one_dot_token(std::string_view word) {
  if (is_dot_letter(word[0])) return word.find_first_of(".-") == std::string_view::npos;
  return word.find_first_not_of("0123456789.", 1) == std::string_view::npos && std::ranges::count(word, '.') <= 1;
}

class DotScanner {
 public:
  explicit DotScanner(std::string_view text) : text_(text) {}

  DotText scan() {
    std::size_t start = 0;
    try {
      for (; start < text_.size(); start = end_) {
        end_ = end_of_token(start);
        take(text_.substr(start, end_ - start));
      }
      if (blocks_.size() > 1) refuse("the file is cut off: a '{{' is never closed");
    } catch (const InputError& error) {
      refuse("line {}: {}", line_at(text_, start), error.what());
    }
    return std::move(result_);
  }

 private:
  /// The inside of a pair of braces. Its counts are upper bounds, since a name may be repeated.
  struct Block {
    std::string_view name;
    std::size_t cells = 0;
    std::size_t left = 0;   // the cells before the last `--`, while its right side is being read
    std::size_t right = 0;  // the cells of the side that is being read
    std::size_t chain = 0;
    bool continues = false;  // after `--` or a comma
  };

  [[nodiscard]] bool continues_word(std::size_t at) const {
    const char c = text_[at];
    const bool before_number = at + 1 < text_.size() && (is_digit(text_[at + 1]) || text_[at + 1] == '.');
    return is_dot_letter(c) || is_digit(c) || c == '.' || (c == '-' && before_number);
  }

  [[nodiscard]] std::size_t end_of_token(std::size_t at) const {
    const std::string_view rest = text_.substr(at);
    std::size_t last = at;
    if (rest.starts_with("//") || rest.starts_with('#')) return std::min(text_.find('\n', at), text_.size());
    if (rest.starts_with("--") || rest.starts_with("->")) return at + 2;
    if (rest.starts_with("/*")) {
      last = std::min(text_.find("*/", at + 2), text_.size()) + 1;
    } else if (rest.starts_with('"')) {
      for (++last; last < text_.size() && text_[last] != '"'; ++last) last += text_[last] == '\\' ? 1 : 0;
    } else if (rest.starts_with('<')) {
      for (int open = 0; last < text_.size(); ++last) {
        open += static_cast<int>(text_[last] == '<') - static_cast<int>(text_[last] == '>');
        if (open == 0) break;
      }
    } else if (continues_word(at)) {
      while (last + 1 < text_.size() && continues_word(last + 1)) ++last;
    }
    if (last >= text_.size()) refuse("a string or comment is never closed");
    return last + 1;
  }

  void take(std::string_view token) {
    const bool is_comment = token.starts_with('#') || token.starts_with("//") || token.starts_with("/*");
    if (is_comment || trimmed(token).empty()) {
      result_.text += token;
      return;
    }
    const bool is_string = token[0] == '"' || token[0] == '<';
    const bool is_word = !is_string && token != "--" && continues_word(end_ - token.size());
    if (is_word && !in_attributes_ && !is_one_dot_token(token)) {
      refuse("DOT would split {} into several names; put it in double quotes", cited(token));
    }
    if (token == "=" && attribute_names_.insert(previous_).second && attribute_names_.size() > kMostDotAttributes) {
      refuse("more than the limit of {} different attributes", kMostDotAttributes);
    }
    if (token == "[" || token == "]") in_attributes_ = token == "[";
    if (!in_attributes_) follow(token, is_string || is_word);
    write(token, is_string && previous_ != "+");
    before_previous_ = std::exchange(previous_, token);
  }

  void write(std::string_view token, bool starts_string) {
    const bool guarded = starts_string && (token[1] == '%' || token[1] == kDotNameGuard);
    result_.text += token[0];
    if (guarded) result_.text += kDotNameGuard;
    result_.text += token.substr(1);
  }

  static bool is_link_sign(std::string_view token) { return token == "--" || token == "->"; }
  static bool is_subgraph_word(std::string_view token) { return lower_case(token) == "subgraph"; }

  void follow(std::string_view token, bool is_name) {
    if (token == "{") {
      if (std::ssize(blocks_) > kDeepestNesting) refuse("nested deeper than the limit of {} levels", kDeepestNesting);
      blocks_.push_back({is_subgraph_word(before_previous_) ? previous_ : ""});
    } else if (token == "}" && blocks_.size() > 1) {
      close_block();
    } else if (is_link_sign(token)) {
      extend_chain();
    } else if (token == ",") {
      blocks_.back().continues = true;
    } else if (is_name && !is_subgraph_word(token) && !is_subgraph_word(previous_) && previous_ != ":" &&
               previous_ != "+" && previous_ != "=") {
      add_side(1, 1);
    }
  }

  void close_block() {
    const Block closed = blocks_.back();
    blocks_.pop_back();
    std::string_view name = closed.name;
    if (name.starts_with('"')) name = name.substr(1, name.size() - 2);
    // A subgraph that is opened again still has its earlier cells.
    add_side(closed.name.empty() ? closed.cells : cells_of_subgraph_[name] += closed.cells, closed.cells);
  }

  void add_side(std::size_t cells, std::size_t newly_named) {
    Block& block = blocks_.back();
    if (!std::exchange(block.continues, false)) block.left = block.right = block.chain = 0;
    block.cells += newly_named;
    block.right += cells;
    links_ += block.left * cells;
    if (links_ > kMostLinks) refuse("this makes more than the limit of {} links", kMostLinks);
  }

  void extend_chain() {
    Block& block = blocks_.back();
    block.left = std::exchange(block.right, 0);
    block.continues = true;
    const bool after_one_cell = is_link_sign(before_previous_) && previous_.find('\n') == std::string_view::npos;
    if (++block.chain <= kLongestDotChain || !after_one_cell) return;
    result_.text += ';';
    write(previous_, previous_[0] == '"' || previous_[0] == '<');
    result_.text += ' ';
    result_.has_split_chain = true;
    block.chain = 1;
  }

  std::string_view text_;
  std::size_t end_ = 0;  // of the token in hand
  std::string_view previous_, before_previous_;
  bool in_attributes_ = false;
  std::vector<Block> blocks_{1};
  std::map<std::string_view, std::size_t> cells_of_subgraph_;
  std::set<std::string_view> attribute_names_;
  std::size_t links_ = 0;
  DotText result_;
};

}  // namespace

DotText prepared_for_cgraph(std::string_view text) { return DotScanner(text).scan(); }

}  // namespace mepcheck
