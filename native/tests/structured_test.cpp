#include <gtest/gtest.h>

#include <cmath>
#include <set>
#include <vector>

#include "host/walks.hpp"
#include "shared/geometry.hpp"
#include "structured/interactions.hpp"
#include "structured/track.hpp"
#include "test_blas.hpp"
#include "test_problem.hpp"

namespace nvwf::structured {
namespace {

constexpr int kD = 5;

double diffusion(const double* x) { return 2 + x[0]; }
double drift(const double* x, int i) { return 0.3 * i - x[(i + 1) % kD]; }
double source(const double* x) { return std::sin(3 * x[0] * x[1]) + x[2] * x[3] * x[4]; }

// A box with unequal sides, and every term that a row can have.
class Everything {
 public:
  Everything(FamilyKind kind, bool with_factor) {
    test_blas();
    const std::vector<double> half = {1, 0.5, 1, 0.8, 1};
    std::vector<double> numbers(kD, 0.1);
    numbers.insert(numbers.end(), half.begin(), half.end());
    owner_.set_domain({kD, 1, static_cast<int>(PrimitiveKind::kBox), 0, 0}, numbers);
    std::vector<Function> drifts;
    // Any smooth function will do as a factor inside.
    const auto factor = [](const double* x) { return 9 - square_norm(x, kD); };
    std::vector<Function> jet = {factor, constant(-2.0 * kD)};
    for (int i = 0; i < kD; ++i) {
      drifts.emplace_back([i](const double* x) { return drift(x, i); });
      jet.emplace_back([i](const double* x) { return -2 * x[i]; });
    }
    problem.domain = owner_.parts.shapes[0]->view();
    problem.formulas.coefficients = formula({diffusion, source});
    problem.formulas.drift = formula(drifts);
    problem.formulas.reaction = formula({[](const double* x) { return std::pow(x[kD], 3); },
                                         [](const double* x) { return 3 * x[kD] * x[kD]; }});
    problem.formulas.value = formula({[](const double* x) { return x[0] * x[1]; }});
    problem.formulas.factor = with_factor ? formula(jet) : nullptr;
    // Any rule will do: these times take in a rod's early and late forms.
    problem.cone = kind != FamilyKind::kProducts;
    if (kind != FamilyKind::kProducts) {
      problem.edge_times = {0.004, 0.03, 0.2};
      problem.edge_weights = {0.3, 0.1, 0.5, -0.2, 1, 2};
    }
    problem.level = 0.2;
    problem.center.assign(kD, 0.1);
    problem.half = half;
    for (int n = 0; n <= 20; ++n) {
      problem.recurrence.push_back(n == 0 ? 0 : n / std::sqrt(4.0 * n * n - 1));
    }
    track = std::make_unique<Track>(problem, kind, 1, 1, ranks_);
  }

  // A family of a few terms, with no parameter at zero.
  void grow() {
    Random random(2);
    Family& family = track->family();
    for (int round = 0; round < 3; ++round) {
      Rows rows(track->context(), family, 256, random.child(round), {1, 1});
      family.grow(rows, 1e-3, random);
      for (double& parameter : family.parameters) {
        parameter += 0.1 * random.normal();
      }
    }
  }

  Problem problem{};
  std::unique_ptr<Track> track;

 private:
  const HostFormula* formula(const std::vector<Function>& outputs) {
    owner_.set(Slot::kLoad, outputs, true);
    return owner_.parts.formulas[static_cast<int>(Slot::kLoad)];
  }

