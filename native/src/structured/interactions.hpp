// The axes that interact in the data, where each does so with only a few others.
#pragma once

#include <vector>

#include "structured/polynomials.hpp"
#include "structured/rows.hpp"

namespace nvwf::structured {

// Products of the coordinates, of two to four axes that all interact. A pair does if a move along
// one changes the slope along the other: the source's, or the boundary value's along the boundary.
// There are at most `most`, the shortest first.
std::vector<Term> find_interactions(const Context& context, int most, Random random);

}  // namespace nvwf::structured
