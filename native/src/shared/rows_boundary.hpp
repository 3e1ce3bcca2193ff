// Rows on the boundary and on interfaces between regions, for the direct formulation. A flux is a
// one-sided difference along the conormal, so the network is not differentiated here either.
#pragma once

#include <cmath>

#include "shared/rows.hpp"
#include "shared/rows_centre.hpp"

namespace nvwf {

// The region a hair from x, against (side = -1) or along (+1) the normal; -1 outside the domain.
// It overwrites y.
NVWF_HD int region_beside(const RowSpec& spec, const double* x, const double* normal, double side,
                          double* y) {
  double hair = 8 * spec.domain.tolerance;
  for (int k = 0; k < spec.regions; ++k) {
    hair = larger(hair, 8 * spec.region[k].tolerance);
  }
  for (int i = 0; i < spec.dimension; ++i) {
    y[i] = x[i] + hair * side * normal[i];
  }
  return distance(spec.domain, y) > 0 ? region_of(spec, y) : -1;
}

NVWF_HD void set_site(const RowSpec& spec, const Tile& tile, int s, const double* x,
                      const double* normal, double side, int region, int part) {
  const int d = spec.dimension;
  for (int i = 0; i < d; ++i) {
    tile.at(i, s) = x[i];
    tile.normal[i * tile.site_stride + s] = side * normal[i];
  }
  tile.at(d, s) = 0;
  tile.at(d + 1, s) = region;
  tile.at(d + 2, s) = part;
}

// Phase 1 of a boundary or interface row: its sites. A row that finds no place gets scale 0.
NVWF_HD void draw_sites(const RowSpec& spec, const Tile& tile, int row, Scratch scratch) {
  Random random = row_random(spec, tile, row);
  double* x = scratch.x;
  double* normal = scratch.normal;
  for (int i = 0; i < spec.dimension; ++i) {
    x[i] = normal[i] = 0;
  }
  int part = 0;
  if (tile.kind == RowClass::kBoundary) {
    // Small parts, such as holes, matter out of proportion to their area.
    const bool found = sample_boundary(spec.domain, random, 0.5, x, normal, &part);
    if (found && is_deep(spec, tile.id[row])) {
      deepen_on_face(spec.domain, part, normal, random.uniform(), x);
    }
    const int region =
        spec.regions > 0 ? larger(region_beside(spec, x, normal, -1, scratch.y), 0) : 0;
    set_site(spec, tile, row, x, normal, 1, region, part);
    tile.scale[row] = found ? 1 : 0;
    return;
  }
  constexpr int kTries = 64;
  int inner = -1;
  int outer = -1;
  bool found = false;
  for (int attempt = 0; attempt < kTries && !found; ++attempt) {
    const int k = static_cast<int>(random.uniform() * spec.regions);
    if (sample_boundary(spec.region[k], random, 0.5, x, normal, &part)) {
      inner = region_beside(spec, x, normal, -1, scratch.y);
      outer = region_beside(spec, x, normal, 1, scratch.y);
      found = inner >= 0 && outer >= 0 && inner != outer;
    }
  }
  if (!found) {
    sample_interior(spec.domain, random, x);
    inner = outer = region_of(spec, x);
  }
  set_site(spec, tile, 2 * row, x, normal, 1, inner, kInterfacePart);
  set_site(spec, tile, 2 * row + 1, x, normal, -1, outer, kInterfacePart);
  tile.scale[row] = found ? 1 : 0;
}

// The step along `direction` whose two points stay in the site's own region, near corners too.
// It overwrites y.
NVWF_HD double fitting_step(const RowSpec& spec, const Tile& tile, int s, const double* direction,
                            double* y) {
  constexpr int kHalvings = 6;
  const int d = spec.dimension;
  double step = spec.normal_step;
  for (int k = 0; k < kHalvings; ++k, step /= 2) {
    for (int i = 0; i < d; ++i) {
      y[i] = tile.at(i, s) - 2 * step * direction[i];
    }
    if (inside(spec.domain, y) && region_of(spec, y) == tile.at(d + 1, s)) {
      break;
    }
  }
  return step;
}

// Places the points of site s from p on, for c U + n . (K grad U + q) - g. Returns g - n . q, and
// the size of K n in `conductance`.
NVWF_HD double place_side(const RowSpec& spec, const Tile& tile, int s, int p, int count,
                          Scratch scratch, double* conductance) {
  const int d = spec.dimension;
  const std::size_t stride = tile.site_stride;
  const double* condition = tile.condition + s;
  const double* k = condition + 2 * stride;
  const double* q = k + spec.diffusion_size() * stride;
  const double* normal = tile.normal + s;

  double* direction = scratch.normal;
  double rhs = condition[stride];
  double square = 0;
  // A value alone needs no normal, which in high dimension is dear to read.
  const bool conducts = spec.matrix || spec.has_known_flux || k[0] != 0;
  for (int i = 0; i < d && conducts; ++i) {
    direction[i] = spec.matrix ? 0 : k[0] * normal[i * stride];
    for (int j = 0; spec.matrix && j < d; ++j) {
      direction[i] += normal[j * stride] * k[(j * d + i) * stride];
    }
    square += direction[i] * direction[i];
    rhs -= spec.has_known_flux ? normal[i * stride] * q[i * stride] : 0;
  }
  const double size = std::sqrt(square);
  for (int i = 0; i < d; ++i) {
    direction[i] = size > 0 ? direction[i] / size : 0;
  }
  const double step = size > 0 ? fitting_step(spec, tile, s, direction, scratch.y) : 1;
  for (int j = 0; j < count; ++j) {
    for (int i = 0; i < d; ++i) {
      tile.x(i, p + j) = tile.at(i, s) - j * step * direction[i];
    }
    tile.x(d + 1, p + j) = tile.at(d + 1, s);
    tile.weight[p + j] = (j == 0 ? 1.5 : (j == 1 ? -2 : 0.5)) * size / step;
    tile.mass[p + j] = 0;
  }
  tile.weight[p] += condition[0];
  *conductance = size;
  return rhs;
}

// Phase 2 of a boundary or interface row, once kCondition is known at its sites. Even interface
// rows ask for equal values, and odd ones for equal fluxes.
NVWF_HD void place_sides(const RowSpec& spec, const Tile& tile, int row, Scratch scratch) {
  const int p = tile.first(kOperator, row);
  double inner = 0;
  if (tile.kind == RowClass::kBoundary) {
    tile.rhs[row] = place_side(spec, tile, row, p, tile.shape.count[kOperator], scratch, &inner);
    return;
  }
  double outer = 0;
  tile.rhs[row] = place_side(spec, tile, 2 * row, p, 3, scratch, &inner) +
                  place_side(spec, tile, 2 * row + 1, p + 3, 3, scratch, &outer);
  if (tile.id[row] % 2 == 0) {
    for (int j = 0; j < 6; ++j) {
      tile.weight[p + j] = j % 3 != 0 ? 0 : (j == 0 ? 1 : -1);
    }
    tile.rhs[row] = 0;
    tile.scale[row] *= spec.value_weight;
  } else if (tile.scale[row] > 0) {
    tile.scale[row] *= spec.flux_weight / larger(inner, outer);
  }
}

}  // namespace nvwf
