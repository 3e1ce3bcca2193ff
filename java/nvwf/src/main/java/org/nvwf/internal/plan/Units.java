package org.nvwf.internal.plan;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.geometry.Shape;

/** The solver's coordinates: the user's less the domain's centre, over half its longest side. */
public final class Units {
  private final double[] center;
  private final double length;
  private final Map<Integer, Expr> userFromSolver = new HashMap<>();
  private final Map<Integer, Expr> solverFromUser = new HashMap<>();

  Units(Shape domain) {
    double[] lower = domain.lower();
    double[] upper = domain.upper();
    center = new double[lower.length];
    length = domain.size() / 2;
    for (int i = 0; i < center.length; i++) {
      center[i] = lower[i] / 2 + upper[i] / 2;
      userFromSolver.put(i, Expr.variable(i).times(length).plus(center[i]));
      solverFromUser.put(i, Expr.variable(i).minus(center[i]).over(length));
    }
  }

  public double length() {
    return length;
  }

  public double toSolver(double coordinate, int axis) {
    return (coordinate - center[axis]) / length;
  }

  public Shape toSolver(Shape shape) {
    return shape.normalized(center, length);
  }

  /** The same function, as a formula of the solver's coordinates. */
  public Expr toSolver(Expr formula) {
    return formula.substitute(userFromSolver);
  }

  /** The same function, as a formula of the user's coordinates. */
  public Expr toUser(Expr formula) {
    return formula.substitute(solverFromUser);
  }

  /** The same for many. One by one, each would cost time in proportion to the dimension. */
  List<Expr> toUser(List<Expr> formulas) {
    return Expr.substitute(formulas, solverFromUser);
  }
}
