#pragma once

#include <string>
#include <string_view>

#include "mepcheck/model/graph/graph.hpp"

namespace mepcheck {

/// Whether `spec` starts like `ring:…`.
bool names_family(std::string_view spec);
/// Builds `path:N`, `ring:N`, `star:N`, `complete:N`, `grid:RxC`, `torus:RxC`, `hypercube:K`, `tree:ARITYxDEPTH`,
/// `spider:LEGSxLENGTH` or `g6:CODE`.
Graph family(std::string_view spec);

Graph from_graph6(std::string_view code);
std::string to_graph6(const Graph& graph);

}  // namespace mepcheck
