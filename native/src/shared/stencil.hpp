// The points at which an interior row samples its test function, and their weights.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "shared/rows.hpp"

namespace nvwf {

// Directions in one frame, when a half has `count` directions to place.
NVWF_HD int frame_size(int dimension, int count) { return smaller(dimension, count); }

// Above three dimensions a fresh frame for each centre would cost more than the network. Each half
// of a step draws one, which every use reflects and shifts at random; each direction stays uniform.
NVWF_HD int frame_table_rows(const RowSpec& spec) {
  if (spec.dimension <= 3 || spec.stencil != Stencil::kFrame) {
    return 0;
  }
  return frame_size(spec.dimension, larger(spec.pairs, spec.source_pairs) / spec.halves);
}

NVWF_HD int frame_table_size(const RowSpec& spec) {
  return spec.halves * frame_table_rows(spec) * spec.dimension;
}

// Fills one half's part of `frames`, by Gram-Schmidt on normal vectors.
NVWF_HD void draw_frame_table(const RowSpec& spec, std::uint64_t step, int half, double* frames) {
  const std::ptrdiff_t d = spec.dimension;
  const int rows = frame_table_rows(spec);
  double* table = frames + d * half * rows;
  Random random = step_random(spec, step).child(kRowClasses + 1 + half);
  for (int j = 0; j < rows; ++j) {
    double* row = table + j * d;
    for (int i = 0; i < d; ++i) {
      row[i] = random.normal();
    }
    for (int k = 0; k <= j; ++k) {
      const double* other = table + k * d;
      double dot = 0;
      for (int i = 0; i < d; ++i) {
        dot += row[i] * other[i];
      }
      const double share = k < j ? dot : 1 - 1 / std::sqrt(dot);
      for (int i = 0; i < d; ++i) {
        row[i] -= share * other[i];
      }
    }
  }
}

// A direction in the upper half of the plane.
struct Turn {
  double cos;
  double sin;

  // From a share of the half circle.
  static NVWF_HD Turn of(double share) { return {std::cos(kPi * share), std::sin(kPi * share)}; }

  // The share from one frame of a half to the next, and the direction after that step.
  static constexpr double kStep = 0.3090169943749474;
  NVWF_HD Turn next() const {
    constexpr double kCos = 0.5646348864175504;
    constexpr double kSin = 0.8253408053890465;
    const double up = sin * kCos + cos * kSin;
    return {std::copysign(1.0, up) * (cos * kCos - sin * kSin), std::fabs(up)};
  }
};

// Random orthonormal directions, each uniform on the sphere.
class Frame {
 public:
  // In the plane `turn` is the first direction, so that the caller can stratify it.
  NVWF_HD Frame(const RowSpec& spec, const Tile& tile, int d, int half, Turn turn, Random random)
      : d_(d), random_(random) {
    if (d_ == 1) {
      small_[0] = 1;
    } else if (d_ == 2) {
      small_[0] = small_[3] = turn.cos;
      small_[1] = turn.sin;
      small_[2] = -small_[1];
    } else if (d_ == 3) {
      rotate(random_);
    } else {
      table_ = tile.frames + static_cast<std::ptrdiff_t>(d_) * half * frame_table_rows(spec);
      shift_ = static_cast<int>(random_.uniform() * d_);
    }
  }

  // One coordinate of all the directions.
  struct Coordinate {
    const double* values;
    std::ptrdiff_t stride;
    double sign;

    NVWF_HD double operator[](int direction) const { return values[direction * stride] * sign; }
  };

  // Coordinate 0 at the first call, then 1, and so on.
  NVWF_HD Coordinate next() {
    const int i = drawn_++;
    if (d_ <= 3) {
      return {small_ + i, d_, 1};
    }
    signs_ = i % 64 == 0 ? random_.bits() : signs_ >> 1U;
    const int from = i + shift_ < d_ ? i + shift_ : i + shift_ - d_;
    return {table_ + from, d_, 1.0 - 2 * static_cast<int>(signs_ & 1U)};
  }

