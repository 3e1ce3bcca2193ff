#include "structured/products.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "shared/geometry_distance.hpp"

namespace nvwf::structured {
namespace {

constexpr int kMostProductUnknowns = 4000;
constexpr int kDegreeStep = 4;

struct Pivot {
  bool interior;
  std::vector<double> x;
  double size;
};

// The row with the largest weighted residual, on this rank. In a box a boundary row counts `bias`
// times. Elsewhere a row counts by its depth, since its slices must be long.
Pivot worst_row(Rows& rows, bool box, double bias) {
  const Context& context = rows.context();
  std::vector<Pivot> found(context.pool.threads(), {true, context.problem.center, 0});
  rows.each([&](const Block& block, int task, int /*index*/) {
    Pivot& worst = found[task];
    std::vector<double> x(worst.x.size());
    for (int lane = 0; lane < kLanes; ++lane) {
      for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] = block.variables[i][lane];
      }
      const double inside = box ? 1 : distance(context.problem.domain, x.data());
      const double share = block.interior ? inside : (box ? bias : 0);
      const double size = share * std::fabs(block.weight[lane] * block.residual[lane]);
      if (size > worst.size) {
        worst = {block.interior, x, size};
      }
    }
  });
  return *std::max_element(found.begin(), found.end(),
                           [](const Pivot& a, const Pivot& b) { return a.size < b.size; });
}

}  // namespace

Products::Products(const Context& context)
    : problem_(context.problem), workspaces_(context.pool.threads()) {
  parameters.push_back(0);
}

void Products::evaluate(const double* at, Block& block, int task) {
  Workspace& work = workspaces_[task];
  work.table.fill(problem_, block, degree_);
  work.factors.clear();
  Dual sum = {*at++, 0};
  for (int k = 0; k < count_; ++k) {
    Dual product = {*at++, 0};
    for (int axis = 0; axis < problem_.dimension(); ++axis) {
      Jet jet;
      for (int degree = 0; degree <= degree_; ++degree, ++at) {
        const Jet& p = work.table.at(axis, degree);
        jet.value += *at * p.value;
        jet.slope += *at * p.slope;
        jet.curve += *at * p.curve;
      }
      product = product * work.factors.emplace_back(apply(block.row, axis, jet));
    }
    sum.value += product.value;
    sum.derivatives += product.derivatives;
  }
  block.close(problem_, sum.value, sum.derivatives);
}

void Products::differentiate(const double* at, const Block& block, int task, double* jacobian) {
  const Workspace& work = workspaces_[task];
  const int d = problem_.dimension();
  // A function's weighted row is the derivative part of its product with this.
  const Dual row = {block.weight, block.weight * response(block)};
  set_column(jacobian, unknowns(), 0, row.derivatives);
  std::vector<Dual> after(d + 1);
  for (int k = 0, column = 1; k < count_; ++k) {
    const Dual* factors = &work.factors[product(k, d)];
    after[d] = row;
    for (int axis = d - 1; axis >= 0; --axis) {
      after[axis] = factors[axis] * after[axis + 1];
    }
    Dual before = {at[column], 0};
    set_column(jacobian, unknowns(), column++, after[0].derivatives);
    for (int axis = 0; axis < d; ++axis) {
      const Dual others = before * after[axis + 1];
      for (int degree = 0; degree <= degree_; ++degree) {
        const Dual p = apply(block.row, axis, work.table.at(axis, degree));
        set_column(jacobian, unknowns(), column++, (p * others).derivatives);
      }
      before = before * factors[axis];
    }
  }
}

// Each axis of a round domain, whose points keep to the middle of it.
WeightLists Products::directions() const {
  const int d = problem_.dimension();
  WeightLists axes(problem_.is_box() ? 0 : d, std::vector<double>(d));
  for (std::size_t axis = 0; axis < axes.size(); ++axis) {
    axes[axis][axis] = 1;
  }
  return axes;
}

double Products::row_work(bool /*remembered*/) const {
  return 2.0 * problem_.dimension() * degree_ + unknowns();
}

int Products::room() const {
  return unknowns() + product_size() <= kMostProductUnknowns ? product_size() : 0;
}

// How much of a factor of the first product lies in its two highest degrees, at most.
double Products::tail() const {
  double most = 0;
  for (int axis = 0; axis < problem_.dimension(); ++axis) {
    const double* c = &parameters[2 + product(axis, degree_ + 1)];
    const double whole = std::sqrt(std::inner_product(c, c + degree_ + 1, c, 0.0));
    most = std::max(most, std::sqrt(std::pow(c[degree_], 2) + std::pow(c[degree_ - 1], 2)) / whole);
  }
  return most;
}

