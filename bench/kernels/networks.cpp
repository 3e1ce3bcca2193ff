// Whole networks: a training step without sampling or loss, and inference.
#include <algorithm>
#include <map>
#include <random>

#include "cpu/inference.hpp"
#include "cpu/network.hpp"
#include "reference/network_case.hpp"
#include "report.hpp"

namespace nvwf::cpu {
namespace {

constexpr int kCheckedPoints = 8;

struct Work {
  std::string name;
  NetworkShape shape;
  int points;
};

const reference::NetworkCase& case_of(const Work& work) {
  static std::map<std::string, reference::NetworkCase> cases;
  if (cases.count(work.name) == 0) {
    cases.emplace(work.name, reference::make_case(work.shape, kCheckedPoints, 1));
  }
  return cases.at(work.name);
}

template <class T>
std::vector<T> random_numbers(int count) {
  std::mt19937 random(1);
  std::vector<T> numbers(count);
  std::generate(numbers.begin(), numbers.end(),
                [&] { return std::uniform_real_distribution<T>(-1, 1)(random); });
  return numbers;
}

void time_training(benchmark::State& state, const Work& work, bool mixed, Isa isa) {
  const reference::NetworkCase& expected = case_of(work);
  const int tile = preferred_tile(work.shape);
  Pool pool(1);
  const auto network = make_network(work.shape, 1, tile, mixed, isa);
  network->load(expected.parameters.data(), pool);
  network->set_slope(expected.slope, pool);
  std::vector<float> values(tile);
  network->forward(0, expected.x.data(), expected.n, expected.n, values.data());
  network->backward(0, expected.adjoint.data(), 0, {});
  state.counters["error"] = expected.gradient_error(network->gradient(pool));

  const auto x = random_numbers<float>(work.shape.inputs * work.points);
  const auto adjoint = random_numbers<float>(work.points);
  const AdamStep step = {1e-5F, 0.9F, 0.999F, 1e-8F};
  network->update(step, pool);
  std::uint64_t key = 0;
  const auto train = [&] {
    for (int first = 0; first < work.points; first += tile) {
      const int n = std::min(tile, work.points - first);
      network->forward(0, &x[first], work.points, n, values.data());
      network->backward(0, &adjoint[first], ++key, {});
    }
    network->update(step, pool);
  };
  train();  // touches the memory
  for ([[maybe_unused]] auto iteration : state) {
    train();
  }
  bench::report_speed(state, 3.0 * static_cast<double>(work.shape.parameters()) * work.points);
}

void time_inference(benchmark::State& state, const Work& work, Isa isa) {
  const reference::NetworkCase& expected = case_of(work);
  const auto network = make_inference(work.shape, expected.parameters.data(), isa);
  std::vector<double> values(work.points);
  const std::vector<double> checked(expected.x.begin(), expected.x.end());
  network->evaluate(checked.data(), expected.n, expected.n, values.data());
  state.counters["error"] =
      expected.value_error(std::vector<float>(values.begin(), values.end()).data());

  const auto x = random_numbers<double>(work.shape.inputs * work.points);
  for ([[maybe_unused]] auto iteration : state) {
    network->evaluate(x.data(), work.points, work.points, values.data());
  }
  bench::report_speed(state, static_cast<double>(work.shape.parameters()) * work.points);
}

const bool kRegistered = [] {
  using reference::make_shape;
  const std::vector<Work> works = {
      {"relu-128", make_shape(Kind::kRelu, 2, {128, 128}, 0), 8000},
      {"tanh-128", make_shape(Kind::kTanh, 2, {128, 128}, 0), 8000},
      {"step-128", make_shape(Kind::kStep, 2, {128, 128}, 4), 8000},
      {"qstep-256", make_shape(Kind::kQStep, 2, {256, 256}, 4), 16000},
      {"qstep-2048", make_shape(Kind::kQStep, 2, {2048, 2048}, 4), 6000},
      {"relu-128-short", make_shape(Kind::kRelu, 2, {128, 128}, 0), 512},
      {"tanh-128-20d", make_shape(Kind::kTanh, 20, {128, 128}, 0), 8000},
      {"step-64x4", make_shape(Kind::kStep, 2, {64, 64, 64, 64}, 16), 8000}};
  for (const Work& work : works) {
    for (const Isa isa : bench::measured_isas()) {
      const std::string suffix = "/" + work.name + "/" + isa_name(isa);
      bench::add_benchmark("mixed" + suffix,
                           [=](benchmark::State& state) { time_training(state, work, true, isa); });
      bench::add_benchmark("full" + suffix, [=](benchmark::State& state) {
        time_training(state, work, false, isa);
      });
      bench::add_benchmark("inference" + suffix,
                           [=](benchmark::State& state) { time_inference(state, work, isa); });
    }
  }
  return true;
}();

}  // namespace
}  // namespace nvwf::cpu
