// The error of a function, from random walks. The error at a point is the mean, over Brownian paths
// from it, of the residual summed along the path and the boundary mismatch at its end.
#pragma once

#include <vector>

#include "structured/family.hpp"
#include "structured/rows.hpp"

namespace nvwf::structured {

// Sets the context's exit time, depth and radius.
void survey(Context& context, Family& family, Random random);

// Relative L2 errors. One that stays under the walks' own noise is given as that noise. Each gets
// one batch of walks, and more while their steps stay within `most_steps`.
ByDepth estimate_errors(const Context& context, Family& family, double most_steps, Random random);

}  // namespace nvwf::structured
