#include "checks/sample_problem.hpp"

#include <cstdint>
#include <utility>

namespace nvwf {
namespace {

constexpr int kBox = static_cast<int>(PrimitiveKind::kBox);
constexpr int kEllipsoid = static_cast<int>(PrimitiveKind::kEllipsoid);

// The centre and half-sides of a cube or a ball.
void add_frame(std::vector<double>& numbers, int dimension, double centre, double half) {
  numbers.insert(numbers.end(), dimension, centre);
  numbers.insert(numbers.end(), dimension, half);
}

// Output k is 1 + cos(s + k / 4) / 4, where s is the sum of the variables `used`.
std::vector<std::int32_t> wave_code(int variables, const std::vector<int>& used, int outputs) {
  const int one = variables;
  const int quarter = variables + 1;
  const int sum = variables + 2;
  const int term = variables + 3;
  std::vector<std::int32_t> code = {1, variables, outputs, 2, 0};
  const auto emit = [&code](Op op, int target, int a, int b) {
    code.insert(code.end(), {static_cast<std::int32_t>(op), target, a, b, 0});
    ++code[4];
  };
  emit(Op::kSubtract, sum, one, one);
  for (const int variable : used) {
    emit(Op::kAdd, sum, sum, variable);
  }
  for (int k = 0; k < outputs; ++k) {
    emit(Op::kCos, term, sum, 0);
    emit(Op::kMultiply, term, term, quarter);
    emit(Op::kAdd, term, term, one);
    emit(Op::kOutput, k, term, 0);
    emit(Op::kAdd, sum, sum, quarter);
  }
  return code;
}

void set_sampling(const SampleKind& kind, int rows, ProblemParts& parts) {
  const bool direct = kind.formulation == Formulation::kDirect;
  auto& sampling = parts.sampling;
  sampling.formulation = static_cast<int>(kind.formulation);
  sampling.stencil = static_cast<int>(kind.stencil);
  sampling.fixed_radii = kind.shells;
  sampling.matrix = sampling.has_flux = kind.rich ? 1 : 0;
  sampling.interior_rows = rows;
  sampling.boundary_rows = direct ? 2 * rows : 0;
  sampling.interface_rows = direct && kind.rich ? rows : 0;
  sampling.pairs = 6;
  sampling.source_pairs = 2;
  sampling.flux_pairs = kind.formulation == Formulation::kFlux ? 4 : 0;
  sampling.halves = kind.rich && kind.stencil != Stencil::kFixed ? 2 : 1;
  sampling.variance_weight = 0.5;
  sampling.h = 0.5;
  sampling.h_ratio = kind.rich ? 1.5 : 1;
  sampling.h_exponent = 2;
  sampling.source_share = sampling.edge_share = kind.rich ? 0.2 : 0;
  sampling.normal_step = 0.05;
  sampling.value_weight = 2;
  sampling.flux_weight = 0.5;
}

}  // namespace

std::vector<SampleKind> sample_kinds() {
  return {
      {"fictitious_paper_1d", Formulation::kFictitious, Stencil::kPaper, 1, false, false},
      {"fictitious_frame_7d", Formulation::kFictitious, Stencil::kFrame, 7, false, false},
      {"fictitious_fixed_rich", Formulation::kFictitious, Stencil::kFixed, 2, true, false},
      {"fictitious_points_rich", Formulation::kFictitious, Stencil::kFixed, 2, true, false, 0},
      {"flux_paper_2d", Formulation::kFlux, Stencil::kPaper, 2, false, false},
      {"flux_frame_3d_rich", Formulation::kFlux, Stencil::kFrame, 3, true, false},
      {"direct_frame_rich", Formulation::kDirect, Stencil::kFrame, 2, true, false},
      {"direct_fixed_polygon", Formulation::kDirect, Stencil::kFixed, 2, false, true},
      {"flux_frame_grid", Formulation::kFlux, Stencil::kFrame, 3, false, false, 2, true},
      {"direct_frame_radial", Formulation::kDirect, Stencil::kFrame, 5, true, false, 2, false,
       true},
      {"flux_frame_radial", Formulation::kFlux, Stencil::kFrame, 6, false, false, 2, false, true},
      {"direct_paper_solid", Formulation::kDirect, Stencil::kPaper, 3, false, true}};
}

SampleProblem::SampleProblem(const SampleKind& kind, int rows) {
  ProblemParts parts;
  add_shapes(kind, parts);
  add_formulas(kind, parts);
  set_sampling(kind, rows, parts);
  for (int source = 0; kind.rich && source <= static_cast<int>(SourceKind::kSegment); ++source) {
    parts.sources.insert(parts.sources.end(), {static_cast<double>(source), 0.1});
    add_frame(parts.sources, kind.dimension, -0.2 * source, 0.3);
  }
  parts.input_scales.assign(kind.dimension, 1.5);
  parts.sampling.grid = kind.grid ? 1 : 0;
  parts.sampling.radial_scale = kind.radial ? 1.25 : 0;
  parts.seed = 11;
  problem_ = std::make_unique<Problem>(std::move(parts));
}

void SampleProblem::add_shapes(const SampleKind& kind, ProblemParts& parts) {
  const int d = kind.dimension;
  const auto add = [&](const std::vector<int>& code, const std::vector<double>& numbers) {
    parts.shapes.push_back(&shapes_.emplace_back(code, numbers));
  };
  std::vector<double> numbers;
  add_frame(numbers, d, 0, 1);
  if (kind.facets && d == 2) {
    add({d, 1, static_cast<int>(PrimitiveKind::kPolygon), 3, 0},
        {-1, -1, 1, -1, 1, -1, 0, 1, 0, 1, -1, -1});
  } else if (kind.facets) {
    add({d, 1, static_cast<int>(PrimitiveKind::kSolid), 4, 0},
        {0, 0, 0, 0, 2, 0, 2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 2,
         0, 0, 0, 0, 0, 2, 0, 2, 0, 2, 0, 0, 0, 2, 0, 0, 0, 2});
  } else if (kind.rich) {
    add_frame(numbers, d, 0.6, 0.3);
    add({d, 2, kBox, 0, kEllipsoid, 0, 0, 3, kIntersect}, numbers);
  } else {
    add({d, 1, kEllipsoid, 0, 0}, numbers);
  }
  if (kind.rich && kind.formulation == Formulation::kDirect) {
    numbers.clear();
    add_frame(numbers, d, -0.4, 0.4);
    add({d, 1, kBox, 0, 0}, numbers);
  }
}

void SampleProblem::add_formulas(const SampleKind& kind, ProblemParts& parts) {
  const int d = kind.dimension;
  const auto add = [&](Slot slot, const std::vector<int>& used, int outputs) {
    parts.formulas[static_cast<int>(slot)] =
        &formulas_.emplace_back(wave_code(d + 3, used, outputs), std::vector<double>{1, 0.25});
  };
  const int u = d;
  const int region = d + 1;
  const int part = d + 2;
  add(Slot::kLoad, {0, d - 1, kind.rich ? u : region}, 2);
  if (kind.rich) {
    add(Slot::kCoefficients, {d - 1, region}, d * d + d);
    add(Slot::kRowScale, {0, region}, 1);
  }
  if (kind.formulation == Formulation::kDirect) {
    add(Slot::kCondition, {0, region, part}, kind.rich ? 2 + d * d + d : 3);
  } else {
    add(Slot::kFactor, {0, d - 1}, 1);
  }
  if (kind.formulation == Formulation::kFlux) {
    add(Slot::kFluxFactor, {d - 1}, 1);
  }
}

}  // namespace nvwf
