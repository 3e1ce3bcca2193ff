// Orthogonal polynomials of one coordinate, the terms made of them, and operators applied to those.
#pragma once

#include <utility>
#include <vector>

#include "structured/problem.hpp"

namespace nvwf::structured {

// A function's value, and an operator's derivative terms applied to it. Functions of different
// coordinates multiply as dual numbers do, since the Laplacian has no mixed terms.
struct Dual {
  Lanes value;
  Lanes derivatives;
};

inline Dual operator*(const Dual& a, const Dual& b) {
  return {a.value * b.value, a.value * b.derivatives + a.derivatives * b.value};
}

// A polynomial and its first two derivatives in x.
struct Jet {
  Lanes value;
  Lanes slope;
  Lanes curve;
};

inline Dual apply(const Operator& op, int axis, const Jet& jet) {
  const Lanes second = op.second * jet.curve;
  return {jet.value, op.first.empty() ? second : second + op.first[axis] * jet.slope};
}

// Every coordinate's polynomials at a block's points.
class Table {
 public:
  void fill(const Problem& problem, const Block& block, int degree);
  const Jet& at(int axis, int degree) const { return jets_[axis * degrees_ + degree]; }

 private:
  int degrees_ = 0;
  std::vector<Jet> jets_;
};

// A product of factors, each an (axis, degree), by ascending axis. With no factor it is 1. The lone
// factor (-1 - k, degree) stands for the sum over all axes, with the k-th list of weights.
using Term = std::vector<std::pair<int, int>>;
using WeightLists = std::vector<std::vector<double>>;

inline bool is_sum(const Term& term) { return !term.empty() && term[0].first < 0; }

Dual apply(const Operator& op, const Term& term, const Table& table, const WeightLists& weights);

// The same for the term times a singular function.
Dual apply(const Operator& op, const Term& term, const Singular& singular, const Table& table,
           const WeightLists& weights);

// Adds the term's gradient, times `coefficient`, to d Lanes.
void add_gradient(const Term& term, double coefficient, const Table& table,
                  const WeightLists& weights, Lanes* gradient);

}  // namespace nvwf::structured
