#include "host/problem.hpp"

#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

#include "host/fixed_stencil.hpp"
#include "host/geometry_measures.hpp"
#include "host/test_tables.hpp"

namespace nvwf {
namespace {

void require(bool condition, const std::string& what) {
  if (!condition) {
    throw std::invalid_argument("not a valid problem: " + what);
  }
}

double real(const char* name, double value, double least, double most) {
  require(value >= least && value <= most, std::string(name) + " is out of range");
  return value;
}

int whole(const char* name, int value, int least, int most) {
  return static_cast<int>(real(name, value, least, most));
}

}  // namespace

Problem::Problem(ProblemParts parts) : parts_(std::move(parts)) {
  require(!parts_.shapes.empty() && parts_.shapes.size() <= kMaxRegions + 1, "number of shapes");
  spec_.domain = parts_.shapes[0]->view();
  const int d = spec_.dimension = spec_.domain.dimension;
  spec_.regions = static_cast<int>(parts_.shapes.size()) - 1;
  for (int k = 0; k < spec_.regions; ++k) {
    spec_.region[k] = parts_.shapes[k + 1]->view();
    require(spec_.region[k].dimension == d, "a region's dimension");
  }
  spec_.test = TestTables::of(d).view();
  spec_.seed = parts_.seed;

  require(parts_.input_scales.size() == static_cast<std::size_t>(d), "number of input scales");
  spec_.input_scales = parts_.input_scales.data();
  require(parts_.sources.size() % Source::size(d) == 0, "length of the sources");
  spec_.sources = parts_.sources.data();
  spec_.source_count = static_cast<int>(parts_.sources.size() / Source::size(d));

  require(formula(Slot::kLoad) != nullptr, "no load");
  spec_.variable = formula(Slot::kCoefficients) != nullptr;
  spec_.reacts = formula(Slot::kLoad)->uses(d);
  read_sampling();
  spec_.has_known_flux = outputs(Slot::kCondition) > 2 + spec_.diffusion_size();
  spec_.log_volume = spec_.source_share > 0 ? log_volume(spec_.domain) : 0;
  check_formulas();
}

void Problem::read_sampling() {
  const nvwf_sampling& given = parts_.sampling;
  constexpr int kMostRows = 1 << 29;
  constexpr double kLargest = 1e100;

  spec_.formulation = static_cast<Formulation>(whole("formulation", given.formulation, 0, 2));
  spec_.stencil = static_cast<Stencil>(whole("stencil", given.stencil, 0, 2));
  const bool flux = spec_.formulation == Formulation::kFlux;
  const bool fixed = spec_.stencil == Stencil::kFixed;
  require(!(flux && fixed), "the fixed stencil cannot cross the boundary");
  spec_.matrix = whole("matrix", given.matrix, 0, spec_.variable ? 1 : 0) == 1;
  if (whole("grid", given.grid, 0, spec_.regions == 0 ? 1 : 0) == 1) {
    for (spec_.mixtures = 1; spec_.mixtures < spec_.dimension;) {
      spec_.mixtures *= 2;
    }
  }
  spec_.radial_scale = real("radial_scale", given.radial_scale, 0, given.grid == 0 ? kLargest : 0);
  spec_.has_flux = whole("has_flux", given.has_flux, 0, 1) == 1;
  spec_.rows[0] = whole("interior_rows", given.interior_rows, 1, kMostRows);
  spec_.rows[1] = whole("boundary_rows", given.boundary_rows, 0, kMostRows);
  spec_.rows[2] =
      whole("interface_rows", given.interface_rows, 0, spec_.regions > 0 ? kMostRows : 0);
  spec_.halves = whole("halves", given.halves, 1, fixed ? 1 : 2);
  spec_.pairs = whole("pairs", given.pairs, fixed ? 0 : 1, kMaxRowPoints);
  spec_.source_pairs = whole("source_pairs", given.source_pairs, fixed ? 0 : 1, kMaxRowPoints);
  spec_.flux_pairs = whole("flux_pairs", given.flux_pairs, flux ? 1 : 0, flux ? kMaxRowPoints : 0);
  for (const int count : {spec_.pairs, spec_.source_pairs, spec_.flux_pairs}) {
    require(count % spec_.halves == 0, "a count that the halves do not divide");
  }
  spec_.variance_weight = real("variance_weight", given.variance_weight, 0, 1);
  spec_.h = real("h", given.h, 1 / kLargest, kLargest);
  spec_.log_h_ratio = std::log(real("h_ratio", given.h_ratio, 1, kLargest));
  spec_.h_exponent = real("h_exponent", given.h_exponent, 0, 4);
  spec_.source_share =
      real("source_share", given.source_share, 0, spec_.source_count > 0 ? 0.9 : 0);
  spec_.edge_share = real("edge_share", given.edge_share, 0, 0.9);
  spec_.normal_step = real("normal_step", given.normal_step, 1 / kLargest, kLargest);
  spec_.value_weight = real("value_weight", given.value_weight, 0, kLargest);
  spec_.flux_weight = real("flux_weight", given.flux_weight, 0, kLargest);

  if (fixed) {
    const int d = spec_.dimension;
    require(!spec_.matrix || 2 * d * d < kMaxRowPoints, "too many points in a row");
    nodes_ =
        fixed_stencil(d, whole("fixed_radii", given.fixed_radii, 0, kMaxFixedRadii), spec_.matrix);
    spec_.nodes = nodes_.data();
    spec_.node_count = static_cast<int>(nodes_.size() / (kNodeOffset + d));
  }
  require(row_shape(spec_, RowClass::kInterior).points() <= kMaxRowPoints,
          "too many points in a row");
  for (int part = 0; flux && part < spec_.domain.parts; ++part) {
    require(!primitive(spec_.domain, part).has_facets(), "flux on a polygon or a solid");
  }
}

void Problem::check_formulas() const {
  for (const HostFormula* formula : parts_.formulas) {
    require(formula == nullptr || formula->program().variables == spec_.variables(),
            "a formula's variables");
  }
  const int d = spec_.dimension;
  const int diffusion = spec_.diffusion_size();
  require(outputs(Slot::kLoad) == 2, "the load's outputs");
  require(outputs(Slot::kFactor) <= 1 && outputs(Slot::kRowScale) <= 1, "a factor's outputs");
  require(!spec_.variable || outputs(Slot::kCoefficients) == diffusion + d, "the coefficients");
  require(outputs(Slot::kFluxFactor) == (spec_.flux_pairs > 0 ? 1 : 0), "the flux factor");
  const int conditions = spec_.rows[1] + spec_.rows[2] == 0
                             ? outputs(Slot::kCondition)
                             : 2 + diffusion + (spec_.has_known_flux ? d : 0);
  require(outputs(Slot::kCondition) == conditions, "the boundary condition's outputs");
}

}  // namespace nvwf
