// Rows: what every formulation turns a problem into. The residual of a row is
//
//   scale * (sum_p weight_p U_p + sum_p mass_p load(x_p, U_p) - rhs),     U = factor * network,
//
// over its points p. Rows are made a tile at a time, in phases; each phase is a function of one
// row, group or point that a back end loops over or maps to threads. cpu/rows.cpp shows their
// order. Lengths are in the solver's units, in which the domain spans about [-1, 1].
#pragma once

#include <cstddef>
#include <cstdint>

#include "shared/geometry.hpp"
#include "shared/portable.hpp"
#include "shared/random.hpp"
#include "shared/test_function.hpp"

namespace nvwf {

constexpr int kMaxRegions = 16;

enum class Formulation : int { kFictitious = 0, kFlux = 1, kDirect = 2 };
enum class Stencil : int { kPaper = 0, kFrame = 1, kFixed = 2 };
enum class RowClass : int { kInterior = 0, kBoundary = 1, kInterface = 2 };
constexpr int kRowClasses = 3;

// The formulas of a problem. Their variables are the coordinates, U, the region and the part.
enum class Slot : int {
  kFactor,        // the factor in U; absent means 1
  kLoad,          // reaction - (div advection) U - source, and its derivative in U
  kCoefficients,  // diffusion A (1 or d * d values), then div A + advection; absent means 1 and 0
  kRowScale,      // a positive weight for interior rows; absent means 1
  kFluxFactor,    // (grad factor . A grad factor) / |grad factor|, on the boundary
  kCondition,     // c, g, K (1 or d * d values) and optionally q, of c U + n . (K grad U + q) = g
  kFeatures,      // functions added to U with linear coefficients; Gauss-Newton only
  kCount
};

// The value of the variable `part` for which kCondition gives the flux through an interface.
constexpr int kInterfacePart = -1;

enum class SourceKind : int { kPoint = 0, kDipole = 1, kSegment = 2 };

// A point, dipole or segment source, as it lies in RowSpec::sources.
struct Source {
  const double* data;
  int dimension;

  static NVWF_HD int size(int dimension) { return 2 + 2 * dimension; }
  NVWF_HD SourceKind kind() const { return static_cast<SourceKind>(static_cast<int>(data[0])); }
  NVWF_HD double strength() const { return data[1]; }
  NVWF_HD const double* at() const { return data + 2; }
  // A dipole's moment, or the way from a segment's start to its end; zero for a point.
  NVWF_HD const double* vector() const { return data + 2 + dimension; }
};

// A node of the fixed stencil is these three weights and then its offset at h = 1.
enum NodeField : int { kNodeSecond, kNodeSlope, kNodeMass, kNodeOffset };

// A problem and the way it is sampled. Plain data; the pointers are to the back end's memory.
struct RowSpec {
  int dimension;
  Formulation formulation;
  Stencil stencil;
  Geometry domain;
  int regions;
  Geometry region[kMaxRegions];
  TestFunction test;
  const double* nodes;
  int node_count;
  const double* sources;
  int source_count;
  const double* input_scales;  // per coordinate; the network's next inputs are one per region

  int mixtures;  // of the coordinates, which then are the inputs of a fixed first layer; or 0

  double radial_scale;  // of the last input, which is made of the squared length of x; or 0

  bool matrix;          // diffusion has d * d values
  bool variable;        // kCoefficients is present
  bool reacts;          // kLoad depends on U
  bool has_flux;        // some condition has K != 0
  bool has_known_flux;  // kCondition has q

  int rows[kRowClasses];  // in a step, over all ranks
  int pairs;              // per centre, four points each
  int source_pairs;       // per centre, two points each
  int flux_pairs;         // per centre, two points each
  int halves;             // 1, or 2 independent estimates; it divides the three counts above
  double variance_weight;
  double h;
  double log_h_ratio;
  double h_exponent;    // a row of radius r is scaled by (r / h) to this power
  double source_share;  // of the centres, drawn near singular sources
  double edge_share;    // of the centres, drawn near the boundary
  double log_volume;
  double normal_step;   // of the one-sided stencil
  double value_weight;  // of continuity across an interface
  double flux_weight;
  std::uint64_t seed;

  NVWF_HD int variables() const { return dimension + 3; }
  NVWF_HD int inputs() const {
    return mixtures > 0 ? mixtures : dimension + regions + (radial_scale > 0 ? 1 : 0);
  }
  NVWF_HD double radial_input(double square) const { return radial_scale * square - 1; }
  NVWF_HD int diffusion_size() const { return matrix ? dimension * dimension : 1; }
  NVWF_HD Source source(int k) const {
    return {sources + static_cast<std::ptrdiff_t>(k) * Source::size(dimension), dimension};
  }
};

// A tile's points lie in sections, and within a section row after row.
enum Section : int { kOperator, kMass, kFlux, kSections };

// How many points a row has in each section. A fixed stencil's operator points carry the mass too.
struct RowShape {
  int count[kSections];
  Section mass_section;
  int sides;  // of a boundary or interface row

