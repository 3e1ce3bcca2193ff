#include "structured/walks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "host/walks.hpp"
#include "shared/geometry.hpp"

namespace nvwf::structured {
namespace {

using Point = std::vector<double>;

struct Walk {
  Point x;
  Random random{0};
  int index = -1;  // or -1 while the lane is idle
  int steps = 0;
  int part = 0;
  double near = 0;
  double discount = 1;
  double last_time = 0;  // of the step that led here
  double error = 0;
  double time = 0;
};

struct Ending {
  double error;
  double time;
  int steps;
};

// One thread's walks, a block of them at a time.
class Walker {
 public:
  Walker(const Context& context, Family& family, int task, double longest_time)
      : problem_(context.problem),
        family_(family),
        task_(task),
        longest_time_(longest_time),
        radius_(least_radius(problem_.domain)),
        inside_(problem_.dimension(), true, true),
        ends_(problem_.dimension(), false, true) {
    inside_.checks = true;
  }

  // Walk k leaves from starts[k / each].
  void run(const std::vector<Point>& starts, int each, RowRange own, Random random, Ending* out) {
    out_ = out;
    for (int next = own.begin, active = own.size(); active > 0;) {
      for (int lane = 0; lane < kLanes; ++lane) {
        Walk& walk = walks_[lane];
        if (walk.index < 0 && next < own.end) {
          walk = {starts[next / each], random.child(next), next};
          walk.near = kNear * distance(problem_.domain, walk.x.data());
          ++next;
        }
        inside_.place(lane, (walk.index < 0 ? starts[0] : walk.x).data(), 0);
      }
      inside_.read(problem_);
      family_.evaluate(family_.parameters.data(), inside_, task_);
      for (int lane = 0; lane < kLanes; ++lane) {
        if (walks_[lane].index >= 0 && !advance(lane)) {
          walks_[lane].index = -1;
          --active;
        }
      }
    }
    settle();
  }

 private:
  // Takes a step, and sums the residual by the trapezoid rule. False once the walk has ended.
  bool advance(int lane) {
    Walk& walk = walks_[lane];
    const Geometry& g = problem_.domain;
    const int d = g.dimension;
    const double room = std::max(distance(g, walk.x.data()), walk.near);
    const double diffusion = inside_.diffusion[lane];
    const double decay = inside_.reaction_slope[lane];
    double speed = 0;
    for (const Lanes& drift : inside_.drift) {
      speed += drift[lane] * drift[lane];
    }
    // The first steps are short: the start's own residual is common to all of its walks.
    const double longest = std::clamp(walk.time / 2, longest_time_ / 64, longest_time_);
    // The residual may be singular at a centre, as it is for a cone.
    const double stride = kStride * std::max(from_centre(g, walk.x.data()), 1e-3 * walk.near);
    const double free = std::min(step_time(g, radius_, room), stride * stride / d);
    const double time = std::min(
        {free / diffusion, longest, 0.1 / std::fabs(decay), kStride * room / std::sqrt(speed)});
    walk.error -= walk.discount * inside_.residual[lane] * (walk.last_time + time) / 2;
    walk.time += walk.discount * time;
    walk.discount *= std::exp(-decay * time);
    walk.last_time = time;

    before_ = walk.x;
    take_step(diffusion * time, walk.random, walk.x);
    for (int i = 0; i < d && speed > 0; ++i) {
      walk.x[i] += inside_.drift[i][lane] * time;
    }
    const double left = distance(g, walk.x.data());
    if (left < walk.near && land(g, walk.x, &walk.part)) {
      walk.error -= walk.discount * inside_.residual[lane] * time / 2;
      ended_.push_back(walk);
      if (ended_.size() == kLanes) {
        settle();
      }
      return false;
    }
    if (!(left > 0)) {
      walk.x = before_;
    }
    out_[walk.index] = {walk.error, walk.time, walk.steps};
    return ++walk.steps < kMostSteps && walk.discount > 1e-3;
  }

  // Adds the boundary mismatch to the walks that have landed.
  void settle() {
    if (ended_.empty()) {
      return;
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      const Walk& walk = ended_[lane % ended_.size()];
      ends_.place(lane, walk.x.data(), walk.part);
    }
    ends_.read(problem_);
    family_.evaluate(family_.parameters.data(), ends_, task_);
    for (std::size_t k = 0; k < ended_.size(); ++k) {
      const Walk& walk = ended_[k];
      out_[walk.index] = {walk.error - walk.discount * ends_.residual[static_cast<int>(k)],
                          walk.time, walk.steps};
    }
    ended_.clear();
  }

