package org.nvwf.internal.plan;

import java.util.List;
import java.util.stream.IntStream;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.problem.Terms;

/**
 * Hadamard's mixing of the coordinates, such as x + y and x − y. Weights of ±1 cannot ignore a
 * coordinate, but the signs of one column add these mixtures up to a multiple of that coordinate
 * alone.
 */
public final class Mixing {
  private Mixing() {}

  /** How many mixtures there are: the next power of two. */
  public static int count(int dimension) {
    return Integer.highestOneBit(2 * dimension - 1);
  }

  public static int sign(int mixture, int axis) {
    return Integer.bitCount(mixture & axis) % 2 == 0 ? 1 : -1;
  }

  static List<Expr> of(List<Expr> coordinates) {
    int d = coordinates.size();
    return IntStream.range(0, count(d))
        .mapToObj(i -> Terms.sum(d, axis -> coordinates.get(axis).times(sign(i, axis))))
        .toList();
  }
}
