// The rows of a composition and their derivatives.
#include "structured/composition.hpp"

#include <algorithm>

#include "cpu/isa.hpp"

namespace nvwf::structured {
namespace {

// The stencil's radius, for inputs of unit spread. Its own error and rounding are both near 1e-7.
constexpr double kRadius = 0x1p-11;

// The stencil is its centre, then for each l <= k the two points at +-(e[k] + e[l]), or at +-e[k]
// where l = k. This is the first of the two.
int point_of(int k, int l) { return 1 + k * (k + 1) + 2 * l; }

}  // namespace

NetworkShape Composition::shape() const {
  return {Kind::kTanh, inputs_, 2, 0, {width_, width_}, {}};
}

int Composition::network_size() const {
  return inputs_ == 0 ? 0 : static_cast<int>(shape().parameters());
}

// Fits the workspaces to the terms and the network.
void Composition::prepare(int spare_degrees) {
  degree_ = 0;
  for (const std::vector<Link>* list : {&seeds_, &links_}) {
    for (const Link& link : *list) {
      for (const auto& factor : link.term) {
        degree_ = std::max(degree_, factor.second);
      }
    }
  }
  degree_ = std::min(degree_ + spare_degrees, problem_.most_degree());
  for (Workspace& work : workspaces_) {
    work.pullbacks.resize(inputs_ + 1);
    if (inputs_ > 0) {
      work.network.emplace(shape(), kLanes * stencil_points(true), cpu::best_isa());
    }
  }
}

Dual Composition::applied(const Operator& op, const Link& link, const Block& block,
                          const Table& table) const {
  return link.singular == 0
             ? apply(op, link.term, table, weights_)
             : apply(op, link.term, block.singular[link.singular - 1], table, weights_);
}

void Composition::take_moments(const double* at, const Block& block, Workspace& work) const {
  const int d = problem_.dimension();
  work.table.fill(problem_, block, degree_);
  work.moments.assign(2 * (inputs_ + 1), 0);
  work.gradients.assign(block.interior ? inputs_ * d : 0, 0);
  const auto add = [&](const Link& link, double coefficient) {
    const Dual term = applied(block.row, link, block, work.table);
    work.moments[2 * link.input] += coefficient * term.value;
    work.moments[2 * link.input + 1] += coefficient * term.derivatives;
    if (link.input > 0 && block.interior) {
      Lanes* gradient = &work.gradients[(link.input - 1) * d];
      add_gradient(link.term, coefficient, work.table, weights_, gradient);
      for (int i = 0; i < d && link.singular > 0; ++i) {
        gradient[i] += coefficient * block.singular[link.singular - 1].slope.first[i];
      }
    }
  };
  for (std::size_t k = 0; k < seeds_.size(); ++k) {
    add(seeds_[k], seed_coefficients_[k]);
  }
  at += network_size();
  for (std::size_t k = 0; k < links_.size(); ++k) {
    add(links_[k], at[k]);
  }
  for (int k = 0; k < inputs_ && block.interior; ++k) {
    for (int l = 0; l <= k; ++l) {
      Lanes dot;
      for (int i = 0; i < d; ++i) {
        dot += work.gradients[k * d + i] * work.gradients[l * d + i];
      }
      work.moments.push_back(block.row.second * dot);
    }
  }
}

// Lays out a stencil of radius h, and evaluates the network on it. Returns the operator's
// derivative terms.
Lanes Composition::run_network(const double* at, const Block& block, double h,
                               Workspace& work) const {
  const int points = stencil_points(block.interior);
  double* inputs = work.network->inputs();
  const auto input = [&](int lane, int point, int k) -> double& {
    return inputs[(lane * points + point) * inputs_ + k];
  };
  for (int lane = 0; lane < kLanes; ++lane) {
    for (int point = 0; point < points; ++point) {
      for (int k = 0; k < inputs_; ++k) {
        input(lane, point, k) = work.moments[2 * k + 2][lane];
      }
    }
  }
  work.weights.assign(points, 0);
  std::size_t diffusion = 2 * (inputs_ + 1);
  for (int k = 0; k < inputs_ && block.interior; ++k) {
    for (int l = 0; l <= k; ++l) {
      const Lanes second = work.moments[diffusion++] * (1 / (h * h));
      for (int side = 0; side < 2; ++side) {
        const double sign = side == 0 ? 1 : -1;
        const int point = point_of(k, l) + side;
        for (int lane = 0; lane < kLanes; ++lane) {
          input(lane, point, k) += sign * h;
          input(lane, point, l) += l < k ? sign * h : 0;
        }
        work.weights[point] += second;
        if (l < k) {
          work.weights[point_of(k, k) + side] += -1 * second;
          work.weights[point_of(l, l) + side] += -1 * second;
        } else {
          work.weights[point] += work.moments[2 * k + 3] * (sign / (2 * h));
        }
      }
    }
  }
  const double* values = work.network->forward(at, kLanes * points);
  work.values.resize(points);
  Lanes derivatives;
  for (int point = 0; point < points; ++point) {
    for (int lane = 0; lane < kLanes; ++lane) {
      // All but the centre's are differences from it.
      work.values[point][lane] =
          values[lane * points + point] - (point > 0 ? values[lane * points] : 0);
    }
    derivatives += work.weights[point] * work.values[point];
  }
  return derivatives;
}

void Composition::evaluate(const double* at, Block& block, int task) {
  Workspace& work = workspaces_[task];
  if (block.memo.empty()) {
    take_moments(at, block, work);
    if (block.remembers && links_.empty()) {
      block.memo = work.moments;
    }
  } else {
    work.moments = block.memo;
  }
  Lanes v = work.moments[0];
  Lanes derivatives = work.moments[1];
  if (inputs_ > 0) {
    if (block.checks) {
      const Lanes coarse = run_network(at, block, 8 * kRadius, work);
      derivatives += (4 * run_network(at, block, 4 * kRadius, work) - coarse) * (1.0 / 3);
    } else {
      derivatives += run_network(at, block, kRadius, work);
    }
    v += work.values[0];
  }
  block.close(problem_, v, derivatives);
}

void Composition::run_backward(const double* at, const Block& block, Workspace& work) const {
  const int points = stencil_points(block.interior);
  std::vector<double> adjoint(static_cast<std::size_t>(kLanes) * points);
  const Lanes own = response(block);
  for (int lane = 0; lane < kLanes; ++lane) {
    double centre = own[lane];
    for (int point = 1; point < points; ++point) {
      adjoint[lane * points + point] = block.weight[lane] * work.weights[point][lane];
      centre -= work.weights[point][lane];
    }
    adjoint[lane * points] = block.weight[lane] * centre;
  }
  work.network->backward(at, adjoint.data(), kLanes * points);
}

// After `run_backward`, if there is a network. A change of z[k] moves the stencil, and changes its
// drift and its diffusion.
void Composition::pull_back(const double* at, const Block& block, Workspace& work) const {
  const int d = problem_.dimension();
  const int points = stencil_points(block.interior);
  const double h = kRadius;
  const auto bend = [&](int k, int l) {
    return work.values[point_of(k, l)] + work.values[point_of(k, l) + 1];
  };
  for (int input = 0; input <= inputs_; ++input) {
    const int k = input - 1;
    Operator& op = work.pullbacks[input];
    Lanes slope = block.weight;
    if (input > 0 && block.interior) {
      slope = slope * (work.values[point_of(k, k)] - work.values[point_of(k, k) + 1]) * (0.5 / h);
    }
    op.second = slope * block.row.second;
    op.first.assign(block.interior && (input > 0 || !block.row.first.empty()) ? d : 0, 0);
    for (std::size_t i = 0; i < block.row.first.size(); ++i) {
      op.first[i] = slope * block.row.first[i];
    }
    for (int l = 0; l < inputs_ && input > 0 && block.interior; ++l) {
      const Lanes twice_hessian =
          l == k ? 2 * bend(k, k) : bend(std::max(k, l), std::min(k, l)) - bend(k, k) - bend(l, l);
      const Lanes gain = block.weight * block.row.second * twice_hessian * (1 / (h * h));
      for (int i = 0; i < d; ++i) {
        op.first[i] += gain * work.gradients[l * d + i];
      }
    }
  }
  work.pullbacks[0].zeroth = block.weight * response(block);
  for (int lane = 0; lane < kLanes && inputs_ > 0; ++lane) {
    double gradient[kMostInputs];
    work.network->input_gradient(at, lane * points, points, gradient);
    for (int k = 0; k < inputs_; ++k) {
      work.pullbacks[k + 1].zeroth[lane] = gradient[k];
    }
  }
}

Lanes Composition::column(const Link& link, const Block& block, const Workspace& work) const {
  const Operator& op = work.pullbacks[link.input];
  const Dual term = applied(op, link, block, work.table);
  return op.zeroth * term.value + term.derivatives;
}

void Composition::differentiate(const double* at, const Block& block, int task, double* jacobian) {
  Workspace& work = workspaces_[task];
  if (inputs_ > 0) {
    const int points = stencil_points(block.interior);
    run_backward(at, block, work);
    for (int lane = 0; lane < kLanes; ++lane) {
      work.network->gradient(lane * points, points, jacobian + product(lane, unknowns()));
    }
  }
  if (!links_.empty()) {
    pull_back(at, block, work);
  }
  const int first = network_size();
  for (std::size_t k = 0; k < links_.size(); ++k) {
    set_column(jacobian, unknowns(), first + static_cast<int>(k), column(links_[k], block, work));
  }
}

double Composition::row_work(bool remembered) const {
  const double d = problem_.dimension();
  double work = 20 + stencil_points(true) * width_ * (2 + 0.03 * width_);
  if (remembered && links_.empty()) {
    return work;
  }
  work += d * (2 * degree_ + 0.3 * inputs_ * inputs_);
  for (const std::vector<Link>* list : {&seeds_, &links_}) {
    for (const Link& link : *list) {
      const double own = is_sum(link.term) ? 1.5 * d : 2.0 * static_cast<double>(link.term.size());
      work += link.singular == 0 ? own : 2 * own + 4 + (problem_.has_first_order() ? d / 2 : 0);
    }
  }
  return work;
}

// The inputs, the width, the lists of weights, the seeds and the links, and the network.
void Composition::save(std::vector<double>& state) const {
  state.insert(state.end(), {1.0 * inputs_, 1.0 * width_, static_cast<double>(weights_.size())});
  for (const std::vector<double>& list : weights_) {
    state.insert(state.end(), list.begin(), list.end());
  }
  const auto write = [&](const std::vector<Link>& list, const double* coefficients) {
    state.push_back(static_cast<double>(list.size()));
    for (const Link& link : list) {
      state.insert(state.end(), {1.0 * link.input, 1.0 * link.singular, *coefficients++,
                                 static_cast<double>(link.term.size())});
      for (const auto& [axis, degree] : link.term) {
        state.insert(state.end(), {1.0 * axis, 1.0 * degree});
      }
    }
  };
  write(seeds_, seed_coefficients_.data());
  write(links_, parameters.data() + network_size());
  state.insert(state.end(), parameters.begin(), parameters.begin() + network_size());
}

void Composition::load(StateReader& state) {
  const int d = problem_.dimension();
  inputs_ = state.integer(0, kMostInputs);
  width_ = state.integer(std::min(inputs_, 1), 256);
  weights_.resize(state.integer(0, 256));
  for (std::vector<double>& list : weights_) {
    list = state.reals(d);
  }
  const auto read = [&](std::vector<Link>& list) {
    std::vector<double> coefficients;
    list.resize(state.integer(0, kMostUnknowns));
    for (Link& link : list) {
      link.input = state.integer(0, inputs_);
      link.singular = state.integer(0, problem_.singular_count());
      coefficients.push_back(state.real());
      link.term.resize(state.integer(0, link.input > 0 && link.singular > 0 ? 0 : d));
      const int least = link.term.size() == 1 ? -static_cast<int>(weights_.size()) : 0;
      for (auto& [axis, degree] : link.term) {
        axis = state.integer(least, d - 1);
        degree = state.integer(1, problem_.most_degree());
      }
    }
    return coefficients;
  };
  seed_coefficients_ = read(seeds_);
  const std::vector<double> coefficients = read(links_);
  parameters = state.reals(network_size());
  parameters.insert(parameters.end(), coefficients.begin(), coefficients.end());
  prepare();
}

}  // namespace nvwf::structured
