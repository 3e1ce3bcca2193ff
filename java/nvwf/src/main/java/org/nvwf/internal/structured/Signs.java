package org.nvwf.internal.structured;

import java.util.Arrays;
import java.util.List;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.geometry.Geometry;
import org.nvwf.internal.measure.Statistics;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Sample;
import org.nvwf.internal.problem.Terms;

/**
 * What a few samples of the data say of the solution. This only picks the models to try; the
 * estimate judges them. Boundary values are read on the boundary alone.
 */
final class Signs {
  private static final int WALKS = 128;
  private static final int EDGES = 4;

  private final ProblemSpec problem;
  private final Terms terms;
  private final Geometry domain;
  private final Basis basis;
  private final int d;

  Signs(ProblemSpec problem, Terms terms, Geometry domain, Basis basis) {
    this.problem = problem;
    this.terms = terms;
    this.domain = domain;
    this.basis = basis;
    this.d = basis.dimension();
  }

  /**
   * Whether the boundary values differ from a level by rounding alone, as cos(π / 2) does from 0.
   */
  boolean isLevel(double level) {
    return isLevel(level, domain.sampleInterior(1, WALKS))
        && isLevel(level, domain.sampleDeep(1, WALKS));
  }

  /** The measure is what the source adds along walks from these points. */
  private boolean isLevel(double level, double[] starts) {
    Geometry.Walks walks = domain.walk(1, starts);
    if (Arrays.stream(walks.times()).anyMatch(Double::isNaN)) {
      return false;
    }
    double[] added =
        new Sample(d, walks.visited()).values(terms.source().over(terms.meanDiffusion()));
    Arrays.setAll(added, k -> added[k] * walks.times()[k]);
    double[] misses = new Sample(d, walks.ends(), walks.parts()).values(terms.data().minus(level));
    return Statistics.rms(misses) <= 1e-13 * (Statistics.rms(added) + Math.abs(level));
  }

  /** Whether the data's even part about the centre shrinks more slowly than a square does. */
  boolean hasCone() {
    double[] radii = {1e-3, -1e-3, 2e-3, -2e-3, 1e-4, -1e-4, 2e-4, -2e-4};
    double[] points = new double[radii.length * d];
    for (int at = 0; at < points.length; at++) {
      int axis = at % d;
      points[at] =
          basis.center[axis] + radii[at / d] * basis.half[axis] * Math.cos(axis) / Math.sqrt(d);
    }
    if (!Arrays.stream(domain.distance(points)).allMatch(depth -> depth > 0)) {
      return false;
    }
    for (double[] f :
        new Sample(d, points).values(List.of(terms.source(), terms.meanDiffusion()))) {
      double far = Math.abs(f[2] + f[3] - f[0] - f[1]);
      double near = Math.abs(f[6] + f[7] - f[4] - f[5]);
      if (near > 0.02 * far + 1e-12 * Statistics.rms(f)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Whether, in a box, the boundary values fail the equation where two faces meet. There every axis
   * lies along one of the faces, so the values alone give all of the equation's derivatives.
   *
   * @param drifts the diffusion's gradient less the advection
   */
  boolean hasSingularEdges(List<Expr> drifts) {
    double[] starts = domain.sampleDeep(2, EDGES);
    double inside = Statistics.rms(new Sample(d, starts).values(terms.source()));
    for (int k = 0; k < EDGES; k++) {
      double[] x = Arrays.copyOfRange(starts, k * d, (k + 1) * d);
      int first = k * (d - 1) / EDGES;
      x[first] = problem.domain().lower()[first];
      x[first + 1] = (k % 2 == 0 ? problem.domain().upper() : problem.domain().lower())[first + 1];
      if (!meetsEquation(x, drifts, inside)) {
        return true;
      }
    }
    return false;
  }

  /** By differences towards the centre. {@code inside} is the size of the source. */
  private boolean meetsEquation(double[] x, List<Expr> drifts, double inside) {
    double[] steps = new double[d];
    Arrays.setAll(steps, i -> Math.copySign(basis.half[i] / 2048, basis.center[i] - x[i]));
    double[] points = new double[4 * d * d];
    Arrays.setAll(
        points, at -> x[at % d] + (at / d / 4 == at % d ? at / d % 4 * steps[at % d] : 0));
    double[] g = new Sample(d, points).values(terms.data());
    Sample edge = new Sample(d, x);
    double diffusion = edge.values(terms.meanDiffusion())[0];
    double[][] drift = edge.values(drifts);
    double[] parts = new double[2 * d + 2];
    double rounding = 0;
    for (int i = 0; i < d; i++) {
      double near = g[4 * i + 1] - g[0];
      double middle = g[4 * i + 2] - g[0];
      double far = g[4 * i + 3] - g[0];
      parts[i] = diffusion * (5 * near - 4 * middle + far) / (steps[i] * steps[i]);
      parts[d + i] = drift[i][0] * (middle - 4 * near) / (2 * steps[i]);
      rounding +=
          1e-14 * diffusion * (Math.abs(g[0]) + 2048 * Math.abs(near)) / (steps[i] * steps[i]);
    }
    parts[2 * d] = edge.values(problem.variables().withU(terms.reaction(), Expr.constant(g[0])))[0];
    parts[2 * d + 1] = -edge.values(terms.source())[0];
    double size = inside + Arrays.stream(parts).map(Math::abs).sum();
    return Math.abs(Arrays.stream(parts).sum()) <= 1e-4 * size + rounding;
  }
}