void Products::raise_degree(int degree) {
  std::vector<double> next = {parameters[0]};
  auto at = parameters.begin() + 1;
  for (int k = 0; k < count_; ++k) {
    next.push_back(*at++);
    for (int axis = 0; axis < problem_.dimension(); ++axis, at += degree_ + 1) {
      next.insert(next.end(), at, at + degree_ + 1);
      next.resize(next.size() + degree - degree_);
    }
  }
  parameters = next;
  degree_ = degree;
}

// A new product starts with no amplitude, and its factors as the residual's slices through its
// worst point. For a lone product those are its own factors, signs included: on a face, or inside
// if it is an eigenfunction.
void Products::add_product(Rows& rows) {
  constexpr int kNodes = 4 * kLanes;
  const int d = problem_.dimension();
  const Geometry& domain = problem_.domain;
  const bool box = problem_.is_box();
  const Pivot worst = worst_row(rows, box, count_ == 0 ? 1e3 : 1);
  const std::vector<double>& pivot = worst.x;
  Block block(d, worst.interior, true);
  const auto close_at = [&](int axis, const Lanes& x) {
    std::copy(pivot.begin(), pivot.end(), block.variables.begin());
    block.variables[axis] = x;
    block.read(problem_);
    evaluate(parameters.data(), block, 0);
  };
  if (worst.size > 0) {
    close_at(0, pivot[0]);
  }
  const double peak = block.residual[0];
  // The polynomials are orthonormal for this power of the sine of a node's angle.
  const double power = 1 / std::pow(problem_.recurrence[1], 2) - 2;
  std::vector<double> added(product_size());
  for (int axis = 0; axis < d; ++axis) {
    double* coefficients = &added[1 + product(axis, degree_ + 1)];
    const double center = problem_.center[axis];
    const double half = problem_.half[axis];
    if (peak == 0 || (!worst.interior && std::fabs(pivot[axis] - center) > (1 - 1e-9) * half)) {
      coefficients[0] = 1;
      continue;
    }
    std::vector<double> node = pivot;
    double total = 0;
    for (int first = 0; first < kNodes; first += kLanes) {
      Lanes x;
      Lanes wanted;
      Lanes weights;
      for (int lane = 0; lane < kLanes; ++lane) {
        const double angle = kPi * (first + lane + 0.5) / kNodes;
        node[axis] = wanted[lane] = center + half * std::cos(angle);
        // A node outside the domain takes a value from within.
        for (int k = 0; !box && distance(domain, node.data()) <= 0; ++k) {
          node[axis] = pivot[axis] + (k < 40 ? 0.9 : 0) * (node[axis] - pivot[axis]);
        }
        x[lane] = node[axis];
        weights[lane] = std::pow(std::sin(angle), power);
      }
      close_at(axis, x);
      block.variables[axis] = wanted;
      Table& table = workspaces_[0].table;
      table.fill(problem_, block, degree_);
      total += weights.sum();
      for (int degree = 0; degree <= degree_; ++degree) {
        coefficients[degree] += (weights * block.residual * table.at(axis, degree).value).sum();
      }
    }
    std::for_each_n(coefficients, degree_ + 1, [&](double& c) { c /= total * peak; });
  }
  Ranks& ranks = rows.context().ranks;
  if (ranks.rank() > 0) {
    std::fill(added.begin(), added.end(), 0.0);
  }
  ranks.sum(added.data(), added.size());
  parameters.insert(parameters.end(), added.begin(), added.end());
  ++count_;
}

double Products::grow(Rows& rows, double misfit, Random /*random*/) {
  const int higher = degree_ + kDegreeStep;
  if (count_ > 0 && tail() > 0.01 * misfit &&
      higher <= std::min(problem_.most_degree(), 15 + 2 * count_) &&
      unknowns() + count_ * problem_.dimension() * kDegreeStep <= kMostProductUnknowns) {
    raise_degree(higher);
  } else if (room() > 0) {
    add_product(rows);
  }
  return (rows.count() + 128.0 * problem_.dimension()) * row_work(false);
}

// The number of products, their degree, and the parameters.
void Products::save(std::vector<double>& state) const {
  state.insert(state.end(), {1.0 * count_, 1.0 * degree_});
  state.insert(state.end(), parameters.begin(), parameters.end());
}

void Products::load(StateReader& state) {
  count_ = state.integer(0, kMostProductUnknowns);
  degree_ = state.integer(1, problem_.most_degree());
  parameters = state.reals(1 + product(count_, product_size()));
}

}  // namespace nvwf::structured