  TestProblem owner_{kD, Formulation::kDirect, Stencil::kFixed};
  SingleRank ranks_;
};

class EveryFamily : public testing::TestWithParam<std::tuple<FamilyKind, bool>> {};

// The plain reference: the equation by differences of u along the axes.
TEST_P(EveryFamily, ARowIsTheEquationsResidual) {
  Everything all(std::get<0>(GetParam()), std::get<1>(GetParam()));
  all.grow();
  const Context& context = all.track->context();
  Family& family = all.track->family();
  Block block(kD, true, true);
  draw(context, Random(3), block);
  family.evaluate(family.parameters.data(), block, 0);
  const auto u_at = [&](int axis, double by) {
    Block moved = block;
    moved.variables[axis] += by;
    moved.read(context.problem);
    family.evaluate(family.parameters.data(), moved, 0);
    return moved.u;
  };
  constexpr double kH = 1e-4;
  for (int lane = 0; lane < kLanes; ++lane) {
    double x[kD];
    for (int i = 0; i < kD; ++i) {
      x[i] = block.variables[i][lane];
    }
    const double u = block.u[lane];
    double residual = u * u * u - source(x);
    for (int i = 0; i < kD; ++i) {
      const double ahead = u_at(i, kH)[lane];
      const double behind = u_at(i, -kH)[lane];
      residual -= diffusion(x) * (ahead - 2 * u + behind) / (kH * kH) +
                  drift(x, i) * (ahead - behind) / (2 * kH);
    }
    EXPECT_NEAR(block.residual[lane], residual, 1e-4 * (1 + std::fabs(residual)));
  }
}

TEST_P(EveryFamily, TheJacobianMatchesDifferences) {
  Everything all(std::get<0>(GetParam()), std::get<1>(GetParam()));
  all.grow();
  Family& family = all.track->family();
  Rows rows(all.track->context(), family, 64, Random(4), {1, 2});
  const int n = rows.unknowns();
  std::vector<double> at = family.parameters;
  std::vector<double> jacobian(static_cast<std::size_t>(rows.size()) * n);
  std::vector<double> ahead(rows.size());
  std::vector<double> behind(rows.size());
  rows.evaluate(at.data(), ahead.data(), jacobian.data());
  constexpr double kStep = 1e-4;
  for (int k = n - 1; k >= 0; k -= 1 + n / 60) {
    at[k] += kStep;
    rows.evaluate(at.data(), ahead.data(), nullptr);
    at[k] -= 2 * kStep;
    rows.evaluate(at.data(), behind.data(), nullptr);
    at[k] += kStep;
    for (int row = 0; row < rows.size(); ++row) {
      const double slope = (ahead[row] - behind[row]) / (2 * kStep);
      ASSERT_NEAR(jacobian[row * n + k], slope, 1e-4 * (1 + std::fabs(slope))) << k << " of " << n;
    }
  }
}

TEST_P(EveryFamily, ADamagedStateIsRefused) {
  Everything all(std::get<0>(GetParam()), std::get<1>(GetParam()));
  all.grow();
  const std::vector<double> state = all.track->save();
  const int size = static_cast<int>(state.size());
  EXPECT_THROW(all.track->load(state.data(), size - 1), std::invalid_argument);
  std::vector<double> damaged = state;
  damaged[8] = 1e9;
  EXPECT_THROW(all.track->load(damaged.data(), size), std::invalid_argument);
  all.track->load(state.data(), size);
  EXPECT_EQ(all.track->save(), state);
}

INSTANTIATE_TEST_SUITE_P(Structured, EveryFamily,
                         testing::Combine(testing::Values(FamilyKind::kPolynomial,
                                                          FamilyKind::kNetwork,
                                                          FamilyKind::kProducts),
                                          testing::Bool()));

// Seeded graphs in a box and in a ball. Only the boundary values hold them, and those are given a
// term that is zero on the boundary.
TEST(Interactions, AreThoseOfTheBoundaryValues) {
  constexpr int kMany = 60;
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    std::set<Term> pairs;
    for (int i = 0; i < kMany / 2; ++i) {
      pairs.insert({{i, 1}, {kMany / 2 + static_cast<int>(random.bits() % (kMany / 2)), 1}});
    }
    const bool box = seed % 2 == 0;
    TestProblem owner(kMany, Formulation::kDirect, Stencil::kFixed);
    if (box) {
      std::vector<double> numbers(kMany, 0);
      numbers.resize(2 * std::size_t{kMany}, 1);
      owner.set_domain({kMany, 1, static_cast<int>(PrimitiveKind::kBox), 0, 0}, numbers);
    }
    std::vector<Function> gradient;
    gradient.reserve(kMany);
    for (int i = 0; i < kMany; ++i) {
      gradient.emplace_back([&pairs, box, i](const double* x) {
        const double normal = box ? std::trunc(x[i]) : x[i];
        double slope = 40 * normal * std::sin(x[1] + x[2]);
        for (const Term& pair : pairs) {
          slope += pair[0].first == i ? x[pair[1].first] : 0;
          slope += pair[1].first == i ? x[pair[0].first] : 0;
        }
        return slope;
      });
    }
    owner.set(Slot::kLoad, gradient, true);
    Problem problem{};
    problem.domain = owner.parts.shapes[0]->view();
    problem.formulas.value_gradient = owner.parts.formulas[static_cast<int>(Slot::kLoad)];
    problem.center.assign(kMany, 0);
    problem.half.assign(kMany, 1);
    cpu::Pool pool(1);
    SingleRank ranks;
    const std::vector<Term> found = find_interactions({problem, pool, ranks, 1, 1, 1}, 999, random);
    EXPECT_EQ(std::set<Term>(found.begin(), found.end()), pairs) << seed;
  }
}

TEST(Walks, LeaveABallInTheKnownTime) {
  constexpr int kMany = 40;
  const TestProblem ball(kMany, Formulation::kDirect, Stencil::kFixed);
  const Geometry& g = ball.parts.shapes[0]->view();
  Random random(5);
  Mean ratio;
  Mean radius;
  for (int k = 0; k < 2000; ++k) {
    std::vector<double> x(kMany);
    std::vector<double> visited(kMany);
    ASSERT_TRUE(sample_deep(g, random, x.data()));
    const double square = square_norm(x.data(), kMany);
    radius.add(std::sqrt(square));
    int part = -1;
    ratio.add(walk_out(g, random.child(k), x.data(), visited.data(), &part) * 2 * kMany /
              (1 - square));
    ASSERT_NEAR(square_norm(x.data(), kMany), 1, 1e-14);
    ASSERT_GT(distance(g, visited.data()), 0);
  }
  EXPECT_NEAR(ratio.value(), 1, 0.1);
  EXPECT_NEAR(radius.value(), 0.5 * kMany / (kMany + 1), 0.02);
}

}  // namespace
}  // namespace nvwf::structured
