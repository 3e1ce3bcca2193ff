// The output layer by least squares, against Adam's gradient of the same loss.
#include "cpu/output_fit.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "cpu/adam_trainer.hpp"
#include "reference/network_case.hpp"
#include "test_blas.hpp"
#include "test_problem.hpp"

namespace nvwf::cpu {
namespace {

constexpr StepRange kSteps = {7, 3};

// The length of the gradient by the output layer, over the rows of kSteps.
double output_gradient(const Problem& problem, const NetworkShape& shape,
                       std::vector<float> parameters) {
  SingleRank alone;
  AdamTrainer trainer(problem, shape, 1, false, alone, Isa::kPortable);
  trainer.load(parameters.data(), nullptr);
  std::vector<double> sum(shape.fan_in(shape.depth) + 1);
  std::vector<float> moments(2 * parameters.size());
  for (int step = 0; step < kSteps.count; ++step) {
    trainer.step(kSteps.first + step, {0, 0, 0, 1}, 1);  // The first moment is then the gradient.
    trainer.store(parameters.data(), moments.data());
    for (std::size_t j = 0; j < sum.size(); ++j) {
      sum[j] += moments[shape.weights_at(shape.depth) + j];
    }
  }
  return std::sqrt(square_norm(sum.data(), static_cast<int>(sum.size())));
}

// -Laplacian U + 3 U = 1 + x on the unit ball.
void set_linear(TestProblem& test, Formulation formulation) {
  test.parts.sampling.interior_rows = 150;
  test.parts.sampling.halves = 2;
  test.parts.sampling.grid = formulation == Formulation::kFlux ? 1 : 0;
  test.set(Slot::kLoad, {[](const double* x) { return 3 * x[3] - 1 - x[0]; }, constant(3)}, true);
  if (formulation == Formulation::kDirect) {
    test.parts.sampling.boundary_rows = 100;
    test.parts.sampling.radial_scale = 2;
    test.set(Slot::kCondition, {constant(20), [](const double* x) { return x[1]; }, constant(0)});
  } else {
    test.set(Slot::kFactor, {[](const double* x) { return 1 - square_norm(x, 3); }});
  }
  if (formulation == Formulation::kFlux) {
    test.set(Slot::kFluxFactor, {constant(2)});
  }
}

TEST(OutputFit, LeavesNoGradient) {
  test_blas();
  for (const Formulation formulation :
       {Formulation::kFictitious, Formulation::kFlux, Formulation::kDirect}) {
    TestProblem test(3, formulation, Stencil::kFrame);
    set_linear(test, formulation);
    const Problem& problem = test.build();
    const NetworkShape shape =
        reference::make_shape(Kind::kQStep, problem.spec().inputs(), {40, 35}, 2);
    const std::vector<float> start = reference::random_parameters(shape, 1);
    const double before = output_gradient(problem, shape, start);
    for (const Isa isa : available_isas()) {
      SingleRank alone;
      std::vector<float> fitted = start;
      fit_output(problem, shape, kSteps, isa == Isa::kPortable ? 1 : 2, alone, isa, fitted.data());
      EXPECT_LT(output_gradient(problem, shape, fitted) / before, 1e-3) << isa_name(isa);
    }
  }
}

TEST(OutputFit, GoesPartOfTheWayWithoutTheVariance) {
  test_blas();
  TestProblem test(3, Formulation::kFlux, Stencil::kFrame);
  set_linear(test, Formulation::kFlux);
  test.parts.sampling.variance_weight = 0.3;
  const Problem& problem = test.build();
  const NetworkShape shape = reference::make_shape(Kind::kQStep, 4, {40, 35}, 2);
  std::vector<float> parameters = reference::random_parameters(shape, 1);
  const double before = output_gradient(problem, shape, parameters);
  SingleRank alone;
  fit_output(problem, shape, kSteps, 1, alone, best_isa(), parameters.data());
  EXPECT_LT(output_gradient(problem, shape, parameters) / before, 0.5);
}

TEST(OutputFit, KeepsTheWeightsIfTheRowsAreNotFinite) {
  test_blas();
  TestProblem test(3, Formulation::kFictitious, Stencil::kFrame);
  test.set(Slot::kLoad, {constant(NAN), constant(0)});
  const NetworkShape shape = reference::make_shape(Kind::kQStep, 3, {9, 9}, 1);
  const std::vector<float> start = reference::random_parameters(shape, 1);
  std::vector<float> fitted = start;
  SingleRank alone;
  fit_output(test.build(), shape, kSteps, 1, alone, best_isa(), fitted.data());
  EXPECT_EQ(fitted, start);
}

}  // namespace
}  // namespace nvwf::cpu
