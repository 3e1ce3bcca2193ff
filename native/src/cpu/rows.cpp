#include "cpu/rows.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "shared/rows_boundary.hpp"
#include "shared/rows_centre.hpp"
#include "shared/rows_flux.hpp"
#include "shared/rows_loss.hpp"
#include "shared/stencil.hpp"

namespace nvwf::cpu {
namespace {

// An odd number of cache lines, so that a point's coordinates fall in different cache sets.
std::size_t padded(int count) { return 8 * (static_cast<std::size_t>(count + 7) / 8 | 1U); }

// Inlining lets the plane's frames have loops of constant length.
__attribute__((flatten, noinline)) void place_inline(const RowSpec& spec, const Tile& tile, int row,
                                                     Section section) {
  place_section(spec, tile, row, section);
}

}  // namespace

void draw_frames(const RowSpec& spec, std::uint64_t step, std::vector<double>& frames) {
  frames.resize(frame_table_size(spec));
  for (int half = 0; half < spec.halves && !frames.empty(); ++half) {
    draw_frame_table(spec, step, half, frames.data());
  }
}

int Rows::rows_for(const RowSpec& spec, RowClass kind, int points) {
  return std::max(1, points / row_shape(spec, kind).points());
}

Rows::Rows(const Problem& problem, RowClass kind, int capacity)
    : problem_(&problem), ids_(capacity) {
  const RowSpec& spec = problem.spec();
  const bool interior = kind == RowClass::kInterior;
  tile_.kind = kind;
  tile_.shape = row_shape(spec, kind);
  tile_.rows = capacity;
  tile_.id = ids_.data();
  const std::size_t sites = tile_.site_stride = padded(tile_.sites());
  const std::size_t points = tile_.stride = padded(tile_.points());

  const std::pair<double**, std::size_t> arrays[] = {
      {&tile_.site, sites * spec.variables()},
      {&tile_.normal, interior ? 0 : sites * spec.dimension},
      {&tile_.condition, sites * (interior ? 1 : problem.outputs(Slot::kCondition))},
      {&tile_.radius, sites},
      {&tile_.clearance, sites},
      {&tile_.scale, sites},
      {&tile_.rhs, sites},
      {&tile_.residual, sites},
      {&tile_.loss, sites},
      {&scratch_, padded(static_cast<int>(Scratch::size(spec.dimension)))},
      {&tile_.point, points * spec.variables()},
      {&tile_.weight, points},
      {&tile_.slope, points},
      {&tile_.mass, points},
      {&tile_.factor, points},
      {&tile_.coefficients, interior ? points * problem.outputs(Slot::kCoefficients) : 0},
      {&tile_.load, points * 2},
      {&tile_.adjoint, points}};
  std::size_t size = 0;
  for (const auto& array : arrays) {
    size += array.second;
  }
  memory_ = Buffer<double>(size);
  double* next = memory_.data();
  for (const auto& array : arrays) {
    *array.first = next;
    next += array.second;
  }
  std::fill_n(tile_.factor, points, 1.0);
}

void Rows::build(std::uint64_t step, const double* frames, RowRange rows) {
  std::iota(ids_.begin(), ids_.begin() + rows.size(), rows.begin);
  build(step, frames, ids_.data(), rows.size());
}

void Rows::build(std::uint64_t step, const double* frames, const int* ids, int count) {
  if (ids != ids_.data()) {
    std::copy_n(ids, count, ids_.data());
  }
  tile_.rows = count;
  tile_.step = step;
  tile_.frames = frames;
  if (tile_.kind == RowClass::kInterior) {
    build_interior();
  } else {
    build_sides();
  }
}

void Rows::evaluate(Slot slot, int begin, int count, double* out) const {
  const HostFormula* formula = problem_->formula(slot);
  if (formula != nullptr && count > 0) {
    formula->evaluate(tile_.point + begin, tile_.stride, count, out + begin, tile_.stride);
  }
}

void Rows::evaluate_load() const {
  const Section section = tile_.shape.mass_section;
  evaluate(Slot::kLoad, tile_.begin(section), tile_.size(section), tile_.load);
}

void Rows::build_interior() {
  const RowSpec& spec = problem_->spec();
  const Tile tile = tile_;
  const Scratch scratch = Scratch::in(scratch_, spec.dimension);
  for (int row = 0; row < tile.rows; ++row) {
    draw_centre(spec, tile, row, scratch);
    for (const Section section : {kOperator, kMass}) {
      place_inline(spec, tile, row, section);
      for (int k = 0; spec.flux_pairs > 0 && k < tile.shape.count[section]; ++k) {
        clip_point(spec, tile, row, tile.first(section, row) + k, scratch);
      }
    }
    for (int pair = 0; pair < spec.flux_pairs; ++pair) {
      place_flux_pair(spec, tile, row, pair, scratch);
    }
  }

  if (const HostFormula* row_scale = problem_->formula(Slot::kRowScale)) {
    row_scale->evaluate(tile.site, tile.site_stride, tile.rows, tile.condition, tile.site_stride);
    for (int row = 0; row < tile.rows; ++row) {
      tile.scale[row] *= tile.condition[row];
    }
  }
  if (spec.variable) {
    evaluate(Slot::kCoefficients, 0, tile.size(kOperator), tile.coefficients);
    for (int p = 0; p < tile.size(kOperator); ++p) {
      apply_coefficients(spec, tile, p);
    }
  }
  evaluate(Slot::kFactor, 0, tile.begin(spec.reacts ? kFlux : kMass), tile.factor);
  evaluate(Slot::kFluxFactor, tile.begin(kFlux), tile.size(kFlux), tile.factor);
  for (int p = tile.begin(kFlux); p < tile.points(); ++p) {
    settle_flux_factor(tile, p);
  }
  if (!spec.reacts) {
    evaluate_load();
  }
}

void Rows::build_sides() {
  const RowSpec& spec = problem_->spec();
  const Scratch scratch = Scratch::in(scratch_, spec.dimension);
  for (int row = 0; row < tile_.rows; ++row) {
    draw_sites(spec, tile_, row, scratch);
  }
  problem_->formula(Slot::kCondition)
      ->evaluate(tile_.site, tile_.site_stride, tile_.sites(), tile_.condition, tile_.site_stride);
  for (int row = 0; row < tile_.rows; ++row) {
    place_sides(spec, tile_, row, scratch);
  }
  evaluate(Slot::kFactor, 0, tile_.points(), tile_.factor);
}

double Rows::close() {
  const RowSpec& spec = problem_->spec();
  if (spec.reacts) {
    evaluate_load();
  }
  const Tile tile = tile_;
  double loss = 0;
  for (int row = 0; row < tile.rows; ++row) {
    close_row(spec, tile, row);
    loss += tile.loss[row];
  }
  return loss;
}

}  // namespace nvwf::cpu
