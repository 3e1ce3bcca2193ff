#include "structured/problem.hpp"

#include "structured/singular.hpp"

namespace nvwf::structured {

static_assert(sizeof(Lanes) == kLanes * sizeof(double), "formulas take an array of Lanes as flat");

std::vector<Lanes> values(const HostFormula& formula, const Block& block) {
  std::vector<Lanes> outputs(formula.program().outputs);
  formula.evaluate(reinterpret_cast<const double*>(block.variables.data()), kLanes, kLanes,
                   reinterpret_cast<double*>(outputs.data()), kLanes);
  return outputs;
}

void Block::place(int lane, const double* x, int part) {
  const int d = static_cast<int>(variables.size()) - 3;
  for (int i = 0; i < d; ++i) {
    variables[i][lane] = x[i];
  }
  variables[d + 2][lane] = part;
}

void Block::read(const Problem& problem) {
  const Formulas& formulas = problem.formulas;
  const int d = problem.dimension();
  singular = singular_functions(problem, *this);
  if (!interior) {
    factor = formulas.factor != nullptr ? 0 : problem.scale;
    row.zeroth = factor;
    rhs = values(*formulas.value, *this)[0] - problem.level;
    return;
  }
  const std::vector<Lanes> coefficients = values(*formulas.coefficients, *this);
  diffusion = coefficients[0];
  rhs = coefficients[1];
  const double negative = -problem.scale;
  std::vector<Lanes> shape = {1};
  row.zeroth = 0;
  row.first.assign(problem.has_first_order() ? d : 0, 0);
  if (formulas.factor != nullptr) {
    shape = values(*formulas.factor, *this);
    row.zeroth = negative * diffusion * shape[1];
    const Lanes twice = 2 * negative * diffusion;
    for (int i = 0; i < d; ++i) {
      row.first[i] = twice * shape[2 + i];
    }
  }
  factor = problem.scale * shape[0];
  row.second = negative * diffusion * shape[0];
  if (formulas.drift != nullptr) {
    drift = values(*formulas.drift, *this);
    for (int i = 0; i < d; ++i) {
      row.first[i] = row.first[i] - factor * drift[i];
      if (formulas.factor != nullptr) {
        row.zeroth += negative * drift[i] * shape[2 + i];
      }
    }
  }
}

void Block::close(const Problem& problem, const Lanes& v, const Lanes& derivatives) {
  u = problem.level + factor * v;
  residual = derivatives + row.zeroth * v - rhs;
  if (interior && problem.formulas.reaction != nullptr) {
    variables[problem.dimension()] = u;
    const std::vector<Lanes> reaction = values(*problem.formulas.reaction, *this);
    residual += reaction[0];
    reaction_slope = reaction[1];
  }
}

}  // namespace nvwf::structured
