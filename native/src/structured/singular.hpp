// Functions that no polynomial comes near, and that may multiply a term.
#pragma once

#include <vector>

#include "structured/problem.hpp"

namespace nvwf::structured {

// The problem's singular functions at a block's points: its cone, and then its edge functions.
std::vector<Singular> singular_functions(const Problem& problem, const Block& block);

// About the nanoseconds that those take for a row.
double singular_work(const Problem& problem);

}  // namespace nvwf::structured
