// For the formats that are lines of words, with cells numbered from 1: DIMACS, Matrix Market and Pajek.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

using Words = std::vector<std::string_view>;

/// Splits at blanks. Words in double quotes are one, without the quotes.
Words words_of(std::string_view line);

/// Calls `take` for each line that is not blank and does not start with one of `comment_marks`. Errors get the line.
void for_each_line(std::string_view text, std::string_view comment_marks,
                   const std::function<void(const Words&)>& take);

/// A count that a header declares. One beyond `limit` is refused before anything is made of it.
std::size_t declared_count(std::string_view word, std::size_t limit, const char* things);

/// The cell that has the number `word`, from 1 to `cells`.
CellId numbered_cell(std::string_view word, std::size_t cells);

/// Whether an entry of a matrix stands for a link: any number but zero. Refuses what is neither link nor gap.
bool entry_is_link(std::string_view entry);

}  // namespace mepcheck