  const Problem& problem_;
  Family& family_;
  int task_;
  double longest_time_;
  double radius_;
  Block inside_;
  Block ends_;
  std::array<Walk, kLanes> walks_;
  std::vector<Walk> ended_;
  Point before_;
  Ending* out_ = nullptr;
};

std::vector<Ending> walk_from(const Context& context, Family& family,
                              const std::vector<Point>& starts, int each, double longest_time,
                              Random random) {
  const int count = static_cast<int>(starts.size()) * each;
  std::vector<Ending> endings(count);
  const int threads = context.pool.threads();
  context.pool.run(threads, [&](int task) {
    Walker(context, family, task, longest_time)
        .run(starts, each, RowRange{0, count}.share(task, threads), random, endings.data());
  });
  return endings;
}

// Points from which to pick the walks' starts. Most of an error may lie at a few of them.
class Candidates {
 public:
  Candidates(const Context& context, Family& family, bool deep, int blocks, Random random)
      : dimension_(context.problem.dimension()), blocks_(blocks, Block(dimension_, true, deep)) {
    const int threads = context.pool.threads();
    context.pool.run(threads, [&](int task) {
      for (int k = task; k < blocks; k += threads) {
        draw(context, random.child(k), blocks_[k]);
        family.evaluate(family.parameters.data(), blocks_[k], task);
      }
    });
    double misfit = 0;
    for (Block& block : blocks_) {
      block.residual = block.residual * block.weight;
      mean_square += (block.u * block.u).sum() / size();
      misfit += (block.residual * block.residual).sum() / size();
    }
    const auto share = [](double value, double mean) {
      return mean > 0 ? value * value / mean : 1;
    };
    for (const Block& block : blocks_) {
      for (int lane = 0; lane < kLanes; ++lane) {
        densities_.push_back(
            (1 + share(block.u[lane], mean_square) + share(block.residual[lane], misfit)) / 3);
      }
    }
  }

  // Evenly spaced in the cumulative density.
  std::vector<int> pick(int count, double offset) const {
    std::vector<int> picks;
    double passed = densities_[0];
    for (int k = 0, at = 0; k < count; ++k) {
      while (at + 1 < size() && passed < (k + offset) * size() / count) {
        passed += densities_[++at];
      }
      picks.push_back(at);
    }
    return picks;
  }

  Point point(int k) const {
    Point x(dimension_);
    for (int i = 0; i < dimension_; ++i) {
      x[i] = blocks_[k / kLanes].variables[i][k % kLanes];
    }
    return x;
  }
  double u(int k) const { return blocks_[k / kLanes].u[k % kLanes]; }
  double density(int k) const { return densities_[k]; }
  int size() const { return static_cast<int>(blocks_.size()) * kLanes; }

  double mean_square = 0;  // of u

 private:
  int dimension_;
  std::vector<Block> blocks_;
  std::vector<double> densities_;
};

double estimate_error(const Context& context, Family& family, bool deep, double most_steps,
                      Random random) {
  constexpr int kBatches = 6;
  const int effort = std::clamp(1024 / context.problem.dimension(), 1, 4);
  const int count = 32 * effort;
  const int blocks = std::clamp((1 << 18) / context.problem.dimension(), 64, 512);
  const Candidates candidates(context, family, deep, blocks, random.child(0));
  double square = 0;
  double noise = 0;
  double overlap = 0;  // the mean of u times the error
  double steps = 0;
  // Paths from the interior are longer, and noisier.
  for (int batch = 1, each = deep ? 8 : 4; batch <= kBatches; ++batch, each += each / 2) {
    const std::vector<int> picks = candidates.pick(count, random.uniform());
    std::vector<Point> starts;
    starts.reserve(count);
    for (const int k : picks) {
      starts.push_back(candidates.point(k));
    }
    const std::vector<Ending> endings =
        walk_from(context, family, starts, each, context.exit_time / 16, random.child(batch));
    std::array<double, 3> means = {};
    for (int start = 0; start < count; ++start) {
      // Products of independent walks from one start have the squared error as their mean.
      double sum = 0;
      double products = 0;
      for (int k = start * each; k < (start + 1) * each; ++k) {
        products += 2 * sum * endings[k].error / (each * (each - 1));
        sum += endings[k].error;
        steps += endings[k].steps;
      }
      const double density = candidates.density(picks[start]);
      means[0] += products / density / count;
      means[1] += std::pow(products / density / count, 2);
      means[2] += candidates.u(picks[start]) * sum / each / density / count;
    }
    // Batches count by their numbers of pairs, which about double each time.
    const double share = batch == 1 ? 1 : 0.6;
    square += share * (means[0] - square);
    overlap += share * (means[2] - overlap);
    noise = std::sqrt(std::pow((1 - share) * noise, 2) + share * share * means[1]);
    if (!(square < 2.5 * noise) || 2 * steps > most_steps) {
      break;
    }
  }
  square = std::isnan(square) ? square : std::max(square, noise);
  // The solution's own size is that of u plus the error, which sampling may all but cancel.
  const double size = candidates.mean_square + square;
  return square == 0 ? 0 : std::sqrt(square / std::max(size + 2 * overlap, 0.01 * size));
}

}  // namespace

void survey(Context& context, Family& family, Random random) {
  constexpr int kStarts = 4 * kLanes;
  const Geometry& domain = context.problem.domain;
  std::vector<Point> starts(kStarts, Point(domain.dimension));
  context.depth = 0;
  context.radius = 0;
  for (Point& x : starts) {
    if (!sample_deep(domain, random, x.data())) {
      throw std::runtime_error("no point of the domain was found");
    }
    context.depth += distance(domain, x.data()) / kStarts;
    context.radius += from_centre(domain, x.data()) / kStarts;
  }
  const double unlimited = std::numeric_limits<double>::infinity();
  const std::vector<Ending> endings = walk_from(context, family, starts, 1, unlimited, random);
  context.exit_time = 0;
  for (const Ending& ending : endings) {
    context.exit_time += ending.time / kStarts;
  }
}

ByDepth estimate_errors(const Context& context, Family& family, double most_steps, Random random) {
  return {estimate_error(context, family, false, most_steps, random.child(0)),
          estimate_error(context, family, true, most_steps, random.child(1))};
}

}  // namespace nvwf::structured
