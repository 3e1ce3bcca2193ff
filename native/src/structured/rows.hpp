// Rows inside and on the boundary, half of them by volume and half at all depths.
#pragma once

#include <array>
#include <vector>

#include "cpu/damped_steps.hpp"
#include "cpu/pool.hpp"
#include "host/problem.hpp"
#include "host/ranks.hpp"
#include "structured/family.hpp"

namespace nvwf::structured {

// What the parts of a solve share.
struct Context {
  const Problem& problem;
  cpu::Pool& pool;
  Ranks& ranks;
  // Means over points at all depths: of the time to leave the domain, the distance to go, and the
  // distance from a centre.
  double exit_time;
  double depth;
  double radius;
};

// A measure by volume, and then at all depths.
using ByDepth = std::array<double, 2>;

// How far x is from the nearest centre of a part. Paths leave a centre in about the square of this
// over twice the dimension, and hardly ever come back.
double from_centre(const Geometry& g, const double* x);

// Draws a block's points, and reads the problem there. `normals`, unless null, gets d Lanes. Unless
// `tails` is null, a quarter of the points move far out along those directions, or along the
// radius.
void draw(const Context& context, Random random, Block& block, Lanes* normals = nullptr,
          const WeightLists* tails = nullptr);

// A residual times its weight is about the error that it causes.
class Rows final : public cpu::Residuals {
 public:
  // This rank's share of at least `count` rows, whose weights are multiplied by `emphasis`. Rows
  // to fit on should reach into the tails.
  Rows(const Context& context, Family& family, int count, Random random, ByDepth emphasis,
       bool tails = false);

  int unknowns() const override { return family_.unknowns(); }
  int size() const override { return static_cast<int>(blocks_.size()) * kLanes; }
  void evaluate(const double* parameters, double* residual, double* jacobian) override;
  double loss(const std::vector<double>& residual) const override;

  const Context& context() const { return context_; }
  // Over all ranks.
  int count() const { return count_; }

  // Weights down the rows whose weighted data are above `most` times the usual, which is 1. A few
  // giants would otherwise be all that a fit sees.
  void temper(double most);

  // Lets the family keep what its parameters do not change. It must not grow afterwards.
  void remember();

  // Calls visit(block, task, index) on each block, once it is closed at the family's parameters.
  template <class Visit>
  void each(const Visit& visit) {
    each_at(family_.parameters.data(), visit);
  }

  // The sums over the blocks of all ranks of what add(block, task, sums) adds to `size` numbers.
  template <class Add>
  std::vector<double> sum(std::size_t size, const Add& add) {
    std::vector<std::vector<double>> sums(context_.pool.threads(), std::vector<double>(size));
    each([&](Block& block, int task, int /*index*/) { add(block, task, sums[task].data()); });
    for (std::size_t task = 1; task < sums.size(); ++task) {
      for (std::size_t k = 0; k < size; ++k) {
        sums[0][k] += sums[task][k];
      }
    }
    context_.ranks.sum(sums[0].data(), size);
    return sums[0];
  }

 private:
  template <class Visit>
  void each_at(const double* parameters, const Visit& visit) {
    const int threads = context_.pool.threads();
    context_.pool.run(threads, [&](int task) {
      const RowRange own = RowRange{0, static_cast<int>(blocks_.size())}.share(task, threads);
      for (int index = own.begin; index < own.end; ++index) {
        family_.evaluate(parameters, blocks_[index], task);
        visit(blocks_[index], task, index);
      }
    });
  }

  const Context& context_;
  Family& family_;
  int count_;
  std::vector<Block> blocks_;
};

}  // namespace nvwf::structured
