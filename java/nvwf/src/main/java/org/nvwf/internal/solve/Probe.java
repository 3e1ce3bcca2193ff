package org.nvwf.internal.solve;

import org.nvwf.internal.geometry.Geometry;
import org.nvwf.internal.model.Evaluator;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.problem.ProblemSpec;

/** Fresh points, uniform in volume, on which to take L2 norms. Training never sees them. */
final class Probe {
  private final double[] points;

  Probe(double[] points) {
    this.points = points;
  }

  static Probe of(ProblemSpec problem, long seed, int size) {
    try (Geometry domain = new Geometry(problem.domain())) {
      return new Probe(domain.sampleInterior(seed, size));
    }
  }

  double[] points() {
    return points;
  }

  /** Without their mean, where the equation leaves a constant free. */
  double[] values(Model model, boolean floating) {
    return floating ? ReferenceError.centred(values(model)) : values(model);
  }

  double[] values(Model model) {
    try (Evaluator evaluator = new Evaluator(model)) {
      return evaluator.valuesAnywhere(points);
    }
  }
}
