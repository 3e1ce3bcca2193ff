// The oracle itself, against finite differences and by hand.
#include <gtest/gtest.h>

#include <cmath>

#include "reference/network.hpp"
#include "reference/network_case.hpp"

namespace nvwf::reference {
namespace {

TEST(ReferenceNetwork, GradientsMatchFiniteDifferences) {
  for (const Kind kind : {Kind::kTanh, Kind::kRelu}) {
    const NetworkCase data = make_case(make_shape(kind, 3, {7, 5, 6}, 2), 1, 1);
    const std::vector<double> x(data.x.begin(), data.x.end());
    Network network(data.shape, data.parameters);
    constexpr double kStep = 1e-6;
    for (std::size_t i = 0; i < data.parameters.size(); ++i) {
      network.parameters[i] = data.parameters[i] + kStep;
      const double above = network.value(x);
      network.parameters[i] = data.parameters[i] - kStep;
      const double below = network.value(x);
      network.parameters[i] = data.parameters[i];
      EXPECT_NEAR(data.gradient[i], data.adjoint[0] * (above - below) / (2 * kStep), 1e-9) << i;
    }
  }
}

TEST(ReferenceNetwork, QStepIsStraightThrough) {
  // z = 0.5 * sign(-0.2) * x + 1.25 and v = 3 H(z) + 7, at x = 2.
  Network network(make_shape(Kind::kQStep, 1, {1}, 0), std::vector<double>{-0.2, 1.25, 3, 7});
  EXPECT_EQ(network.value({2}), 10);
  EXPECT_EQ(network.value({2.5}), 10);
  EXPECT_EQ(network.value({2.6}), 7);
  network.backward({2}, 5, 4);
  const double sigmoid = 1 / (1 + std::exp(-4 * 0.25));
  const double delta = 5 * 3 * 4 * sigmoid * (1 - sigmoid);
  const std::vector<double> expected = {delta * 0.5 * 2, delta, 5, 5};
  for (std::size_t i = 0; i < expected.size(); ++i) {
    EXPECT_NEAR(network.gradient[i], expected[i], 1e-13);
  }
  // With no memory, Adam moves each parameter by its rate; the latent weight stops at -1.
  network.update({2, 0, 0, 0});
  EXPECT_EQ(network.parameters, (std::vector<double>{-1, -0.75, 1, 5}));
}

TEST(NetworkCase, ANanIsNeverWithinTolerance) {
  const NetworkCase data = make_case(make_shape(Kind::kTanh, 1, {2}, 0), 3, 1);
  std::vector<float> values(data.values.begin(), data.values.end());
  std::vector<float> gradient(data.gradient.begin(), data.gradient.end());
  values[0] = gradient[0] = NAN;
  EXPECT_TRUE(std::isnan(data.value_error(values.data())));
  EXPECT_TRUE(std::isnan(data.gradient_error(gradient.data())));
}

}  // namespace
}  // namespace nvwf::reference
