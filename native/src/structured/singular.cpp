// SingularFunctions.java says what these are, and gives their values as formulas.
#include "structured/singular.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace nvwf::structured {
namespace {

// erf(z) is within 1e-7 of the tanh of the odd polynomial with these coefficients.
constexpr std::array kErf = {1.128379693636263,     0.1027654656048003,  -1.843165213333929e-4,
                             -6.258300775410671e-4, 8.97599674716501e-5, -5.992745701516189e-6,
                             1.590221971089673e-7};
constexpr double kErfIsOne = 4.6;
// Up to this time over the half side squared, heat from one face has not reached the other.
constexpr double kEarly = 0.07;
constexpr int kModes = 5;

// A function of one coordinate, and its first two derivatives.
struct Curve {
  double value;
  double slope;
  double bend;
};

// erf(z) - 1, with derivatives in z.
Curve cooled(double z) {
  if (z > kErfIsOne) {
    return {0, 0, 0};
  }
  const double square = z * z;
  double p = 0;
  double slope = 0;
  double bend = 0;
  for (int k = static_cast<int>(kErf.size()) - 1; k >= 0; --k) {
    p = p * square + kErf[k];
    slope = slope * square + (2 * k + 1) * kErf[k];
    bend = k > 0 ? bend * square + (2 * k + 1) * 2 * k * kErf[k] : bend * z;
  }
  const double lack = 2 / (1 + std::exp(2 * p * z));
  const double rate = lack * (2 - lack);
  return {-lack, rate * slope, rate * (bend - 2 * (1 - lack) * slope * slope)};
}

// The temperature of a rod that began at 1 and has both ends at 0.
class Rod {
 public:
  // `offset` is from the rod's middle.
  void place(double offset, double half) {
    offset_ = offset;
    half_ = half;
    const double angle = kPi / 2 * offset / half;
    cosines_[0] = std::cos(angle);
    sines_[0] = std::sin(angle);
    const double cosine = 2 * cosines_[0] * cosines_[0] - 1;
    const double sine = 2 * sines_[0] * cosines_[0];
    for (int n = 1; n < kModes; ++n) {
      cosines_[n] = cosines_[n - 1] * cosine - sines_[n - 1] * sine;
      sines_[n] = sines_[n - 1] * cosine + cosines_[n - 1] * sine;
    }
  }

  // `rate` is one over twice the root of the time.
  Curve early(double rate) const {
    const Curve low = cooled(rate * (half_ + offset_));
    const Curve high = cooled(rate * (half_ - offset_));
    return {1 + low.value + high.value, rate * (low.slope - high.slope),
            rate * rate * (low.bend + high.bend)};
  }

  Curve late(double time) const {
    const double lowest = kPi / 2 / half_;
    double decay = std::exp(-lowest * lowest * time);
    const double eighth = decay * decay * decay * decay * decay * decay * decay * decay;
    double next = eighth;
    Curve sum = {0, 0, 0};
    for (int n = 0; n < kModes; ++n, decay *= next, next *= eighth) {
      const double wave = (2 * n + 1) * lowest;
      const double amount = (n % 2 == 0 ? 4 : -4) / (kPi * (2 * n + 1)) * decay;
      sum.value += amount * cosines_[n];
      sum.slope -= amount * wave * sines_[n];
      sum.bend -= amount * wave * wave * cosines_[n];
    }
    return sum;
  }

 private:
  double offset_ = 0;
  double half_ = 1;
  std::array<double, kModes> cosines_ = {};
  std::array<double, kModes> sines_ = {};
};

void fill_cone(const Problem& problem, const Block& block, Singular& cone) {
  const int d = problem.dimension();
  Lanes square;
  for (int i = 0; i < d; ++i) {
    cone.slope.first[i] = block.variables[i] - problem.center[i];
    square += cone.slope.first[i] * cone.slope.first[i];
  }
  Lanes inverse;
  for (int lane = 0; lane < kLanes; ++lane) {
    cone.value[lane] = std::sqrt(square[lane]);
    inverse[lane] = square[lane] > 0 ? 1 / cone.value[lane] : 0;
  }
  cone.laplacian = (d - 1) * inverse;
  for (Lanes& slope : cone.slope.first) {
    slope = slope * inverse;
  }
}

void fill_edges(const Problem& problem, const Block& block, int lane, Singular* edges) {
  const int d = problem.dimension();
  const int count = problem.edge_functions();
  std::vector<Rod> rods(d);
  double room = kFar;
  for (int i = 0; i < d; ++i) {
    const double offset = block.variables[i][lane] - problem.center[i];
    rods[i].place(offset, problem.half[i]);
    room = std::min(room, problem.half[i] - std::fabs(offset));
  }
  std::vector<Curve> curves(d);
  std::vector<double> after(d + 1, 1.0);
  for (std::size_t node = 0; node < problem.edge_times.size(); ++node) {
    const double time = problem.edge_times[node];
    const double rate = 0.5 / std::sqrt(time);
    const double* weights = &problem.edge_weights[node * count];
    if (rate * room > kErfIsOne) {
      for (int k = 0; k < count; ++k) {
        edges[k].value[lane] += weights[k];
      }
      continue;
    }
    for (int i = d - 1; i >= 0; --i) {
      curves[i] = time < kEarly * problem.half[i] * problem.half[i] ? rods[i].early(rate)
                                                                    : rods[i].late(time);
      after[i] = after[i + 1] * curves[i].value;
    }
    double before = 1;
    double laplacian = 0;
    for (int i = 0; i < d; ++i) {
      const double others = before * after[i + 1];
      laplacian += others * curves[i].bend;
      for (int k = 0; k < count && curves[i].slope != 0; ++k) {
        edges[k].slope.first[i][lane] += weights[k] * others * curves[i].slope;
      }
      before *= curves[i].value;
    }
    for (int k = 0; k < count; ++k) {
      edges[k].value[lane] += weights[k] * after[0];
      edges[k].laplacian[lane] += weights[k] * laplacian;
    }
  }
}

}  // namespace

std::vector<Singular> singular_functions(const Problem& problem, const Block& block) {
  std::vector<Singular> functions(problem.singular_count());
  for (Singular& function : functions) {
    function.slope.first.resize(problem.dimension());
  }
  if (problem.cone) {
    fill_cone(problem, block, functions[0]);
  }
  // The edge functions vanish on the boundary.
  for (int lane = 0; lane < kLanes && block.interior && problem.edge_functions() > 0; ++lane) {
    fill_edges(problem, block, lane, &functions[problem.cone ? 1 : 0]);
  }
  return functions;
}

double singular_work(const Problem& problem) {
  return problem.dimension() *
         (problem.singular_count() + 10.0 * static_cast<double>(problem.edge_times.size()));
}

}  // namespace nvwf::structured
