// The trainers' gradients against finite differences of their losses, on every path.
#include <gtest/gtest.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>
#include <utility>
#include <vector>

#include "cpu/adam_trainer.hpp"
#include "cpu/newton_trainer.hpp"
#include "reference/network.hpp"
#include "reference/network_case.hpp"
#include "test_blas.hpp"
#include "test_problem.hpp"

namespace nvwf::cpu {
namespace {

constexpr int kRows = 24;
constexpr double kRadialScale = 1.5;

// -Laplacian U + U^3 = 1 + x on the unit disk, with whatever else the formulation has.
void set_nonlinear(TestProblem& test, Formulation formulation) {
  test.parts.sampling.interior_rows = kRows;
  test.parts.sampling.h_exponent = 1.5;
  test.set(Slot::kLoad,
           {[](const double* x) { return std::pow(x[2], 3) - 1 - x[0]; },
            [](const double* x) { return 3 * x[2] * x[2]; }},
           true);
  if (formulation == Formulation::kDirect) {
    test.parts.sampling.boundary_rows = kRows;
    test.parts.sampling.has_flux = 1;
    test.parts.sampling.normal_step = 0.05;
    test.set(Slot::kCondition, {constant(2), [](const double* x) { return x[1]; }, constant(1)});
  } else {
    test.set(Slot::kFactor, {[](const double* x) { return 1 - square_norm(x, 2); }});
  }
  if (formulation == Formulation::kFlux) {
    test.set(Slot::kFluxFactor, {constant(2)});
  }
}

double plain_loss(const Problem& problem, const reference::Network& network) {
  double loss = 0;
  for (const RowClass kind : {RowClass::kInterior, RowClass::kBoundary}) {
    if (problem.spec().rows[static_cast<int>(kind)] > 0) {
      Rows rows(problem, kind, kRows);
      close_with(problem, rows, 0, kRows, [&](const double* x) {
        std::vector<double> inputs = {x[0], x[1], kRadialScale * square_norm(x, 2) - 1};
        inputs.resize(problem.spec().inputs());
        return network.value(inputs);
      });
      loss += rows.close();
    }
  }
  return loss;
}

std::vector<double> difference_gradient(const Problem& problem, reference::Network network) {
  std::vector<double> gradient;
  for (double& parameter : network.parameters) {
    const double kept = parameter;
    parameter = kept + 1e-6;
    const double ahead = plain_loss(problem, network);
    parameter = kept - 1e-6;
    gradient.push_back((ahead - plain_loss(problem, network)) / 2e-6);
    parameter = kept;
  }
  return gradient;
}

double relative_distance(const std::vector<double>& found, const std::vector<double>& wanted) {
  double error = 0;
  for (std::size_t k = 0; k < wanted.size(); ++k) {
    error += std::pow(found[k] - wanted[k], 2);
  }
  return std::sqrt(error / square_norm(wanted.data(), static_cast<int>(wanted.size())));
}

TEST(AdamTrainer, HasTheGradientOfItsLoss) {
  for (const auto& [formulation, inputs] : {std::pair{Formulation::kFictitious, 2},
                                            {Formulation::kFlux, 2},
                                            {Formulation::kDirect, 2},
                                            {Formulation::kFlux, 3},
                                            {Formulation::kDirect, 3}}) {
    TestProblem test(2, formulation, Stencil::kFrame);
    set_nonlinear(test, formulation);
    test.parts.sampling.radial_scale = inputs == 3 ? kRadialScale : 0;
    test.parts.sampling.halves = 2;
    test.parts.sampling.variance_weight = 0.25;
    const Problem& problem = test.build();
    const NetworkShape shape = reference::make_shape(Kind::kTanh, inputs, {4, 3}, 0);
    const std::vector<float> start = reference::random_parameters(shape, 1);
    const reference::Network network(shape, start);
    const std::vector<double> wanted = difference_gradient(problem, network);

    for (const Isa isa : available_isas()) {
      for (const int threads : {1, 3}) {
        SingleRank alone;
        AdamTrainer trainer(problem, shape, threads, false, alone, isa);
        trainer.load(start.data(), nullptr);
        trainer.step(0, {0, 0, 0, 1}, 1);  // With beta1 = 0 the first moment is the gradient.
        std::vector<float> parameters(start.size());
        std::vector<float> moments(2 * start.size());
        trainer.store(parameters.data(), moments.data());
        EXPECT_LT(relative_distance({moments.begin(), moments.end()}, wanted), 2e-3);
        EXPECT_NEAR(trainer.read().loss / plain_loss(problem, network), 1, 1e-3);
      }
    }
  }
}

enum class Slow { kNobody, kCaller, kWorkers };

// The parameters after a few steps, and then the loss.
std::vector<double> trained(int threads, Slow slow) {
  TestProblem test(2, Formulation::kDirect, Stencil::kFrame);
  set_nonlinear(test, Formulation::kDirect);
  test.parts.sampling.interior_rows = 1500;
  test.set(Slot::kFactor, {[slow, caller = std::this_thread::get_id()](const double* /*x*/) {
             thread_local int calls = 0;
             const Slow self =
                 std::this_thread::get_id() == caller ? Slow::kCaller : Slow::kWorkers;
             if (self == slow && ++calls % 256 == 0) {
               std::this_thread::sleep_for(std::chrono::milliseconds(1));
             }
             return 1.0;
           }});
  const NetworkShape shape = reference::make_shape(Kind::kTanh, 2, {9, 7}, 0);
  std::vector<float> parameters = reference::random_parameters(shape, 1);
  SingleRank alone;
  AdamTrainer trainer(test.build(), shape, threads, false, alone, best_isa());
  trainer.load(parameters.data(), nullptr);
  for (int step = 0; step < 4; ++step) {
    trainer.step(step, {0.01F, 0.9F, 0.99F, 1e-8F}, 1);
  }
  trainer.store(parameters.data(), nullptr);
  std::vector<double> outcome(parameters.begin(), parameters.end());
  outcome.push_back(trainer.read().loss);
  return outcome;
}

TEST(AdamTrainer, HasTheSameBitsWhicheverThreadFallsBehind) {
  for (const int threads : {2, 3}) {
    const std::vector<double> even = trained(threads, Slow::kNobody);
    EXPECT_EQ(trained(threads, Slow::kCaller), even);
    EXPECT_EQ(trained(threads, Slow::kWorkers), even);
    EXPECT_LT(relative_distance(even, trained(1, Slow::kNobody)), 1e-5);
  }
}

TEST(NewtonRows, HaveTheJacobianOfTheirResiduals) {
  test_blas();
  TestProblem test(2, Formulation::kDirect, Stencil::kFixed);
  set_nonlinear(test, Formulation::kDirect);
  test.set(Slot::kFeatures, {[](const double* x) { return std::sin(3 * x[0]); }});
  test.parts.sampling.radial_scale = kRadialScale;
  const Problem& problem = test.build();
  for (const Isa isa : available_isas()) {
    for (const int width : {3, 8, 9, 17}) {
      const NetworkShape shape = reference::make_shape(Kind::kTanh, 3, {width, width}, width % 2);
      const std::vector<float> start = reference::random_parameters(shape, 2);
      std::vector<double> unknowns(start.begin(), start.end());
      unknowns.push_back(0);
      Pool pool(2);
      SingleRank alone;
      NewtonRows rows(problem, shape, pool, alone, isa);
      rows.choose(0, unknowns.data(), 1);
      ASSERT_EQ(rows.size(), 2 * kRows);
      std::vector<double> residual(rows.size());
      std::vector<double> jacobian(unknowns.size() * rows.size());
      rows.evaluate(unknowns.data(), residual.data(), jacobian.data());
      EXPECT_NEAR(square_norm(residual.data(), rows.size()) / plain_loss(problem, {shape, start}),
                  1, 1e-9);

      std::vector<double> wanted(jacobian.size());
      for (std::size_t k = 0; k < unknowns.size(); ++k) {
        for (const double side : {-1, 1}) {
          std::vector<double> moved = unknowns;
          moved[k] += side * 1e-4;
          rows.evaluate(moved.data(), residual.data(), nullptr);
          for (std::size_t row = 0; row < residual.size(); ++row) {
            wanted[row * unknowns.size() + k] += side * residual[row] / 2e-4;
          }
        }
      }
      EXPECT_LT(relative_distance(jacobian, wanted), 1e-6) << isa_name(isa) << " " << width;
    }
  }
}

TEST(NormalEquations, GiveTheDampedLeastSquaresSolution) {
  test_blas();
  for (const int n : {1, 127, 128, 129, 270}) {
    for (const int threads : {1, 2, 5}) {
      const int count = n + 3;
      Random random(n);
      std::vector<double> jacobian(static_cast<std::size_t>(count) * n);
      std::vector<double> residual(count);
      std::generate(jacobian.begin(), jacobian.end(), [&] { return random.normal(); });
      std::generate(residual.begin(), residual.end(), [&] { return random.normal(); });
      Pool pool(threads);
      SingleRank alone;
      NormalEquations equations(n, pool, alone);
      equations.form(jacobian.data(), count);
      EXPECT_FALSE(equations.factor(-1e6));
      ASSERT_TRUE(equations.factor(0.5));
      std::vector<double> change(n);
      equations.improve(residual, change);
      equations.predict(change, residual);
      for (int k = 0; k < n; ++k) {
        double slope = 0.5 * change[k];
        for (int row = 0; row < count; ++row) {
          slope += jacobian[row * n + k] * residual[row];
        }
        ASSERT_NEAR(slope, 0, 1e-10) << n << " " << threads;
      }
    }
  }
}

TEST(NewtonTrainer, LowersTheLossAndGoesOnFromItsStateAlone) {
  test_blas();
  TestProblem test(2, Formulation::kFictitious, Stencil::kFixed);
  set_nonlinear(test, Formulation::kFictitious);
  test.parts.sampling.interior_rows = 600;
  const Problem& problem = test.build();
  const NetworkShape shape = reference::make_shape(Kind::kTanh, 2, {6, 6}, 0);
  const std::vector<float> start = reference::random_parameters(shape, 3);
  const std::size_t n = start.size();
  SingleRank alone;
  const auto step = [n](NewtonTrainer& trainer, int index, std::vector<double>& state) {
    return trainer.step(index, {state.data(), &state[n], &state[2 * n]});
  };

  std::vector<double> unbroken(start.begin(), start.end());
  unbroken.resize(2 * n + 1);
  std::vector<double> restarted = unbroken;
  NewtonTrainer trainer(problem, shape, 2, 3, 4, alone, best_isa());
  LossChange last = {};
  for (int index = 0; index < 22; ++index) {
    last = step(trainer, index, unbroken);
    EXPECT_LE(last.after, last.before);
    NewtonTrainer fresh(problem, shape, 2, 3, 4, alone, best_isa());
    step(fresh, index, restarted);
  }
  EXPECT_LT(last.after, 1e-5);
  EXPECT_EQ(unbroken, restarted);
}

}  // namespace
}  // namespace nvwf::cpu
