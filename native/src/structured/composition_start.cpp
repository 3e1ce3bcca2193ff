// A composition's first inputs, and its network's new units.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "structured/composition.hpp"
#include "structured/directions.hpp"
#include "structured/interactions.hpp"

namespace nvwf::structured {
namespace {

constexpr int kFirstWidth = 8;
constexpr double kSteepest = 5;
constexpr int kMostCentres = 2;

Link sum_of(int list, int degree) { return {0, {{-1 - list, degree}}}; }

double length(const std::vector<double>& v) {
  return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
}

}  // namespace

Composition::Composition(const Context& context, bool with_network, Random random)
    : problem_(context.problem), workspaces_(context.pool.threads()) {
  const int d = problem_.dimension();
  const std::vector<double>& half = problem_.half;
  const std::vector<double>& b = problem_.recurrence;
  std::vector<std::vector<std::pair<Link, double>>> inputs;

  // With p[1] = t / b[1] and p[2] = t^2 / (b[1] b[2]) + constant, this is |x - center|^2.
  std::vector<double> squares(d);
  std::transform(half.begin(), half.end(), squares.begin(), [](double h) { return h * h; });
  const std::pair radial = {sum_of(add_weights(squares), 2), length(squares) * b[1] * b[2]};
  inputs.push_back({problem_.cone ? std::pair{Link{0, {}, 1}, 1.0} : radial});
  if (std::any_of(half.begin(), half.end(), [&](double h) { return h != half[0]; })) {
    inputs.push_back({{sum_of(add_weights(std::vector<double>(d, 1)), 2), 1}});
  }
  const auto along = [&](std::vector<double> direction) {
    std::transform(half.begin(), half.end(), direction.begin(), direction.begin(),
                   std::multiplies<>());
    return std::pair{sum_of(add_weights(direction), 1), length(direction) * b[1]};
  };
  for (int part = 0, centres = 0; part < problem_.domain.parts && centres < kMostCentres; ++part) {
    const Primitive p = primitive(problem_.domain, part);
    std::vector<double> offset(d);
    for (int i = 0; i < d; ++i) {
      offset[i] = 2 * (problem_.center[i] - p.center[i]);
    }
    if (p.kind == PrimitiveKind::kEllipsoid && length(offset) > 1e-6 * half[0]) {
      inputs.push_back({radial, along(offset)});
      ++centres;
    }
  }
  const int most = std::min(kMostInputs - static_cast<int>(inputs.size()), d - 1);
  for (const std::vector<double>& direction : find_directions(context, most, random.child(0))) {
    inputs.push_back({along(direction)});
  }

  if (with_network) {
    for (const auto& terms : inputs) {
      add_input(terms, context, random.child(1));
    }
    widen(kFirstWidth, random.child(2));
  } else {
    links_.push_back({0, {}});
    for (const Term& term : find_interactions(context, kMostUnknowns / 2, random.child(3))) {
      links_.push_back({0, term});
    }
  }
  for (int singular = problem_.cone ? 2 : 1; singular <= problem_.singular_count(); ++singular) {
    links_.push_back({0, {}, singular});
  }
  parameters.resize(network_size() + links_.size());
  prepare();
}

WeightLists Composition::directions() const {
  WeightLists found;
  for (const Link& seed : seeds_) {
    if (is_sum(seed.term) && seed.term[0].second == 1) {
      found.push_back(weights_[-1 - seed.term[0].first]);
    }
  }
  return found;
}

// Adds a list, scaled to unit length, and returns its index.
int Composition::add_weights(std::vector<double> weights) {
  const double size = length(weights);
  for (double& weight : weights) {
    weight /= size;
  }
  weights_.push_back(std::move(weights));
  return static_cast<int>(weights_.size()) - 1;
}

// Adds an input with these terms, shifted and scaled to zero mean and unit spread.
void Composition::add_input(const std::vector<std::pair<Link, double>>& terms,
                            const Context& context, Random random) {
  constexpr int kBlocks = 8;
  std::vector<Lanes> samples(kBlocks);
  Table table;
  double mean = 0;
  for (int k = 0; k < kBlocks; ++k) {
    Block block(problem_.dimension(), true, k % 2 == 0);
    draw(context, random.child(k), block);
    table.fill(problem_, block, std::max(degree_, 2));
    for (const auto& [link, coefficient] : terms) {
      samples[k] += coefficient * applied(block.row, link, block, table).value;
    }
    mean += samples[k].sum() / (kBlocks * kLanes);
  }
  double variance = 0;
  for (const Lanes& z : samples) {
    variance += ((z - mean) * (z - mean)).sum() / (kBlocks * kLanes);
  }
  const double gain = 1 / std::sqrt(variance);
  ++inputs_;
  seeds_.push_back({inputs_, {}});
  seed_coefficients_.push_back(-mean * gain);
  for (const auto& [link, coefficient] : terms) {
    seeds_.push_back({inputs_, link.term, link.singular});
    seed_coefficients_.push_back(coefficient * gain);
  }
}

// A polynomial that explains much and then stalls may be the argument of something. This makes the
// terms of z[0] a further input, if there are such, and starts the network afresh.
bool Composition::promote(const Context& context, Random random) {
  std::vector<std::pair<Link, double>> terms;
  std::vector<Link> others;
  std::vector<double> coefficients;
  for (std::size_t k = 0; k < links_.size(); ++k) {
    const double coefficient = parameters[network_size() + k];
    if (links_[k].input > 0 || links_[k].singular > 0) {
      others.push_back(links_[k]);
      coefficients.push_back(coefficient);
    } else if (coefficient != 0) {
      terms.emplace_back(links_[k], coefficient);
    }
  }
  if (terms.size() < 4 || inputs_ == kMostInputs) {
    return false;
  }
  add_input(terms, context, random.child(0));
  // The terms stay free to change, as links that add to their seeds.
  for (const auto& term : terms) {
    others.push_back({inputs_, term.first.term});
    coefficients.push_back(0);
  }
  links_ = others;
  parameters = coefficients;
  width_ = 0;
  widen(kFirstWidth, random.child(1));
  return true;
}

// New units get random weights, and no old unit hears them, so v stays as it is.
void Composition::widen(int width, Random random) {
  const NetworkShape old = shape();
  const int old_width = width_;
  const int old_size = old_width == 0 ? 0 : network_size();
  width_ = width;
  const NetworkShape wide = shape();
  std::vector<double> next(network_size());
  for (int layer = 0; layer <= wide.depth; ++layer) {
    const int fan_in = wide.fan_in(layer);
    for (int unit = 0; unit < wide.units(layer); ++unit) {
      double* weights = &next[wide.weights_at(layer) + product(unit, fan_in)];
      double& bias = next[wide.biases_at(layer) + unit];
      if (old_width > 0 && unit < old.units(layer)) {
        std::copy_n(&parameters[old.weights_at(layer) + product(unit, old.fan_in(layer))],
                    old.fan_in(layer), weights);
        bias = parameters[old.biases_at(layer) + unit];
      } else if (layer < wide.depth) {
        // Later units may be steep, for the waves that the first ones have left.
        const double gain = layer == 0 && old_width > 0 ? std::pow(kSteepest, random.uniform()) : 1;
        std::generate_n(weights, fan_in,
                        [&] { return gain * random.normal() / std::sqrt(fan_in); });
        bias = gain * (layer == 0 ? 1.5 : 0.5) * (2 * random.uniform() - 1);
      }
    }
  }
  next.insert(next.end(), parameters.begin() + old_size, parameters.end());
  parameters = next;
}

}  // namespace nvwf::structured
