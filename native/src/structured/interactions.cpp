#include "structured/interactions.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "host/walks.hpp"
#include "shared/geometry.hpp"

namespace nvwf::structured {
namespace {

constexpr int kMostPartners = 8;
constexpr std::size_t kMostAxes = 4;
// A pair stands out if its change is this many times that which a quarter of the axes reach.
constexpr double kOutstanding = 12;

using Point = std::vector<double>;
using Partners = std::vector<std::set<int>>;

// A formula's gradient at a point, and at that point moved along each axis.
class Slopes {
 public:
  Slopes(const Problem& problem, const HostFormula& gradient, bool interior, Random random)
      : problem_(problem),
        gradient_(gradient),
        block_(problem.dimension(), interior, false),
        base_(problem.dimension()),
        normal_(problem.dimension()) {
    found_ = interior ? sample_interior(problem.domain, random, base_.data())
                      : sample_boundary(problem.domain, random, 0.5, base_.data(), normal_.data(),
                                        &part_);
  }

  void link(Partners& partners) {
    const int d = problem_.dimension();
    // The last lane stays at the base.
    for (int first = 0; first < d && found_; first += kLanes - 1) {
      for (int lane = 0; lane < kLanes; ++lane) {
        block_.place(lane, (lane + 1 < kLanes ? moved(first + lane) : base_).data(), part_);
      }
      std::vector<Lanes> slopes = values(gradient_, block_);
      if (!block_.interior) {
        keep_tangential(slopes);
      }
      for (int lane = 0; lane + 1 < kLanes && first + lane < d; ++lane) {
        link_axis(first + lane, slopes, lane, partners);
      }
    }
  }

 private:
  // The base itself, if the move would leave the domain or its boundary.
  Point moved(int axis) const {
    if (axis >= problem_.dimension() || std::fabs(normal_[axis]) == 1) {
      return base_;
    }
    Point x = base_;
    x[axis] += std::copysign(1e-5 * problem_.half[axis], problem_.center[axis] - x[axis]);
    int part = part_;
    const bool stays = block_.interior ? distance(problem_.domain, x.data()) > 0
                                       : land(problem_.domain, x, &part) && part == part_;
    return stays ? x : base_;
  }

  void keep_tangential(std::vector<Lanes>& slopes) const {
    const Primitive p = primitive(problem_.domain, part_);
    const auto outward = [&](std::size_t i) -> Lanes {
      return p.kind == PrimitiveKind::kBox
                 ? normal_[i]
                 : (block_.variables[i] - p.center[i]) * (1 / (p.half[i] * p.half[i]));
    };
    Lanes across;
    Lanes square;
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      across += slopes[i] * outward(i);
      square += outward(i) * outward(i);
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      across[lane] /= square[lane];
    }
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      slopes[i] = slopes[i] - across * outward(i);
    }
  }

  static void link_axis(int axis, const std::vector<Lanes>& slopes, int lane, Partners& partners) {
    const int d = static_cast<int>(slopes.size());
    std::vector<double> changes(d);
    double size = 0;
    for (int i = 0; i < d; ++i) {
      changes[i] = i == axis ? 0 : std::fabs(slopes[i][lane] - slopes[i][kLanes - 1]);
      size += std::fabs(slopes[i][lane]) / d + changes[i];
    }
    if (!std::isfinite(size)) {
      return;
    }
    std::vector<double> sorted = changes;
    const auto usual = sorted.begin() + d / 4;
    std::nth_element(sorted.begin(), usual, sorted.end(), std::greater<>());
    const double least = std::max(kOutstanding * *usual, 1e-11 * size);
    if (std::count_if(sorted.begin(), usual, [&](double c) { return c > least; }) > kMostPartners) {
      return;
    }
    for (int i = 0; i < d; ++i) {
      if (changes[i] > least) {
        partners[std::min(i, axis)].insert(std::max(i, axis));
      }
    }
  }

  const Problem& problem_;
  const HostFormula& gradient_;
  Block block_;
  Point base_;
  Point normal_;
  int part_ = 0;
  bool found_ = false;
};

// Each term with one more axis, above its own, that interacts with all of them.
std::vector<Term> longer(const std::vector<Term>& terms, const Partners& partners) {
  std::vector<Term> found;
  for (const Term& term : terms) {
    for (const int axis : partners[term.back().first]) {
      if (std::all_of(term.begin(), term.end(),
                      [&](auto factor) { return partners[factor.first].count(axis) > 0; })) {
        found.push_back(term);
        found.back().emplace_back(axis, 1);
      }
    }
  }
  return found;
}

}  // namespace

std::vector<Term> find_interactions(const Context& context, int most, Random random) {
  const Problem& problem = context.problem;
  const int d = problem.dimension();
  Partners partners(d);  // of each axis, those above it
  // A box's face hides the slope across it, so the boundary takes two points.
  for (int k = 0; k < 3 && d <= most; ++k) {
    const Formulas& formulas = problem.formulas;
    if (const HostFormula* gradient = k == 0 ? formulas.source_gradient : formulas.value_gradient) {
      Slopes(problem, *gradient, k == 0, random.child(k)).link(partners);
    }
  }
  std::vector<Term> terms(d);
  for (int axis = 0; axis < d; ++axis) {
    terms[axis] = {{axis, 1}};
  }
  std::vector<Term> found;
  for (std::size_t axes = 2; axes <= kMostAxes; ++axes) {
    terms = longer(terms, partners);
    if (static_cast<int>(found.size() + terms.size()) > most) {
      break;
    }
    found.insert(found.end(), terms.begin(), terms.end());
  }
  return found;
}

}  // namespace nvwf::structured
