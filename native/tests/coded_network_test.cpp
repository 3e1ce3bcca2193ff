// Training by codes against the reference, on every path.
#include <gtest/gtest.h>

#include <cmath>
#include <cstdint>
#include <vector>

#include "cpu/codes.hpp"
#include "cpu/network.hpp"
#include "reference/network.hpp"
#include "reference/network_case.hpp"

namespace nvwf::cpu {
namespace {

using reference::NetworkCase;

NetworkShape qstep(int inputs, int first, int second, int linear) {
  return reference::make_shape(Kind::kQStep, inputs, {first, second}, linear);
}

// Brings a case's values and gradient up to date with its parameters, points and slope.
void recompute(NetworkCase& data) {
  reference::Network network(data.shape, data.parameters);
  std::vector<double> point(data.shape.inputs);
  for (int p = 0; p < data.n; ++p) {
    for (int i = 0; i < data.shape.inputs; ++i) {
      point[i] = data.x[i * data.n + p];
    }
    data.values[p] = network.value(point);
    network.backward(point, data.adjoint[p], data.slope);
  }
  data.gradient = network.gradient;
}

void expect_match(const NetworkCase& data, bool coded) {
  Pool pool(2);
  for (const Isa isa : available_isas()) {
    for (const bool mixed : {false, true}) {
      SCOPED_TRACE(reference::shape_name(data.shape) + " " + isa_name(isa) +
                   (mixed ? " mixed" : ""));
      const auto network = make_network(data.shape, 2, data.n, mixed, isa);
      network->load(data.parameters.data(), pool);
      network->set_slope(data.slope, pool);
      ASSERT_EQ(network->is_coded(), coded);
      // The second round finds whatever the first has left behind.
      for (int round = 0; round < 2; ++round) {
        std::vector<float> values(data.n);
        const int cut = data.n / 9;
        network->forward(1, data.x.data(), data.n, cut, values.data());
        network->backward(1, data.adjoint.data(), 0, {1, 1});
        network->fold(1);
        network->forward(0, &data.x[cut], data.n, data.n - cut, &values[cut]);
        network->backward(0, &data.adjoint[cut], 0, {0, 2});
        EXPECT_LT(data.value_error(values.data()), 2e-6);
        EXPECT_LT(data.gradient_error(network->gradient(pool)), !mixed  ? 2e-5
                                                                : coded ? 0.012
                                                                        : 0.12);
        network->update({0, 0.9F, 0.99F, 1e-8F}, pool);
      }
    }
  }
}

TEST(Codes, ValuesAndGradientsMatchTheReference) {
  for (const NetworkShape& shape : {qstep(1, 25, 1, 0), qstep(2, 128, 32, 0), qstep(2, 131, 70, 4),
                                    qstep(3, 290, 15, 40), qstep(4, 777, 33, 1)}) {
    expect_match(reference::make_case(shape, 330, 3), true);
  }
}

TEST(Codes, SumMorePointsThanABatchHolds) {
  expect_match(reference::make_case(qstep(2, 96, 17, 2), kBatchPoints + 900, 7), true);
  expect_match(reference::make_case(qstep(1, 520, 3, 1), kBatchPoints + 1500, 7), true);
}

TEST(Codes, CountPointsBeyondTheReachOfEveryThreshold) {
  auto data = reference::make_case(qstep(2, 100, 40, 3), 200, 8);
  for (int p = 0; p < data.n; p += 5) {
    data.x[p % 2 * data.n + p] *= 60;
  }
  recompute(data);
  expect_match(data, true);
}

TEST(Codes, ServeAnyFewDirectionsAmongMoreInputs) {
  auto data = reference::make_case(qstep(8, 600, 20, 2), 40, 5);
  expect_match(data, false);
  for (int i = 3 * 8; i < 600 * 8; ++i) {
    data.parameters[i] = -data.parameters[i - 3 * 8];
  }
  recompute(data);
  expect_match(data, true);
}

TEST(Codes, AFixedFirstLayerGetsNoGradientByCodesOrByProducts) {
  for (NetworkShape shape : {qstep(2, 40, 37, 4), qstep(4, 70, 20, 0), qstep(9, 70, 20, 2),
                             reference::make_shape(Kind::kQStep, 2, {40, 33, 20}, 1)}) {
    shape.fixed_first = true;
    const auto data = reference::make_case(shape, 300, 6);
    ASSERT_EQ(data.gradient[shape.biases_at(0)], 0);
    expect_match(data, shape.depth == 2 && shape.inputs < 9);
  }
}

TEST(Codes, FollowSteepSlopesAndLeaveSteeperOnesToProducts) {
  auto data = reference::make_case(qstep(2, 100, 40, 2), 200, 2);
  data.slope = 40;
  recompute(data);
  expect_match(data, true);

  Pool pool(1);
  const auto network = make_network(data.shape, 1, 1, true, best_isa());
  network->load(data.parameters.data(), pool);
  network->set_slope(1e6F, pool);
  EXPECT_FALSE(network->is_coded());
  network->set_slope(4, pool);
  EXPECT_TRUE(network->is_coded());
  data.parameters[data.shape.biases_at(0)] = NAN;
  network->load(data.parameters.data(), pool);
  EXPECT_FALSE(network->is_coded());
}

TEST(Codes, AUnitIsActiveOnItsThreshold) {
  NetworkShape shape = qstep(2, 99, 9, 0);
  shape.scales[0] = 0.5F;
  auto data = reference::make_case(shape, 100, 4);
  const auto to_grid = [](float& value) { value = std::round(8 * value) / 8; };
  for (int unit = 0; unit < 99; ++unit) {
    to_grid(data.parameters[shape.biases_at(0) + unit]);
  }
  for (float& x : data.x) {
    to_grid(x);
  }
  recompute(data);
  expect_match(data, true);
}

}  // namespace
}  // namespace nvwf::cpu
