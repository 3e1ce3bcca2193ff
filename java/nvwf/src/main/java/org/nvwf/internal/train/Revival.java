package org.nvwf.internal.train;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.network.UnitSums;
import org.nvwf.internal.plan.Ansatz;
import org.nvwf.internal.problem.Sample;

/**
 * Puts the idle units of a QStep network's last hidden layer back to work. Each takes over half of
 * a busy unit's step, a little to one side of it. That hardly changes the solution, and the rows
 * then move the two apart.
 */
final class Revival {
  /** A unit is idle if it adds less than this share of a busy one's variance to the solution. */
  private static final double IDLE = 0.02;

  /** The share of the points by which each half moves. */
  private static final double GAP = 0.01;

  private final Architecture shape;
  private final int layer;
  private final double[][] inputs;
  private final double[] masses;

  Revival(Ansatz ansatz, Architecture shape) {
    Sample points = ansatz.survey().interior();
    this.shape = shape;
    this.layer = shape.depth() - 1;
    this.inputs = points.values(ansatz.inputs().formulas());
    double[] factors = points.values(ansatz.units().toUser(ansatz.factor()));
    double total = Arrays.stream(factors).map(f -> f * f).sum();
    this.masses = Arrays.stream(factors).map(f -> f * f / total).toArray();
  }

  /** Changes the parameters, and Adam's two moments with them. */
  void apply(float[] parameters, float[] moments) {
    UnitSums sums = new UnitSums(shape, parameters, inputs);
    for (int l = 0; l < layer; l++) {
      sums = sums.next();
    }
    int width = shape.widths()[layer];
    int outputs = shape.weightsAt(shape.depth());
    double[] means = new double[width];
    double[] variances = new double[width];
    for (int unit = 0; unit < width; unit++) {
      double[] z = sums.of(unit);
      for (int p = 0; p < z.length; p++) {
        means[unit] += z[p] >= 0 ? masses[p] : 0;
      }
      double weight = parameters[outputs + unit];
      variances[unit] = weight * weight * means[unit] * Math.max(0, 1 - means[unit]);
    }
    Integer[] order = IntStream.range(0, width).boxed().toArray(Integer[]::new);
    Arrays.sort(order, Comparator.comparingDouble(unit -> variances[unit]));
    for (int k = 0; k < width / 2; k++) {
      int idle = order[k];
      int busy = order[width - 1 - k];
      if (!(variances[idle] < IDLE * variances[busy])) {
        break;
      }
      float gap = gap(sums.of(busy));
      parameters[parameters.length - 1] += (float) (parameters[outputs + idle] * means[idle]);
      parameters[outputs + busy] /= 2;
      copyUnit(parameters, 0, busy, idle);
      copyUnit(moments, 0, busy, idle);
      copyUnit(moments, parameters.length, busy, idle);
      parameters[shape.biasesAt(layer) + idle] += gap;
      parameters[shape.biasesAt(layer) + busy] -= gap;
    }
  }

  private static float gap(double[] sums) {
    Arrays.sort(sums);
    int zero = (int) Arrays.stream(sums).filter(z -> z < 0).count();
    int reach = (int) (GAP * sums.length);
    return (float)
        ((sums[Math.min(sums.length - 1, zero + reach)] - sums[Math.max(0, zero - reach)]) / 2);
  }

  private void copyUnit(float[] values, int offset, int from, int to) {
    int fanIn = shape.fanIn(layer);
    int weights = offset + shape.weightsAt(layer);
    System.arraycopy(values, weights + from * fanIn, values, weights + to * fanIn, fanIn);
    for (int start : new int[] {shape.biasesAt(layer), shape.weightsAt(shape.depth())}) {
      values[offset + start + to] = values[offset + start + from];
    }
  }
}