  NVWF_HD int points() const { return count[kOperator] + count[kMass] + count[kFlux]; }
};

// With variable coefficients, each pair has two more points for the first derivatives.
NVWF_HD int points_per_pair(const RowSpec& spec) { return spec.variable ? 6 : 4; }

NVWF_HD RowShape row_shape(const RowSpec& spec, RowClass kind) {
  if (kind == RowClass::kBoundary) {
    return {{spec.has_flux ? 3 : 1, 0, 0}, kMass, 1};
  }
  if (kind == RowClass::kInterface) {
    return {{6, 0, 0}, kMass, 2};
  }
  if (spec.stencil == Stencil::kFixed) {
    return {{spec.node_count, 0, 0}, kOperator, 0};
  }
  return {
      {spec.pairs * points_per_pair(spec), 2 * spec.source_pairs, 2 * spec.flux_pairs}, kMass, 0};
}

// Up to a tile's worth of rows of one class, and their points. Arrays of several values hold value
// v of item i at [v * stride + i].
struct Tile {
  RowClass kind;
  RowShape shape;
  int rows;
  std::uint64_t step;
  const double* frames;  // above three dimensions, the step's frames (see stencil.hpp)

  // Per site: an interior row's centre, or one side of another row, at row * sides + side.
  std::size_t site_stride;
  double* site;       // the formulas' variables
  double* normal;     // outward from that side
  double* condition;  // the outputs of kCondition, or of kRowScale

  // Per row.
  int* id;  // which of the step's rows of this class
  double* radius;
  double* clearance;  // from the centre to the boundary
  double* scale;
  double* rhs;
  double* residual;
  double* loss;

  // Per point.
  std::size_t stride;
  double* point;  // the formulas' variables
  double* weight;
  double* slope;  // weight in the rule for first derivatives
  double* mass;
  double* factor;
  double* coefficients;  // the outputs of kCoefficients
  double* load;          // the outputs of kLoad
  double* adjoint;       // of the network's value

  NVWF_HD int begin(Section section) const {
    int before = 0;
    for (int s = 0; s < section; ++s) {
      before += shape.count[s];
    }
    return before * rows;
  }
  NVWF_HD int first(Section section, int row) const {
    return begin(section) + row * shape.count[section];
  }
  NVWF_HD int size(Section section) const { return rows * shape.count[section]; }
  NVWF_HD int points() const { return rows * shape.points(); }
  NVWF_HD int sites() const { return rows * larger(shape.sides, 1); }
  NVWF_HD double& x(int variable, int p) const { return point[variable * stride + p]; }
  NVWF_HD double& at(int variable, int s) const { return site[variable * site_stride + s]; }
};

// Room for three points, which one thread has to itself during a phase. It holds nothing from one
// call to the next. Arrays on the stack would have to fit the largest dimension, and a GPU reserves
// a stack for every thread that it could ever run at once.
struct Scratch {
  double* x;
  double* y;
  double* normal;

  static NVWF_HD std::size_t size(int dimension) { return 3 * static_cast<std::size_t>(dimension); }
  static NVWF_HD Scratch in(double* memory, int dimension) {
    return {memory, memory + dimension, memory + dimension + dimension};
  }
};

// The generator of one step, and that of one of its rows.
NVWF_HD Random step_random(const RowSpec& spec, std::uint64_t step) {
  return Random(spec.seed).child(step);
}

NVWF_HD Random row_random(const RowSpec& spec, const Tile& tile, int row) {
  return step_random(spec, tile.step)
      .child(static_cast<std::uint64_t>(tile.kind))
      .child(static_cast<std::uint64_t>(tile.id[row]));
}

// Whether a row is drawn at all depths, not by volume. The paper's own formulation has none such.
NVWF_HD bool is_deep(const RowSpec& spec, int id) {
  const bool papers =
      spec.formulation == Formulation::kFictitious && spec.stencil != Stencil::kFixed;
  return spec.dimension > 3 && !papers && id % 3 == 2;
}

// The first region that holds x, counted from 1, or 0.
NVWF_HD int region_of(const RowSpec& spec, const double* x) {
  for (int k = 0; k < spec.regions; ++k) {
    if (distance(spec.region[k], x) >= 0) {
      return k + 1;
    }
  }
  return 0;
}

NVWF_HD double fraction(double value) { return value - std::floor(value); }

// An entry of Hadamard's matrix: -1 if the two share an odd number of bits.
NVWF_HD int mixing_sign(int mixture, int axis) {
  int sign = 1;
  for (int shared = mixture & axis; shared != 0; shared &= shared - 1) {
    sign = -sign;
  }
  return sign;
}

// Input i of the network at point p.
NVWF_HD double network_input(const RowSpec& spec, const Tile& tile, int i, int p) {
  if (spec.mixtures > 0) {
    double sum = 0;
    for (int axis = 0; axis < spec.dimension; ++axis) {
      sum += tile.x(axis, p) * (mixing_sign(i, axis) * spec.input_scales[axis]);
    }
    return sum;
  }
  if (i < spec.dimension) {
    return tile.x(i, p) * spec.input_scales[i];
  }
  if (i < spec.dimension + spec.regions) {
    return tile.x(spec.dimension + 1, p) == i - spec.dimension + 1 ? 1 : 0;
  }
  double square = 0;
  for (int axis = 0; axis < spec.dimension; ++axis) {
    square += tile.x(axis, p) * tile.x(axis, p);
  }
  return spec.radial_input(square);
}

}  // namespace nvwf
