// A problem as the structured method sees it, and its rows in blocks. The solution is
//
//   u = level + factor * v,
//
// and a row's residual is   second * Laplacian(v) + first . grad v + zeroth * v + reaction(u) -
// rhs. A boundary row has no derivatives and no reaction. Lengths are the user's.
#pragma once

#include <vector>

#include "host/formula.hpp"
#include "shared/geometry_view.hpp"

namespace nvwf::structured {

// One number for each row of a block.
constexpr int kLanes = 16;
struct Lanes {
  double at[kLanes] = {};

  Lanes() = default;
  Lanes(double value) {
    for (double& lane : at) {
      lane = value;
    }
  }
  double& operator[](int lane) { return at[lane]; }
  double operator[](int lane) const { return at[lane]; }
  double sum() const {
    double total = 0;
    for (const double lane : at) {
      total += lane;
    }
    return total;
  }
};

#define NVWF_LANEWISE(op)                                    \
  inline Lanes operator op(const Lanes& a, const Lanes& b) { \
    Lanes result;                                            \
    for (int lane = 0; lane < kLanes; ++lane) {              \
      result[lane] = a[lane] op b[lane];                     \
    }                                                        \
    return result;                                           \
  }
NVWF_LANEWISE(+)
NVWF_LANEWISE(-)
NVWF_LANEWISE(*)
#undef NVWF_LANEWISE

inline Lanes& operator+=(Lanes& a, const Lanes& b) { return a = a + b; }

// A linear differential operator, frozen at each row's point.
struct Operator {
  Lanes second;
  std::vector<Lanes> first;  // empty means zero
  Lanes zeroth;
};

// One of the functions of singular.hpp. `slope` is the derivative along its gradient.
struct Singular {
  Lanes value;
  Lanes laplacian;
  Operator slope;
};

// The formulas' variables are the coordinates, u, the region and the part. Null means absent.
struct Formulas {
  const HostFormula* coefficients;     // the diffusion and the source
  const HostFormula* drift;            // the diffusion's gradient less the advection
  const HostFormula* reaction;         // and its derivative in u
  const HostFormula* value;            // on the boundary
  const HostFormula* factor;           // zero on the boundary; then its Laplacian and its gradient
  const HostFormula* source_gradient;  // these two suggest directions
  const HostFormula* value_gradient;
};

struct Problem {
  Geometry domain;
  Formulas formulas;
  double level;
  double scale;  // multiplies the factor, so that v is near size 1
  // Polynomials take t = (x - center) / half, and follow t p[n] = b[n + 1] p[n + 1] + b[n] p[n -
  // 1].
  std::vector<double> center;
  std::vector<double> half;
  std::vector<double> recurrence;
  // Whether there is a cone. The rule of the edge functions has a weight for each at each time.
  bool cone;
  std::vector<double> edge_times;
  std::vector<double> edge_weights;

  int edge_functions() const {
    return edge_times.empty() ? 0 : static_cast<int>(edge_weights.size() / edge_times.size());
  }
  int singular_count() const { return (cone ? 1 : 0) + edge_functions(); }
  int dimension() const { return domain.dimension; }
  bool is_box() const {
    return domain.parts == 1 && primitive(domain, 0).kind == PrimitiveKind::kBox;
  }
  bool has_first_order() const { return formulas.factor != nullptr || formulas.drift != nullptr; }
  int most_degree() const { return static_cast<int>(recurrence.size()) - 1; }
};

struct Block {
  Block(int dimension, bool is_interior, bool is_deep)
      : interior(is_interior), deep(is_deep), variables(dimension + 3) {}

  // Puts a row at x. `part` matters on the boundary.
  void place(int lane, const double* x, int part);
  // Takes the problem's data at the rows' points.
  void read(const Problem& problem);
  // Makes the residual of v, and of the operator's derivative terms applied to it.
  void close(const Problem& problem, const Lanes& v, const Lanes& derivatives);

  bool interior;
  bool deep;  // drawn at all depths, not by volume
  std::vector<Lanes> variables;
  Lanes weight;
  bool checks = false;  // whether a stencil's own error must be taken out

  Operator row;
  Lanes rhs;
  Lanes factor;
  Lanes diffusion;
  std::vector<Lanes> drift;
  std::vector<Singular> singular;

  Lanes u;
  Lanes residual;  // without the weight
  Lanes reaction_slope;

  // A family may keep here what its parameters do not change, if `remembers` is set.
  bool remembers = false;
  std::vector<Lanes> memo;
};

// A formula's outputs at a block's points.
std::vector<Lanes> values(const HostFormula& formula, const Block& block);

}  // namespace nvwf::structured
