// The fixed stencil: a deterministic quadrature of the test function, for smooth networks.
#pragma once

#include <vector>

namespace nvwf {

constexpr int kMaxFixedRadii = 5;

// The centre and `radii` shells of directions, as RowSpec::nodes holds them. With constant
// coefficients one shell leaves an error of order h^4 up to three dimensions and h^2 above. More
// shells raise the order in one and two dimensions. With none, a row is only its load at the
// centre.
std::vector<double> fixed_stencil(int dimension, int radii, bool matrix);

}  // namespace nvwf
