package org.nvwf.internal.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.nvwf.Formulation;
import org.nvwf.internal.control.Ranks;
import org.nvwf.internal.geometry.Geometry;
import org.nvwf.internal.geometry.Shape;
import org.nvwf.internal.network.NativeNetwork;
import org.nvwf.internal.network.Weights;
import org.nvwf.internal.plan.Ansatz;
import org.nvwf.internal.plan.Mixing;
import org.nvwf.internal.problem.Sample;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/**
 * Where the first layer of a QStep network cuts each axis. The network cannot vary much inside a
 * cell of that grid, so the cuts are densest where the solution changes fastest.
 */
final class Grid {
  private static final int BINS = 32;
  private static final int POINTS = 4096;

  /** The share of the cuts that is spread evenly, whatever a rough solution suggests. */
  private static final double EVEN = 0.1;

  /** A cut at {@code at} along an axis, in the units of the network's inputs before mixing. */
  record Cut(int axis, double at) {}

  private final Ansatz ansatz;
  private final int d;

  /** How far outside the domain rows evaluate the network, in the user's units. */
  private final double overhang;

  /** The cuts of an axis lie between minus and plus this. */
  private final double[] extents;

  Grid(Ansatz ansatz, Options options) {
    Shape domain = ansatz.problem().domain();
    this.ansatz = ansatz;
    this.d = domain.dimension();
    this.overhang =
        options.get(Keys.FORMULATION) == Formulation.FICTITIOUS ? options.get(Keys.H) : 0;
    this.extents = new double[d];
    Arrays.setAll(
        extents,
        i ->
            ansatz.inputs().scales()[i] * ansatz.units().toSolver(domain.upper()[i] + overhang, i));
  }

  List<Cut> even(int count) {
    return cuts(new double[d * BINS], count);
  }

  /**
   * The cuts that suit a rough solution. A cell's squared error grows as the square of its width
   * and of the slope, so their density is the cube root of the summed squared slopes.
   */
  List<Cut> adapted(Weights rough, Ranks ranks) {
    Sample sample = sample();
    double[] factors = sample.values(ansatz.units().toUser(ansatz.factor()));
    double[][] mixed = sample.values(ansatz.inputs().formulas());
    double[] squares = new double[d * BINS];
    try (NativeNetwork network = new NativeNetwork(rough)) {
      for (int axis = 0; axis < d; axis++) {
        double width = 2 * extents[axis] / BINS;
        double[] before = network.evaluate(shifted(mixed, axis, -width), POINTS);
        double[] after = network.evaluate(shifted(mixed, axis, width), POINTS);
        for (int p = 0; p < POINTS; p++) {
          double at = ansatz.units().toSolver(sample.points()[p * d + axis], axis);
          int bin = (int) (BINS / 2.0 + ansatz.inputs().scales()[axis] * at / width);
          double change = factors[p] * (after[p] - before[p]);
          squares[axis * BINS + Math.max(0, Math.min(BINS - 1, bin))] += change * change;
        }
      }
    }
    // The sum is the same on every rank, even if their CPUs round differently.
    ranks.sum(squares);
    return cuts(
        Arrays.stream(squares).map(StrictMath::cbrt).toArray(), rough.architecture().widths()[0]);
  }

  private Sample sample() {
    try (Geometry domain = new Geometry(ansatz.problem().domain())) {
      SplittableRandom random = new SplittableRandom(1);
      double[] points = domain.sampleInterior(1, POINTS);
      Arrays.setAll(
          points, k -> points[k] + overhang * (random.nextDouble() + random.nextDouble(-1, 0)));
      return new Sample(d, points);
    }
  }

  private static double[] shifted(double[][] mixed, int axis, double shift) {
    double[] inputs = new double[mixed.length * POINTS];
    for (int i = 0; i < mixed.length; i++) {
      for (int p = 0; p < POINTS; p++) {
        inputs[i * POINTS + p] = mixed[i][p] + Mixing.sign(i, axis) * shift;
      }
    }
    return inputs;
  }

  private List<Cut> cuts(double[] densities, int count) {
    double total = Arrays.stream(densities).sum();
    boolean telling = total > 0 && Double.isFinite(total);
    List<Cut> cuts = new ArrayList<>();
    double before = 0;
    for (int k = 0; k < densities.length; k++) {
      double even = (double) count / densities.length;
      double share = telling ? EVEN * even + (1 - EVEN) * count * densities[k] / total : even;
      while (cuts.size() + 0.5 < before + share) {
        double bins = k % BINS + (cuts.size() + 0.5 - before) / share;
        cuts.add(new Cut(k / BINS, extents[k / BINS] * (2 * bins / BINS - 1)));
      }
      before += share;
    }
    return cuts;
  }
}
