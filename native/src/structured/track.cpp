#include "structured/track.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cpu/damped_steps.hpp"
#include "structured/composition.hpp"
#include "structured/products.hpp"
#include "structured/singular.hpp"
#include "structured/walks.hpp"

namespace nvwf::structured {
namespace {

enum Stream : int { kSurvey, kStart, kCheck, kEstimate, kRounds };

constexpr int kMostRows = 1 << 16;
// Of the rows and their Jacobian.
constexpr double kMostNumbers = 1.6e8;
constexpr int kMostIterations = 200;

}  // namespace

Track::Track(Problem problem, FamilyKind kind, std::uint64_t seed, int threads, Ranks& ranks)
    : kind_(kind),
      problem_(std::move(problem)),
      pool_(threads),
      context_{problem_, pool_, ranks, 1, 1, 1},
      random_(seed) {
  problem_.scale = 1;
  if (kind == FamilyKind::kProducts) {
    family_ = std::make_unique<Products>(context_);
  } else {
    family_ = std::make_unique<Composition>(context_, kind == FamilyKind::kNetwork,
                                            random_.child(kStart));
  }
  survey(context_, *family_, random_.child(kSurvey));
  find_scale();
  // Ranks on different hardware round differently, and must still start alike.
  std::vector<double> state = save();
  auto count = static_cast<double>(ranks.rank() == 0 ? state.size() : 0);
  ranks.sum(&count, 1);
  if (ranks.rank() > 0) {
    state.assign(static_cast<std::size_t>(count), 0);
  }
  ranks.sum(state.data(), state.size());
  load(state.data(), static_cast<int>(count));
}

// While v is zero, the weighted residuals are about the size that it must reach.
void Track::find_scale() {
  Rows rows(context_, *family_, 256, random_.child(kCheck), {1, 1});
  const double square = rows.sum(1, [](const Block& block, int /*task*/, double* sum) {
    const Lanes weighted = block.weight * block.residual;
    *sum += (weighted * weighted).sum();
  })[0];
  problem_.scale = square > 0 && std::isfinite(square) ? std::sqrt(square) : 1;
  sizes_ = {problem_.scale, problem_.scale};
}

int Track::row_count(int unknowns) const {
  const double most =
      kMostNumbers / (unknowns + (3.0 + problem_.singular_count()) * problem_.dimension());
  return static_cast<int>(std::min<double>(std::max(least_rows_, 4 * unknowns), most));
}

// To draw a row, read the problem there and evaluate it once.
double Track::fresh_row_work() const {
  const Formulas& f = problem_.formulas;
  double work = 20.0 * problem_.dimension() + singular_work(problem_) + family_->row_work(false);
  for (const HostFormula* formula : {f.coefficients, f.drift, f.value, f.factor}) {
    work += formula != nullptr ? 0.5 * formula->program().instructions : 0;
  }
  return work;
}

void Track::advance(double goal) {
  const Random random = random_.child(kRounds).child(round_);
  // A network that is still improving fast needs steps, not size.
  const bool slow = gain_ < (round_ == 1 ? 30 : 4);
  const bool grows = family_->is_linear() || family_->unknowns() == 1 || (round_ > 0 && slow);
  // Each error is relative to u's own size there, and that by volume may be far the smaller.
  const double emphasis = std::clamp(sizes_[1] / sizes_[0], 0.1, 1e3);
  Rows rows(context_, *family_, row_count(family_->unknowns() + (grows ? family_->room() : 0)),
            random.child(0), {emphasis / sizes_[1], 1 / sizes_[1]},
            kind_ == FamilyKind::kNetwork || !family_->directions().empty());
  rows.temper(kind_ == FamilyKind::kProducts ? 0.5 : 10);
  work_ += rows.count() * fresh_row_work();
  if (grows) {
    work_ += family_->grow(rows, misfit_, random.child(1));
  }
  fit(rows, goal);
  const double before = misfit_;
  measure();
  gain_ = before / misfit_;
  // Terms that each explain little stand out only among many rows.
  if (gain_ < 1.3) {
    least_rows_ = std::min(kMostRows, std::max(least_rows_, rows.count() / 2) * 3 / 2);
  }
  ++round_;
}

void Track::fit(Rows& rows, double goal) {
  constexpr int kWindow = 6;
  const bool linear = family_->is_linear();
  const double p = family_->unknowns();
  const double step_work =
      rows.count() * (p * (p / 60 + 4) + (linear ? 3 : 6) * family_->row_work(true)) +
      p * p * p / 100;
  const double allowance = std::clamp(work_, 4e8, 6e9);
  const int most = static_cast<int>(std::clamp<double>(allowance / step_work, 4, kMostIterations));
  rows.remember();
  cpu::DampedSteps steps(rows, pool_, context_.ranks);
  double damping = 0;
  std::vector<double> losses;
  for (int k = 0; k < most; ++k) {
    const double first = linear ? 1e-13 : std::clamp(1e-4 * misfit_ * misfit_, 1e-12, 1e-5);
    const cpu::LossChange loss = steps.step(family_->parameters.data(), damping, first);
    work_ += step_work;
    losses.push_back(loss.after);
    // While the rows are far from met, free steps would buy little with wild weights.
    damping = linear ? damping : std::max(damping, 0.03 * loss.after);
    const bool solved =
        linear && (problem_.formulas.reaction == nullptr || loss.after > 1e-3 * loss.before);
    const bool stuck = k >= kWindow && loss.after > 0.93 * losses[k - kWindow];
    if (solved || stuck || !(loss.after < loss.before) || loss.after < 0.05 * goal * goal) {
      break;
    }
  }
}

void Track::measure() {
  const int count = std::clamp((1 << 20) / problem_.dimension(), 512, 2048);
  Rows rows(context_, *family_, count, random_.child(kCheck), {1, 1});
  work_ += rows.count() * fresh_row_work();
  // By volume and then at all depths: the squares of the misfit and of u, and the count of those.
  const std::vector<double> sums = rows.sum(6, [](const Block& block, int /*task*/, double* sum) {
    const Lanes weighted = block.weight * block.residual;
    sum += block.deep ? 3 : 0;
    sum[0] += (weighted * weighted).sum();
    sum[1] += block.interior ? (block.u * block.u).sum() : 0;
    sum[2] += block.interior ? kLanes : 0;
  });
  double square = 0;
  for (int k = 0; k < 2; ++k) {
    const double misfit = sums[3 * k];
    // A function that explains nothing yet has a misfit near 1.
    const double size = sums[3 * k + 1] / sums[3 * k + 2] + misfit;
    square += misfit == 0 ? 0 : misfit / size / 2;
    sizes_[k] = size > 0 && std::isfinite(size) ? std::sqrt(size) : problem_.scale;
  }
  misfit_ = std::sqrt(square);
}

ByDepth Track::estimate() {
  const double allowance = std::max(work_ / 4, 4e9);
  return estimate_errors(context_, *family_, allowance / fresh_row_work(),
                         random_.child(kEstimate));
}

std::vector<double> Track::save() const {
  std::vector<double> state = {misfit_,           work_, problem_.scale, 1.0 * round_,
                               1.0 * least_rows_, gain_, sizes_[0],      sizes_[1]};
  family_->save(state);
  return state;
}

void Track::load(const double* state, int count) {
  StateReader reader(state, count);
  misfit_ = reader.real();
  work_ = reader.real();
  problem_.scale = reader.real();
  round_ = reader.integer(0, 1 << 30);
  least_rows_ = reader.integer(1, kMostRows);
  gain_ = reader.real();
  sizes_ = {reader.real(), reader.real()};
  family_->load(reader);
  reader.finish();
}

}  // namespace nvwf::structured
