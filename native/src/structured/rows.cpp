#include "structured/rows.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "host/walks.hpp"
#include "shared/geometry.hpp"

namespace nvwf::structured {

namespace {

// How many standard deviations a point may move into the tails.
constexpr double kTail = 4;

// In high dimension a sum over the coordinates is nearly Gaussian, and a network that never saw its
// tails makes most of its error there. This moves x within a part, and keeps its surface.
void push_out(const Primitive& p, const WeightLists& directions, Random& random,
              std::vector<double>& x) {
  const int d = static_cast<int>(x.size());
  std::vector<double> along(d);
  for (int k = 0; k < 2 && !directions.empty(); ++k) {
    const std::vector<double>& direction = directions[random.bits() % directions.size()];
    const double share = random.normal();
    for (int i = 0; i < d; ++i) {
      along[i] += share * direction[i];
    }
  }
  const double length =
      std::sqrt(std::inner_product(along.begin(), along.end(), along.begin(), 0.0));
  const double shift = length > 0 ? kTail * random.uniform() / length : 0;
  const double swell = std::expm1(kTail * (2 * random.uniform() - 1) / std::sqrt(d));
  double before = 0;
  double after = 0;
  for (int i = 0; i < d; ++i) {
    double t = (x[i] - p.center[i]) / p.half[i];
    before += t * t;
    if (p.kind == PrimitiveKind::kEllipsoid) {
      t += shift * along[i] / std::sqrt(d);
    } else if (std::fabs(t) < 1 - 1e-9) {
      const double a = std::tanh(0.87 * shift * along[i]);
      t = t * (1 + swell) / (1 + swell * std::fabs(t));
      t = (t + a) / (1 + a * t);
    }
    after += t * t;
    along[i] = t;
  }
  const double scale = p.kind == PrimitiveKind::kEllipsoid ? std::sqrt(before / after) : 1;
  for (int i = 0; i < d; ++i) {
    const bool on_face = p.kind == PrimitiveKind::kBox && std::fabs(along[i]) >= 1 - 1e-9;
    x[i] = on_face ? x[i] : p.center[i] + p.half[i] * scale * along[i];
  }
}

// The same, unless that would leave the domain or its boundary.
void push_into_tails(const Geometry& g, bool interior, int part, const WeightLists& directions,
                     Random& random, std::vector<double>& x) {
  std::vector<double> moved = x;
  push_out(primitive(g, part), directions, random, moved);
  int landed = part;
  if (interior ? distance(g, moved.data()) > 0
               : std::fabs(distance(g, moved.data())) <= g.slack && land(g, moved, &landed) &&
                     landed == part) {
    x = moved;
  }
}

// A path gathers little of the residual near the boundary, or near a centre.
double interior_weight(const Context& context, const double* x) {
  const Geometry& domain = context.problem.domain;
  const double rim = std::clamp(distance(domain, x) / context.depth, 0.0, 1.0);
  const double middle = std::min(2 * from_centre(domain, x) / context.radius, 1.0);
  return context.exit_time * std::sqrt(rim) * middle;
}

}  // namespace

double from_centre(const Geometry& g, const double* x) {
  double least = kFar;
  for (int part = 0; part < g.parts; ++part) {
    const double* center = primitive(g, part).center;
    double square = 0;
    for (int i = 0; i < g.dimension; ++i) {
      square += (x[i] - center[i]) * (x[i] - center[i]);
    }
    least = std::min(least, square);
  }
  return std::sqrt(least);
}

void draw(const Context& context, Random random, Block& block, Lanes* normals,
          const WeightLists* tails) {
  const Geometry& domain = context.problem.domain;
  const int d = domain.dimension;
  std::vector<double> x(d);
  std::vector<double> normal(d);
  for (int lane = 0; lane < kLanes; ++lane) {
    int part = 0;
    const bool found = !block.interior
                           ? sample_boundary(domain, random, 0.5, x.data(), normal.data(), &part)
                       : block.deep ? sample_deep(domain, random, x.data())
                                    : sample_interior(domain, random, x.data());
    if (!found) {
      throw std::runtime_error("no point of the domain was found");
    }
    if (!block.interior && block.deep) {
      deepen_on_face(domain, part, normal.data(), random.uniform(), x.data());
    }
    if (tails != nullptr && lane % 4 == 0) {
      push_into_tails(domain, block.interior, part, *tails, random, x);
    }
    block.weight[lane] = block.interior ? interior_weight(context, x.data()) : 1;
    block.place(lane, x.data(), part);
    for (int i = 0; i < d && normals != nullptr; ++i) {
      normals[i][lane] = normal[i];
    }
  }
  block.read(context.problem);
}

Rows::Rows(const Context& context, Family& family, int count, Random random, ByDepth emphasis,
           bool tails)
    : context_(context), family_(family) {
  constexpr int kGroup = 4 * kLanes;
  count_ = (count + kGroup - 1) / kGroup * kGroup;
  const bool vanishes = context.problem.formulas.factor != nullptr;
  const RowRange own =
      RowRange{0, count_ / kLanes}.share(context.ranks.rank(), context.ranks.size());
  for (int id = own.begin; id < own.end; ++id) {
    blocks_.emplace_back(context.problem.dimension(), vanishes || id % 4 < 2, id % 2 == 1);
  }
  const double share = std::sqrt(2.0 / count_);
  const WeightLists directions = family.directions();
  context.pool.run(own.size(), [&](int index) {
    Block& block = blocks_[index];
    draw(context, random.child(own.begin + index), block, nullptr, tails ? &directions : nullptr);
    block.weight = block.weight * (share * emphasis[block.deep ? 1 : 0]);
  });
}

void Rows::temper(double most) {
  const double limit = most * std::sqrt(2.0 / count_);
  for (Block& block : blocks_) {
    for (int lane = 0; lane < kLanes; ++lane) {
      block.weight[lane] /=
          std::sqrt(1 + std::pow(block.weight[lane] * block.rhs[lane] / limit, 2));
    }
  }
}

void Rows::remember() {
  for (Block& block : blocks_) {
    block.remembers = true;
  }
}

void Rows::evaluate(const double* parameters, double* residual, double* jacobian) {
  each_at(parameters, [&](const Block& block, int task, int index) {
    const std::size_t first = static_cast<std::size_t>(index) * kLanes;
    const Lanes weighted = block.weight * block.residual;
    std::copy_n(weighted.at, kLanes, residual + first);
    if (jacobian != nullptr) {
      family_.differentiate(parameters, block, task, jacobian + first * unknowns());
    }
  });
}

double Rows::loss(const std::vector<double>& residual) const {
  double sum = std::inner_product(residual.begin(), residual.end(), residual.begin(), 0.0);
  context_.ranks.sum(&sum, 1);
  return sum;
}

}  // namespace nvwf::structured
