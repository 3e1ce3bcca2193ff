package org.nvwf.internal.structured;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.nvwf.NetworkKind;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.formula.Variables;
import org.nvwf.internal.geometry.Shape;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.network.Weights;
import org.nvwf.internal.problem.Terms;

/** A track's state, as the {@code save} methods in native/src/structured lay it out. */
final class Snapshot {
  private static final int HEADER = 8;

  private final double[] numbers;

  Snapshot(double[] numbers) {
    this.numbers = numbers;
  }

  /** The array is shared. */
  double[] numbers() {
    return numbers;
  }

  /** About the relative error, from rows that no fit has seen. */
  double misfit() {
    return numbers[0];
  }

  /** The operations so far, as about the seconds that one core takes for them. */
  double work() {
    return numbers[1] * 1e-9;
  }

  /** By how much the last round divided the misfit. */
  double gain() {
    return numbers[5];
  }

  /** The solution {@code level + scale * factor * v}. */
  Model model(NativeProblem.Kind kind, Basis basis, Shape domain, double level, Expr factor) {
    Reader reader = new Reader(basis, kind.singular());
    Expr v = kind.family() == Family.PRODUCTS ? reader.products() : reader.composition();
    return new Model(
        domain,
        List.of(),
        reader.inputs,
        reader.network,
        factor.times(v).times(numbers[2]).plus(level));
  }

  private final class Reader {
    private final Basis basis;
    private final SingularFunctions singular;
    private final int d;
    private int at = HEADER;

    // A model always has a network. Where the family has none, it is one idle unit.
    List<Expr> inputs = List.of(Expr.variable(0));
    Weights network = Weights.of(architecture(1, 1), new double[4]);

    Reader(Basis basis, SingularFunctions singular) {
      this.singular = singular;
      this.basis = basis;
      this.d = basis.dimension();
    }

    private static Architecture architecture(int inputs, int... widths) {
      float[] scales = new float[widths.length];
      Arrays.fill(scales, 1);
      return new Architecture(NetworkKind.TANH, inputs, widths, 0, scales);
    }

    private int integer() {
      return (int) numbers[at++];
    }

    private double[] reals(int count) {
      at += count;
      return Arrays.copyOfRange(numbers, at - count, at);
    }

    Expr products() {
      int count = integer();
      int degrees = integer() + 1;
      List<Expr> terms = new ArrayList<>(List.of(Expr.constant(numbers[at++])));
      for (int k = 0; k < count; k++) {
        List<Expr> factors = new ArrayList<>(List.of(Expr.constant(numbers[at++])));
        for (int i = 0; i < d; i++) {
          int axis = i;
          double[] c = reals(degrees);
          factors.add(Terms.sum(degrees, n -> basis.polynomial(axis, n).times(c[n])));
        }
        terms.add(Expr.product(factors));
      }
      return Expr.sum(terms);
    }

    Expr composition() {
      int count = integer();
      int width = integer();
      double[][] weights = new double[integer()][];
      Arrays.setAll(weights, k -> reals(d));
      List<List<Expr>> terms = new ArrayList<>();
      for (int k = 0; k <= count; k++) {
        terms.add(new ArrayList<>());
      }
      Map<Integer, Expr> factors = new HashMap<>(Map.of(0, Expr.ONE));
      for (int list = 0; list < 2; list++) {
        for (int left = integer(); left > 0; left--) {
          int input = integer();
          Expr factor = factors.computeIfAbsent(integer(), k -> singular.formula(k - 1));
          double coefficient = numbers[at++];
          terms.get(input).add(term(weights).times(coefficient).times(factor));
        }
      }
      Expr polynomial = Expr.sum(terms.get(0));
      if (count == 0) {
        return polynomial;
      }
      inputs = terms.stream().skip(1).map(Expr::sum).toList();
      Architecture shape = architecture(count, width, width);
      network = Weights.of(shape, reals(shape.parameters()));
      return polynomial.plus(Expr.variable(new Variables(d).u()));
    }

    private Expr term(double[][] weights) {
      List<Expr> factors = new ArrayList<>();
      for (int left = integer(); left > 0; left--) {
        int axis = integer();
        int degree = integer();
        factors.add(
            axis >= 0
                ? basis.polynomial(axis, degree)
                : Terms.sum(d, i -> basis.polynomial(i, degree).times(weights[-1 - axis][i])));
      }
      return Expr.product(factors);
    }
  }
}
