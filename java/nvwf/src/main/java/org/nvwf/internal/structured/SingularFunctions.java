package org.nvwf.internal.structured;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.problem.Terms;

/**
 * Functions that no polynomial comes near, and that may multiply a term. structured/singular.cpp
 * has the same with their derivatives.
 *
 * <p>The <i>cone</i> is the distance from the centre. An <i>edge function</i> of a box is the
 * integral over time, weighted by a power of it, of the temperature that began at 1 and is 0 on the
 * faces. That temperature is a product over the axes. With the power 0, the integral solves the
 * equation with a source of 1, which is singular along every edge.
 */
final class SingularFunctions {
  private static final double[] POWERS = {0, 0.5, 1, 2};

  /** erf(z) is within 1e-7 of the tanh of the odd polynomial with these coefficients. */
  private static final double[] ERF = {
    1.128379693636263,
    0.1027654656048003,
    -1.843165213333929e-4,
    -6.258300775410671e-4,
    8.97599674716501e-5,
    -5.992745701516189e-6,
    1.590221971089673e-7
  };

  /** Up to this time over the half side squared, heat from one face has not reached the other. */
  private static final double EARLY = 0.07;

  private static final int MODES = 5;

  final boolean cone;

  /** The rule of the integrals: its times, and for each of those a weight for each function. */
  final double[] times;

  final double[] weights;

  private final Basis basis;
  private final List<Expr> temperatures = new ArrayList<>();

  SingularFunctions(Basis basis, boolean cone, boolean edges) {
    this.basis = basis;
    this.cone = cone;
    List<double[]> rule = edges ? rule(basis.half) : List.of();
    times = rule.stream().mapToDouble(node -> node[0]).toArray();
    weights = new double[times.length * POWERS.length];
    double[] middle = Arrays.stream(times).map(this::atCentre).toArray();
    for (int k = 0; k < POWERS.length; k++) {
      double peak = 0;
      for (int node = 0; node < times.length; node++) {
        weights[node * POWERS.length + k] = rule.get(node)[1] * Math.pow(times[node], POWERS[k]);
        peak += weights[node * POWERS.length + k] * middle[node];
      }
      for (int node = 0; node < times.length; node++) {
        weights[node * POWERS.length + k] /= peak;
      }
    }
  }

  /**
   * Times and weights of the trapezoid rule in s, where log(time) follows s while the middle of the
   * box cools, which it does the more suddenly the more axes there are, and falls faster before.
   */
  private static List<double[]> rule(double[] half) {
    double shortest = Arrays.stream(half).min().orElseThrow();
    double rate = Arrays.stream(half).map(h -> Math.PI * Math.PI / (4 * h * h)).sum();
    double last = (20 + 0.25 * half.length) / rate;
    double first = 1e-6 * shortest * shortest / (half.length * half.length);
    double knee = 0.004 * shortest * shortest;
    double step = 1 / (2 + Math.log(half.length));
    List<double[]> nodes = new ArrayList<>();
    for (double s = Math.log(last / knee), time = last; time > first; s -= step) {
      double stretch = 0.8 / step - 1;
      time = knee * Math.exp(s - stretch * Math.log1p(Math.exp(-2 * s)) / 2);
      nodes.add(new double[] {time, step * time * (1 + stretch / (1 + Math.exp(2 * s)))});
    }
    // The last node stands for all before it too.
    nodes.get(nodes.size() - 1)[1] /= 1 - Math.exp(-0.8);
    return nodes;
  }

  boolean hasEdges() {
    return times.length > 0;
  }

  private double atCentre(double time) {
    return Arrays.stream(basis.half)
        .map(h -> rod(Expr.ZERO, h, time).evaluate())
        .reduce(1, (a, b) -> a * b);
  }

  /** The k-th function: the cone if there is one, and then the edge functions. */
  Expr formula(int k) {
    List<Expr> offsets =
        IntStream.range(0, basis.dimension())
            .mapToObj(i -> Expr.variable(i).minus(basis.center[i]))
            .toList();
    if (cone && k == 0) {
      return Expr.norm(offsets);
    }
    for (int node = temperatures.size(); node < times.length; node++) {
      double time = times[node];
      temperatures.add(
          Expr.product(
              IntStream.range(0, offsets.size())
                  .mapToObj(i -> rod(offsets.get(i), basis.half[i], time))
                  .toList()));
    }
    int power = cone ? k - 1 : k;
    return Terms.sum(
        times.length, node -> temperatures.get(node).times(weights[node * POWERS.length + power]));
  }

  /** The temperature of a rod that began at 1 and has both ends at 0, from its middle. */
  private static Expr rod(Expr offset, double half, double time) {
    if (time < EARLY * half * half) {
      double rate = 0.5 / Math.sqrt(time);
      return erf(offset.plus(half).times(rate)).minus(erf(offset.minus(half).times(rate))).minus(1);
    }
    return Terms.sum(
        MODES,
        n -> {
          double wave = (2 * n + 1) * Math.PI / (2 * half);
          double amount = (n % 2 == 0 ? 4 : -4) / (Math.PI * (2 * n + 1));
          return offset.times(wave).cos().times(amount * Math.exp(-wave * wave * time));
        });
  }

  /** An exported erf would take thirty times as many operations. */
  private static Expr erf(Expr z) {
    Expr square = z.square();
    Expr sum = Expr.ZERO;
    for (int k = ERF.length - 1; k >= 0; k--) {
      sum = sum.times(square).plus(ERF[k]);
    }
    return sum.times(z).tanh();
  }
}
