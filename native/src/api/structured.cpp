#include "nvwf/structured.h"

#include <algorithm>

#include "api/guard.hpp"
#include "api/ranks.hpp"
#include "cpu/formula.hpp"
#include "host/geometry.hpp"
#include "structured/track.hpp"

using nvwf::api::from_handle;
using nvwf::api::guarded;
using nvwf::api::require;
using nvwf::structured::Track;

int nvwf_track_create(nvwf_handle geometry, nvwf_handle coefficients, nvwf_handle drift,
                      nvwf_handle reaction, nvwf_handle value, nvwf_handle factor,
                      nvwf_handle source_gradient, nvwf_handle value_gradient, double level,
                      const double* center, const double* half, int dimension,
                      const double* recurrence, int recurrence_count, int cone,
                      const double* edge_times, int time_count, const double* edge_weights,
                      int weight_count, int family, long long seed, int threads, nvwf_handle ranks,
                      nvwf_handle* track) {
  return guarded([&] {
    nvwf::structured::Problem problem{};
    problem.domain = from_handle<nvwf::HostGeometry>(geometry).view();
    const int d = problem.dimension();
    require(d > 3 && dimension == d && recurrence_count > 16, "wrong sizes for a track");
    require(coefficients != 0 && value != 0, "a track needs coefficients and boundary values");
    require(time_count >= 0 && weight_count >= time_count, "wrong sizes for the edges' rule");
    require(family >= 0 && family <= 2, "no such family");
    require(threads >= 1 && threads <= nvwf::api::kMaxThreads, "threads out of range");
    const auto formula = [&](nvwf_handle handle, int outputs) {
      const auto* found = handle == 0 ? nullptr : &from_handle<nvwf::cpu::Formula>(handle);
      require(found == nullptr ||
                  (found->program().outputs == outputs && found->program().variables <= d + 3),
              "a formula does not fit its place in a track");
      return found;
    };
    problem.formulas = {formula(coefficients, 2),  formula(drift, d),
                        formula(reaction, 2),      formula(value, 1),
                        formula(factor, d + 2),    formula(source_gradient, d),
                        formula(value_gradient, d)};
    problem.level = level;
    problem.center.assign(center, center + d);
    problem.half.assign(half, half + d);
    problem.recurrence.assign(recurrence, recurrence + recurrence_count);
    problem.cone = cone != 0;
    problem.edge_times.assign(edge_times, edge_times + time_count);
    problem.edge_weights.assign(edge_weights, edge_weights + weight_count);
    *track = nvwf::api::to_handle(
        new Track(std::move(problem), static_cast<nvwf::structured::FamilyKind>(family),
                  static_cast<std::uint64_t>(seed), threads, nvwf::api::ranks_of(ranks)));
  });
}

void nvwf_track_destroy(nvwf_handle track) {
  guarded([&] { delete &from_handle<Track>(track); });
}

int nvwf_track_advance(nvwf_handle track, double goal) {
  return guarded([&] { from_handle<Track>(track).advance(goal); });
}

int nvwf_track_estimate(nvwf_handle track, double* two) {
  return guarded([&] { std::copy_n(from_handle<Track>(track).estimate().begin(), 2, two); });
}

int nvwf_track_save(nvwf_handle track, double* state, int capacity, int* size) {
  return guarded([&] {
    const std::vector<double> saved = from_handle<Track>(track).save();
    *size = static_cast<int>(saved.size());
    if (*size <= capacity) {
      std::copy(saved.begin(), saved.end(), state);
    }
  });
}

int nvwf_track_load(nvwf_handle track, const double* state, int size) {
  return guarded([&] {
    require(size >= 0, "negative size");
    from_handle<Track>(track).load(state, size);
  });
}
