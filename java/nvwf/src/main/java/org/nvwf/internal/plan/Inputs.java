package org.nvwf.internal.plan;

import java.util.ArrayList;
import java.util.List;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.geometry.Shape;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Sample;
import org.nvwf.internal.problem.Terms;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/**
 * What a network is given: the coordinates, a 1 or 0 for each region, and then the radial input; or
 * for a grid, the coordinates' mixtures. {@code network_input}, in native/src/shared/rows.hpp, is
 * the same for training.
 */
public final class Inputs {
  /** With a radial input, all coordinates together weigh as much as this many would without. */
  private static final double COORDINATES = 16;

  private final ProblemSpec problem;
  private final Units units;
  private final boolean grid;
  private final double[] scales;
  private final double radialScale;

  Inputs(Survey survey, Options options) {
    problem = survey.problem();
    units = new Units(problem.domain());
    grid = options.find(Keys.GRID).orElse(false);
    boolean radial = isRadial(options);
    // Adam moves every weight at one rate, so many coordinates of full size would shake each unit.
    double size = radial ? Math.min(1, Math.sqrt(COORDINATES / problem.dimension())) : 1;
    scales = scales(problem.domain(), survey.interior(), units, size);
    radialScale = radial ? 2 / Math.pow(survey.reach() / units.length(), 2) : 0;
  }

  static boolean isRadial(Options options) {
    return options.find(Keys.RADIAL).orElse(false);
  }

  static int count(Options options, Survey survey) {
    return options.find(Keys.GRID).orElse(false)
        ? Mixing.count(survey.dimension())
        : survey.dimension() + survey.problem().regions().size() + (isRadial(options) ? 1 : 0);
  }

  /** Stretches each axis to the same extent, and all to the spread of a cube of that size. */
  private static double[] scales(Shape domain, Sample sample, Units units, double size) {
    int d = domain.dimension();
    double[] lower = domain.lower();
    double[] upper = domain.upper();
    double[] scales = new double[d];
    double square = 0;
    for (int i = 0; i < d; i++) {
      scales[i] = 2 * units.length() / (upper[i] - lower[i]);
      for (int p = 0; p < sample.count(); p++) {
        double input = scales[i] * units.toSolver(sample.points()[p * d + i], i);
        square += input * input / (d * sample.count());
      }
    }
    for (int i = 0; i < d; i++) {
      scales[i] /= Math.sqrt(3 * square) / size;
    }
    return scales;
  }

  /** What each of the solver's coordinates is multiplied by. */
  public double[] scales() {
    return scales.clone();
  }

  /** Whether they are mixed, for a first layer that is a grid. */
  public boolean hasGrid() {
    return grid;
  }

  public boolean hasRadial() {
    return radialScale > 0;
  }

  /** The radial input is this times r², less 1: from −1 at the centre to about 1 at the rim. */
  double radialScale() {
    return radialScale;
  }

  /** As formulas of the user's coordinates. */
  public List<Expr> formulas() {
    int d = problem.dimension();
    List<Expr> inputs = new ArrayList<>();
    for (int i = 0; i < d; i++) {
      inputs.add(Expr.variable(i).times(scales[i]));
    }
    for (int k = 1; k <= problem.regions().size(); k++) {
      inputs.add(problem.variables().inRegion(k));
    }
    if (hasRadial()) {
      Expr square = Terms.sum(d, i -> Expr.variable(i).square());
      inputs.add(square.times(radialScale).minus(1));
    }
    return grid ? Mixing.of(units.toUser(inputs)) : units.toUser(inputs);
  }
}
