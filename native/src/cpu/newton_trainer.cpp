#include "cpu/newton_trainer.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>

namespace nvwf::cpu {
namespace {

// Dampings, relative to the largest diagonal entry.
constexpr double kFirstDamping = 1e-7;
constexpr double kLeastDamping = 1e-17;
constexpr double kMostDamping = 100;

constexpr int kAttempts = 12;
constexpr int kCorrections = 4;

}  // namespace

NewtonTrainer::NewtonTrainer(const Problem& problem, const NetworkShape& shape, int threads,
                             int candidates, int period, Ranks& ranks, Isa isa)
    : pool_(threads),
      rows_(problem, shape, pool_, ranks, isa),
      equations_(rows_.unknowns(), pool_, ranks),
      candidates_(candidates),
      period_(period) {}

void NewtonTrainer::linearise(const double* parameters) {
  const std::size_t entries = static_cast<std::size_t>(rows_.size()) * unknowns();
  if (entries > jacobian_.size()) {
    jacobian_ = {};
    jacobian_.shrink_to_fit();
    jacobian_.resize(entries + entries / 16);
  }
  residual_.resize(rows_.size());
  rows_.evaluate(parameters, residual_.data(), jacobian_.data());
  equations_.form(jacobian_.data(), rows_.size());
}

double NewtonTrainer::loss(const std::vector<double>& residual) const {
  const auto losses = rows_.losses(residual);
  return std::accumulate(losses.begin(), losses.end(), 0.0);
}

double NewtonTrainer::loss_at(const double* parameters, const std::vector<double>& change,
                              std::vector<double>& residual) {
  std::vector<double> trial(change.size());
  std::transform(change.begin(), change.end(), parameters, trial.begin(), std::plus<>());
  rows_.evaluate(trial.data(), residual.data(), nullptr);
  const double value = loss(residual);
  return std::isfinite(value) ? value : std::numeric_limits<double>::infinity();
}

// The damped step, corrected for curvature with the same factorisation for as long as that pays. A
// network's valleys are so curved that this allows far longer steps. Returns the loss there.
double NewtonTrainer::curved_step(const double* parameters, double before,
                                  std::vector<double>& change, double* predicted) {
  change.assign(unknowns(), 0.0);
  equations_.improve(residual_, change);
  std::vector<double> residual = residual_;
  equations_.predict(change, residual);
  *predicted = loss(residual);

  double best = loss_at(parameters, change, residual);
  for (int k = 0; k < kCorrections && std::isfinite(best); ++k) {
    if (best - *predicted < 0.1 * (before - *predicted)) {
      break;
    }
    std::vector<double> next = change;
    equations_.improve(residual, next);
    const double value = loss_at(parameters, next, residual);
    if (value >= best) {
      break;
    }
    best = value;
    change = next;
  }
  return best;
}

LossChange NewtonTrainer::step(std::uint64_t step, const NewtonState& state) {
  const std::uint64_t choice = step - step % period_;
  if (step == choice) {
    std::copy_n(state.parameters, unknowns(), state.anchor);
  }
  if (step == choice || chosen_at_ != choice) {
    rows_.choose(choice, state.anchor, candidates_);
    chosen_at_ = choice;
  }
  linearise(state.parameters);
  const double before = loss(residual_);
  const double size = equations_.largest_diagonal();
  if (!std::isfinite(before) || !std::isfinite(size)) {
    const double nan = std::numeric_limits<double>::quiet_NaN();
    return {nan, nan};
  }

  double& damping = *state.damping;
  damping = damping > 0 ? damping : kFirstDamping * size;
  std::vector<double> change;
  for (int attempt = 0; attempt < kAttempts && before > 0 && size > 0; ++attempt) {
    damping = std::clamp(damping, kLeastDamping * size, kMostDamping * size);
    if (equations_.factor(damping)) {
      double predicted = 0;
      const double after = curved_step(state.parameters, before, change, &predicted);
      if (after < before) {
        const double gain = 2 * (before - after) / std::max(before - predicted, before - after) - 1;
        damping *= std::max(1.0 / 3, 1 - gain * gain * gain);
        std::transform(change.begin(), change.end(), state.parameters, state.parameters,
                       std::plus<>());
        return {before, after};
      }
    }
    if (damping >= kMostDamping * size) {
      break;
    }
    damping *= 3 + attempt;
  }
  return {before, before};
}

Leftover NewtonTrainer::correction(std::uint64_t step, const double* parameters, double damping,
                                   double* change) {
  chosen_at_.reset();
  rows_.choose(step, parameters, candidates_, true);
  linearise(parameters);

  const double size = equations_.largest_diagonal();
  std::vector<double> solution(unknowns());
  for (int attempt = 0; attempt < kAttempts; ++attempt, damping *= 10) {
    if (equations_.factor(damping * size)) {
      equations_.improve(residual_, solution);
      break;
    }
  }
  equations_.predict(solution, residual_);
  std::copy(solution.begin(), solution.end(), change);
  return {rows_.losses(residual_), rows_.imbalance(residual_)};
}

}  // namespace nvwf::cpu
