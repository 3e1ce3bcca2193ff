#include "structured/polynomials.hpp"

namespace nvwf::structured {

void Table::fill(const Problem& problem, const Block& block, int degree) {
  degrees_ = degree + 1;
  jets_.resize(static_cast<std::size_t>(problem.dimension()) * degrees_);
  const std::vector<double>& b = problem.recurrence;
  for (int axis = 0; axis < problem.dimension(); ++axis) {
    const double rate = 1 / problem.half[axis];
    const Lanes t = (block.variables[axis] - problem.center[axis]) * rate;
    Jet* p = &jets_[static_cast<std::size_t>(axis) * degrees_];
    p[0] = {1, 0, 0};
    for (int n = 0; n < degree; ++n) {
      const Jet& last = p[n];
      const Jet& before = p[n == 0 ? 0 : n - 1];  // b[0] is 0
      const double inverse = 1 / b[n + 1];
      Jet next;
      for (int l = 0; l < kLanes; ++l) {
        next.value[l] = (t[l] * last.value[l] - b[n] * before.value[l]) * inverse;
        next.slope[l] =
            (t[l] * last.slope[l] + rate * last.value[l] - b[n] * before.slope[l]) * inverse;
        next.curve[l] =
            (t[l] * last.curve[l] + 2 * rate * last.slope[l] - b[n] * before.curve[l]) * inverse;
      }
      p[n + 1] = next;
    }
  }
}

Dual apply(const Operator& op, const Term& term, const Table& table, const WeightLists& weights) {
  if (term.empty()) {
    return {1, 0};
  }
  const auto [first, degree] = term[0];
  if (is_sum(term)) {
    const std::vector<double>& list = weights[-1 - first];
    Dual sum;
    for (int axis = 0; axis < static_cast<int>(list.size()); ++axis) {
      const Dual part = apply(op, axis, table.at(axis, degree));
      sum.value += list[axis] * part.value;
      sum.derivatives += list[axis] * part.derivatives;
    }
    return sum;
  }
  Dual product = apply(op, first, table.at(first, degree));
  for (std::size_t k = 1; k < term.size(); ++k) {
    product = product * apply(op, term[k].first, table.at(term[k].first, term[k].second));
  }
  return product;
}

Dual apply(const Operator& op, const Term& term, const Singular& singular, const Table& table,
           const WeightLists& weights) {
  Dual own = {singular.value, op.second * singular.laplacian};
  for (std::size_t i = 0; i < op.first.size(); ++i) {
    own.derivatives += op.first[i] * singular.slope.first[i];
  }
  Dual product = own * apply(op, term, table, weights);
  product.derivatives += 2 * op.second * apply(singular.slope, term, table, weights).derivatives;
  return product;
}

void add_gradient(const Term& term, double coefficient, const Table& table,
                  const WeightLists& weights, Lanes* gradient) {
  if (is_sum(term)) {
    const std::vector<double>& list = weights[-1 - term[0].first];
    for (int axis = 0; axis < static_cast<int>(list.size()); ++axis) {
      gradient[axis] += coefficient * list[axis] * table.at(axis, term[0].second).slope;
    }
    return;
  }
  for (const auto& [axis, degree] : term) {
    Lanes product = coefficient * table.at(axis, degree).slope;
    for (const auto& [other, its_degree] : term) {
      if (other != axis) {
        product = product * table.at(other, its_degree).value;
      }
    }
    gradient[axis] += product;
  }
}

}  // namespace nvwf::structured
