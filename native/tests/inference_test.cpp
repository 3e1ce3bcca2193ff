// Single kernels, reached through networks that expose them.
#include "cpu/inference.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <limits>
#include <random>

#include "cpu/sorted_units.hpp"
#include "cpu_paths.hpp"
#include "reference/network.hpp"
#include "reference/network_case.hpp"

namespace nvwf::cpu {
namespace {

std::vector<double> evaluate(const Inference& network, const std::vector<double>& x) {
  const int n = static_cast<int>(x.size()) / network.inputs();
  std::vector<double> values(n);
  network.evaluate(x.data(), n, n, values.data());
  return values;
}

// With small whole numbers everywhere, float32 is exact. The last layer's linear units show the
// binary product itself, and its thresholds meet many exact ties.
TEST(Inference, TheBinaryProductIsExactAtAwkwardSizes) {
  std::mt19937 random(1);
  const auto whole = [&](int most) { return static_cast<int>(random() % (2 * most + 1)) - most; };
  for (const int inputs : {1, 31, 32, 33, 63, 64, 65, 127, 257, 1100, 2049}) {
    // Few coordinates and many inputs take the way of sorted units.
    for (const auto& [d, units] : {std::pair{7, 1}, {7, 9}, {7, 33}, {1, 7}, {2, 9}, {3, 8}}) {
      NetworkShape shape = reference::make_shape(Kind::kQStep, d, {inputs, units}, 2);
      shape.scales[0] = shape.scales[1] = 1;
      std::vector<float> parameters(shape.parameters());
      std::generate(parameters.begin(), parameters.end(), [&] { return whole(3); });
      const int n = 37;
      std::vector<double> x(d * n);
      std::generate(x.begin(), x.end(), [&] { return whole(2); });
      const reference::Network network(shape, parameters);
      std::vector<double> expected(n);
      for (int p = 0; p < n; ++p) {
        std::vector<double> point(d);
        for (int i = 0; i < d; ++i) {
          point[i] = x[i * n + p];
        }
        expected[p] = network.value(point);
      }
      for (const Path& path : all_paths()) {
        const auto packed = make_inference(shape, parameters.data(), path.isa, path.extensions);
        ASSERT_EQ(evaluate(*packed, x), expected) << path.name << ", " << inputs << " x " << units;
      }
    }
  }
}

TEST(Inference, TheBinaryProductCountsRowsWithEveryBitSet) {
  NetworkShape shape = reference::make_shape(Kind::kQStep, 7, {1100, 5}, 2);
  shape.scales[0] = shape.scales[1] = 1;
  const std::vector<float> parameters(shape.parameters(), 1);
  const std::vector<double> x(7, 1);
  const double expected = reference::Network(shape, parameters).value(x);
  for (const Path& path : all_paths()) {
    const auto packed = make_inference(shape, parameters.data(), path.isa, path.extensions);
    EXPECT_EQ(evaluate(*packed, x)[0], expected) << path.name;
  }
}

TEST(Inference, UnitsAreSortedOnlyWhereThatPays) {
  const auto sorts = [](Kind kind, int inputs, const std::vector<int>& widths) {
    const NetworkShape shape = reference::make_shape(kind, inputs, widths, 2);
    return sort_units(shape, reference::random_parameters(shape, 1).data(), Isa::kAvx512)
        .has_value();
  };
  EXPECT_TRUE(sorts(Kind::kQStep, 2, {1100, 9}));
  EXPECT_TRUE(sorts(Kind::kQStep, 3, {2049, 8}));
  EXPECT_FALSE(sorts(Kind::kQStep, 7, {2049, 8}));
  EXPECT_FALSE(sorts(Kind::kQStep, 2, {64, 9}));
  EXPECT_FALSE(sorts(Kind::kQStep, 2, {1100}));
  EXPECT_FALSE(sorts(Kind::kStep, 2, {1100, 9}));
}

template <class T>
void expect_tanh_within(double ulps) {
  std::vector<double> x = {0, 1e30, -1e30, HUGE_VAL, -HUGE_VAL};
  for (int i = -4000; i <= 4000; ++i) {
    x.push_back(static_cast<T>(i * 0.00617));
    x.push_back(static_cast<T>(std::pow(1.01, i / 2.0 - 2000)));
  }
  const T parameters[] = {1, 0, 1, 0};
  for (const Isa isa : available_isas()) {
    const std::vector<double> values = evaluate(
        *make_inference(reference::make_shape(Kind::kTanh, 1, {1}, 0), parameters, isa), x);
    for (std::size_t p = 0; p < x.size(); ++p) {
      const double expected = std::tanh(x[p]);
      ASSERT_NEAR(values[p], expected,
                  ulps * std::numeric_limits<T>::epsilon() * std::abs(expected))
          << isa_name(isa) << " at " << x[p];
    }
  }
}

TEST(Inference, TanhIsGoodToAFewUnitsInTheLastPlace) {
  expect_tanh_within<float>(2);
  expect_tanh_within<double>(3);
}

TEST(Inference, NanStaysNanAndStaysInItsPlace) {
  for (const Kind kind : {Kind::kTanh, Kind::kRelu, Kind::kStep, Kind::kQStep}) {
    const NetworkShape shape = reference::make_shape(kind, 1, {5, 5}, 0);
    for (const Isa isa : available_isas()) {
      const auto network =
          make_inference(shape, reference::random_parameters(shape, 1).data(), isa);
      const std::vector<double> values = evaluate(*network, {NAN, 0.5});
      EXPECT_TRUE(std::isnan(values[0]));
      EXPECT_EQ(values[1], evaluate(*network, {0.5})[0]);
    }
  }
}

TEST(Isa, TheEnvironmentCapsThePath) {
  const std::vector<Isa> x86 = {Isa::kPortable, Isa::kAvx2};
  EXPECT_EQ(capped_isa(x86, nullptr), Isa::kAvx2);
  EXPECT_EQ(capped_isa(x86, ""), Isa::kAvx2);
  EXPECT_EQ(capped_isa(x86, "avx512"), Isa::kAvx2);
  EXPECT_EQ(capped_isa(x86, "portable"), Isa::kPortable);
  EXPECT_EQ(capped_isa({Isa::kPortable, Isa::kNeon}, "avx2"), Isa::kNeon);
  EXPECT_THROW(capped_isa(x86, "sse9"), std::invalid_argument);
}

}  // namespace
}  // namespace nvwf::cpu
