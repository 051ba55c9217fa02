#include <algorithm>

#include "mepcheck/model/graph/readers/readers.hpp"
#include "mepcheck/model/support/error.hpp"
#include "mepcheck/model/support/strings.hpp"

namespace mepcheck {

namespace {

/// Without case, blanks or a final full stop, and with one mark for each accented letter, however it is composed.
std::string likeness_of(std::string_view name) {
  std::string key;
  const std::string text = lower_case(name.substr(0, name.find_last_not_of('.') + 1));
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto lead = static_cast<unsigned char>(text[at]);
    const bool combining = lead == 0xCC && !key.empty();
    if (combining) key.pop_back();
    if (combining || (lead >= 0xC3 && lead <= 0xC5)) {
      key += '?';
      ++at;
    } else if (lead != ' ') {
      key += text[at];
    }
  }
  return key;
}

}  // namespace

void GraphBuilder::declare(const std::string& id, std::string_view label) {
  if (ids_.size() >= kMostCells) refuse("more than the limit of {} cells", kMostCells);
  if (!cells_.emplace(id, static_cast<CellId>(ids_.size())).second) refuse("node {} is declared twice", cited(id));
  ids_.push_back(id);
  names_.emplace_back(trimmed(label).empty() ? id : trimmed(label));
}

void GraphBuilder::link(const std::string& from, const std::string& to) {
  if (links_.size() >= kMostLinks) refuse("more than the limit of {} links", kMostLinks);
  const auto find = [&](const std::string& id) {
    const auto found = cells_.find(id);
    if (found == cells_.end()) refuse("a link names the node {}, which is not declared", cited(id));
    return found->second;
  };
  links_.emplace_back(find(from), find(to));
}

void GraphBuilder::link_implicitly(const std::string& from, const std::string& to) {
  if (!cells_.contains(from)) declare(from);
  if (!cells_.contains(to)) declare(to);
  link(from, to);
}

// Where links alone bring cells into being, one slip of spelling makes another graph.
void GraphBuilder::note_lookalikes() {
  std::unordered_map<std::string, const std::string*> seen;
  for (const std::string& id : ids_) {
    const auto [other, fresh] = seen.try_emplace(likeness_of(id), &id);
    if (fresh) continue;
    note(fmt::format("{} and {} look alike, but were read as two cells", cited(*other->second), cited(id)));
    return;
  }
}

void GraphBuilder::make_names_unique() {
  std::unordered_map<std::string, int> uses;
  for (const std::string& name : names_) ++uses[name];
  std::size_t renamed = 0;
  for (std::size_t cell = 0; cell < names_.size(); ++cell) {
    if (uses[names_[cell]] == 1) continue;
    while (uses.contains(names_[cell])) names_[cell] += "#" + ids_[cell];
    uses[names_[cell]] = 1;
    ++renamed;
  }
  if (renamed > 0) note(fmt::format("{} cells share a label, and are named label#id", renamed));
}

LoadedGraph GraphBuilder::finish() {
  if (names_.empty()) refuse("the graph has no cells");
  make_names_unique();
  const auto loops =
      static_cast<std::size_t>(std::ranges::count_if(links_, [](Link l) { return l.first == l.second; }));
  const std::size_t listed = links_.size();
  Graph graph(std::move(names_), std::move(links_));
  const std::size_t repeats = listed - loops - graph.links().size();
  if (directed_) note("the file is directed, and was read as undirected");
  if (loops > 0) note("dropped " + counted(loops, "self-loop"));
  if (repeats > 0) note("dropped " + counted(repeats, "repeated link"));
  return {std::move(graph), std::move(notes_)};
}

}  // namespace mepcheck
