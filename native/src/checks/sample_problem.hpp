// Small problems that between them reach every phase of the rows. They are for comparing back ends,
// so their formulas are arbitrary: smooth, positive and dependent on every variable.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "cpu/formula.hpp"
#include "host/problem.hpp"

namespace nvwf {

struct SampleKind {
  std::string name;
  Formulation formulation;
  Stencil stencil;
  int dimension;
  bool rich;       // a hole, matrix diffusion, reaction, singular sources and, if direct, a region
  bool facets;     // the domain is a triangle or a tetrahedron
  int shells = 2;  // of the fixed stencil
  bool grid = false;
  bool radial = false;
};

std::vector<SampleKind> sample_kinds();

class SampleProblem {
 public:
  SampleProblem(const SampleKind& kind, int rows);

  const Problem& problem() const { return *problem_; }

 private:
  void add_shapes(const SampleKind& kind, ProblemParts& parts);
  void add_formulas(const SampleKind& kind, ProblemParts& parts);

  std::deque<HostGeometry> shapes_;
  std::deque<cpu::Formula> formulas_;
  std::unique_ptr<Problem> problem_;
};

}  // namespace nvwf