 private:
  // The rotation of a uniform unit quaternion.
  NVWF_HD void rotate(Random& random) {
    const double split = random.uniform();
    const double first = 2 * kPi * random.uniform();
    const double second = 2 * kPi * random.uniform();
    const double w = std::sqrt(split) * std::cos(first);
    const double x = std::sqrt(split) * std::sin(first);
    const double y = std::sqrt(1 - split) * std::cos(second);
    const double z = std::sqrt(1 - split) * std::sin(second);
    small_[0] = 1 - 2 * (y * y + z * z);
    small_[1] = 2 * (x * y - z * w);
    small_[2] = 2 * (x * z + y * w);
    small_[3] = 2 * (x * y + z * w);
    small_[4] = 1 - 2 * (x * x + z * z);
    small_[5] = 2 * (y * z - x * w);
    small_[6] = 2 * (x * z - y * w);
    small_[7] = 2 * (y * z + x * w);
    small_[8] = 1 - 2 * (x * x + y * y);
  }

  int d_;
  Random random_;
  int drawn_ = 0;
  double small_[9] = {};
  const double* table_ = nullptr;
  int shift_ = 0;
  std::uint64_t signs_ = 0;
};

// Gives `count` points from p on their weights, and the region of their row's centre.
NVWF_HD void mark_points(const RowSpec& spec, const Tile& tile, int row, int p, int count,
                         double weight, double slope, double mass) {
  const double region = tile.at(spec.dimension + 1, row);
  for (int q = p; q < p + count; ++q) {
    tile.weight[q] = weight;
    tile.slope[q] = slope;
    tile.mass[q] = mass;
    tile.x(spec.dimension + 1, q) = region;
  }
}

// Points p and p + 1, `length` from the centre on both sides, along a direction of their own.
NVWF_HD void place_random_pair(const RowSpec& spec, const Tile& tile, int row, int p, double length,
                               Random& random) {
  double square = 0;
  for (int i = 0; i < spec.dimension; ++i) {
    tile.x(i, p) = random.normal();
    square += tile.x(i, p) * tile.x(i, p);
  }
  const double stretch = length / std::sqrt(square);
  for (int i = 0; i < spec.dimension; ++i) {
    const double offset = stretch * tile.x(i, p);
    tile.x(i, p) = tile.at(i, row) + offset;
    tile.x(i, p + 1) = tile.at(i, row) - offset;
  }
}

// The paper's stencil: pair `index` of a section, with every radius and direction independent.
NVWF_HD void place_paper(const RowSpec& spec, const Tile& tile, int row, Section section, int index,
                         Random random) {
  const double h = tile.radius[row];
  if (section == kMass) {
    const int p = tile.first(kMass, row) + 2 * index;
    const double length = h * spec.test.radius(Radii::kMass, random.uniform());
    place_random_pair(spec, tile, row, p, length, random);
    mark_points(spec, tile, row, p, 2, 0, 0, 0.5 / spec.source_pairs);
    return;
  }
  const int p = tile.first(kOperator, row) + index * points_per_pair(spec);
  const double weight = spec.test.kappa / (2 * h * h * spec.pairs);
  for (int k = 0; 2 * k < points_per_pair(spec); ++k) {
    const Radii table = k == 2 ? Radii::kSlope : static_cast<Radii>(k);
    const double length = h * spec.test.radius(table, random.uniform());
    place_random_pair(spec, tile, row, p + 2 * k, length, random);
    mark_points(spec, tile, row, p + 2 * k, 2, k == 2 ? 0 : (2 * k - 1) * weight,
                k == 2 ? 0.5 / spec.pairs : 0, 0);
  }
}

// Frames in one half of a section. The last may be only partly used.
NVWF_HD int frames_per_half(const RowSpec& spec, Section section) {
  const int count = (section == kMass ? spec.source_pairs : spec.pairs) / spec.halves;
  return (count + spec.dimension - 1) / spec.dimension;
}

// The points of one frame, from pair `pair` of a section on.
NVWF_HD void place_frame(const RowSpec& spec, const Tile& tile, int row, Section section, int d,
                         int pair, int directions, double quantile, Frame frame) {
  const double h = tile.radius[row];
  double lengths[3] = {};
  int count = 1;
  int p = 0;
  if (section == kMass) {
    lengths[0] = h * spec.test.radius(Radii::kMass, quantile);
    p = tile.first(kMass, row) + 2 * pair;
    mark_points(spec, tile, row, p, 2 * directions, 0, 0, 0.5 / spec.source_pairs);
  } else {
    lengths[0] = h * spec.test.radius(Radii::kFramePlus, quantile);
    lengths[1] = h * spec.test.radius(Radii::kFrameMinus, quantile);
    count = points_per_pair(spec) / 2;
    p = tile.first(kOperator, row) + 2 * count * pair;
    const double weight = d / (spec.pairs * (lengths[0] * lengths[0] - lengths[1] * lengths[1]));
    mark_points(spec, tile, row, p, 2 * directions, -weight, 0, 0);
    mark_points(spec, tile, row, p + 2 * directions, 2 * directions, weight, 0, 0);
    if (spec.variable) {
      lengths[2] = h * spec.test.radius(Radii::kSlope, quantile);
      mark_points(spec, tile, row, p + 4 * directions, 2 * directions, 0, 0.5 / spec.pairs, 0);
    }
  }
  for (int i = 0; i < d; ++i) {
    const double centre = tile.at(i, row);
    const Frame::Coordinate coordinate = frame.next();
    double* out = &tile.x(i, p);
    for (int j = 0; j < directions; ++j) {
      const double component = coordinate[j];
      for (int k = 0; k < count; ++k) {
        const int q = 2 * (k * directions + j);
        out[q] = centre + lengths[k] * component;
        out[q + 1] = centre - lengths[k] * component;
      }
    }
  }
}

// The frame stencil: frames `first` to `end` of a half of a section. Within a half, quantiles and
// angles form a randomly shifted lattice. A Dimension of 0 stands for any.
template <int Dimension>
NVWF_HD void place_frames(const RowSpec& spec, const Tile& tile, int row, Section section, int half,
                          int first, int end, Random random) {
  const int d = Dimension > 0 ? Dimension : spec.dimension;
  const int per_half = (section == kMass ? spec.source_pairs : spec.pairs) / spec.halves;
  const int frames = (per_half + d - 1) / d;
  Random shifts = random.child(half);
  const double lowest = shifts.uniform();
  const double share = shifts.uniform() + first * Turn::kStep;
  Turn turn = d == 2 ? Turn::of(fraction(share)) : Turn{};
  for (int f = first; f < end; ++f, turn = turn.next()) {
    const double quantile = lowest + static_cast<double>(f) / frames;
    place_frame(spec, tile, row, section, d, half * per_half + f * d, smaller(d, per_half - f * d),
                quantile - static_cast<int>(quantile),
                Frame(spec, tile, d, half, turn, shifts.child(f)));
  }
}

NVWF_HD void place_node(const RowSpec& spec, const Tile& tile, int row, int index) {
  const double* node =
      spec.nodes + static_cast<std::ptrdiff_t>(index) * (kNodeOffset + spec.dimension);
  const double h = tile.radius[row];
  const int p = tile.first(kOperator, row) + index;
  for (int i = 0; i < spec.dimension; ++i) {
    tile.x(i, p) = tile.at(i, row) + h * node[kNodeOffset + i];
  }
  mark_points(spec, tile, row, p, 1, -node[kNodeSecond] / (h * h), node[kNodeSlope],
              node[kNodeMass]);
}

// Groups of points, in the operator or the mass section, that can be placed independently.
NVWF_HD int stencil_groups(const RowSpec& spec, Section section) {
  if (spec.stencil == Stencil::kFixed) {
    return section == kOperator ? spec.node_count : 0;
  }
  if (spec.stencil == Stencil::kPaper) {
    return section == kMass ? spec.source_pairs : spec.pairs;
  }
  return spec.halves * frames_per_half(spec, section);
}

// Phase 2 of an interior row, for each group of the operator and mass sections.
NVWF_HD void place_group(const RowSpec& spec, const Tile& tile, int row, Section section,
                         int group) {
  if (spec.stencil == Stencil::kFixed) {
    place_node(spec, tile, row, group);
    return;
  }
  const Random random = row_random(spec, tile, row).child(1 + section);
  if (spec.stencil == Stencil::kPaper) {
    place_paper(spec, tile, row, section, group, random.child(group));
  } else {
    const int frames = frames_per_half(spec, section);
    place_frames<0>(spec, tile, row, section, group / frames, group % frames, group % frames + 1,
                    random);
  }
}

// The same for all groups of a section, which then share some work.
NVWF_HD void place_section(const RowSpec& spec, const Tile& tile, int row, Section section) {
  if (spec.stencil != Stencil::kFrame) {
    for (int group = 0, groups = stencil_groups(spec, section); group < groups; ++group) {
      place_group(spec, tile, row, section, group);
    }
    return;
  }
  const Random random = row_random(spec, tile, row).child(1 + section);
  const int frames = frames_per_half(spec, section);
  for (int half = 0; half < spec.halves; ++half) {
    if (spec.dimension == 2) {
      place_frames<2>(spec, tile, row, section, half, 0, frames, random);
    } else {
      place_frames<0>(spec, tile, row, section, half, 0, frames, random);
    }
  }
}

// Coordinate i of an operator point, from its centre. The fixed stencil's balls are so small that a
// difference of coordinates would keep too few digits for its weights to cancel.
NVWF_HD double offset_of(const RowSpec& spec, const Tile& tile, int row, int p, int i) {
  if (spec.stencil != Stencil::kFixed) {
    return tile.x(i, p) - tile.at(i, row);
  }
  const int node = p - tile.first(kOperator, row);
  return tile.radius[row] * spec.nodes[node * (kNodeOffset + spec.dimension) + kNodeOffset + i];
}

// Phase 4, for each operator point if the coefficients vary. With A the diffusion, g = div A +
// advection and w the direction from the centre, the operator falls on the test function as
//   -(Laplacian of rho) w.Aw - (rho' / r) (trace A - d w.Aw) - rho' w.g.
NVWF_HD void apply_coefficients(const RowSpec& spec, const Tile& tile, int p) {
  const int d = spec.dimension;
  const int row = p / tile.shape.count[kOperator];
  if (tile.weight[p] == 0 && tile.slope[p] == 0) {
    return;
  }
  const double* a = tile.coefficients + p;
  const double* g = a + spec.diffusion_size() * tile.stride;
  double square = 0;
  double drift = 0;
  double along = 0;
  double trace = 0;
  for (int i = 0; i < d; ++i) {
    const double offset = offset_of(spec, tile, row, p, i);
    square += offset * offset;
    drift += offset * g[i * tile.stride];
    if (spec.matrix) {
      trace += a[(i * d + i) * tile.stride];
      for (int j = 0; j < d; ++j) {
        along += offset * a[(i * d + j) * tile.stride] * offset_of(spec, tile, row, p, j);
      }
    }
  }
  if (!spec.matrix) {
    along = a[0];
    trace = d * along;
  } else {
    along = square > 0 ? along / square : trace / d;
  }
  tile.weight[p] *= along;
  if (square > 0) {
    tile.weight[p] += tile.slope[p] * d * (trace - d * along + drift) / square;
  }
}

}  // namespace nvwf
