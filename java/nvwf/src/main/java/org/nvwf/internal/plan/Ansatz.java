package org.nvwf.internal.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.nvwf.BadInputException;
import org.nvwf.Formulation;
import org.nvwf.NetworkKind;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.geometry.Ball;
import org.nvwf.internal.geometry.Box;
import org.nvwf.internal.geometry.Ellipsoid;
import org.nvwf.internal.geometry.Shape;
import org.nvwf.internal.geometry.Surrogate;
import org.nvwf.internal.measure.Statistics;
import org.nvwf.internal.model.IntegerRounding;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.network.Weights;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Sample;
import org.nvwf.internal.problem.Terms;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;
import org.nvwf.internal.singular.SingularSources;
import org.nvwf.internal.singular.Subtraction;

/**
 * How the solution is made of the network v:
 *
 * <pre>u = known + level + scale * U,   U = factor * v + sum of coefficient * feature</pre>
 *
 * The level and the scale leave U near size 1, whatever the user's units.
 */
public final class Ansatz {
  private final NetworkMethod method;

  private final ProblemSpec problem;
  private final Survey survey;
  private final Units units;
  private final Optional<Subtraction> subtraction;
  private final List<Expr> features;
  private final boolean vanishes;
  private final Expr factor;
  private final Expr rowWeight;
  private final Expr mask;
  private final double level;
  private final double scale;
  private final Inputs inputs;
  private final Sample sample;
  private final Optional<Expr> target;

  public Ansatz(ProblemSpec problem, Options options, Survey survey) {
    this.problem = problem;
    this.mask = survey.lift().map(Lift::mask).orElse(Expr.ONE);
    this.survey = survey;
    this.units = new Units(problem.domain());
    inputs = new Inputs(survey, options);
    sample = inputs.hasRadial() ? survey.allDepths() : survey.interior();
    boolean singular = options.get(Keys.SINGULAR_TERMS);
    method = NetworkMethod.of(options);
    subtraction = singular ? SingularSources.of(problem) : Optional.empty();
    features = singular ? method.features(problem) : List.of();
    vanishes =
        options.get(Keys.FORMULATION) == Formulation.FICTITIOUS
            || options.get(Keys.FORMULATION) == Formulation.FLUX
            || (survey.terms().hasUniformValue()
                && subtraction.isEmpty()
                && features.isEmpty()
                && hasSmoothFactor());
    Expr surrogate =
        vanishes ? Surrogate.of(units.toSolver(problem.domain())).orElseThrow() : Expr.ONE;
    factor = surrogate.times(method.outputGain(options) * deepGain(options));
    boolean round = problem.domain() instanceof Ball || problem.domain() instanceof Ellipsoid;
    rowWeight =
        inputs.hasRadial() && vanishes && round && method instanceof Adam
            ? Expr.ONE.over(surrogate.times(problem.dimension() / 5.0).plus(1))
            : Expr.ONE;
    level = survey.level(known());
    scale = method.scale(survey, sample, known(), level);
    target = Optional.empty();
  }

  private Ansatz(Ansatz other, double level, double scale, Expr target) {
    this.method = other.method;
    this.problem = other.problem;
    this.survey = other.survey;
    this.units = other.units;
    this.subtraction = other.subtraction;
    this.features = other.features;
    this.vanishes = other.vanishes;
    this.factor = other.factor;
    this.rowWeight = other.rowWeight;
    this.mask = other.mask;
    this.inputs = other.inputs;
    this.sample = other.sample;
    this.level = level;
    this.scale = scale;
    this.target = Optional.of(target);
  }

  /** The same for a network that is to copy {@code solution}, which tells its level and scale. */
  public Ansatz fitting(Expr solution) {
    Expr rest = survey.lift().map(lift -> lift.up(solution)).orElse(solution).minus(known());
    double filled = Statistics.mean(sample.values(mask));
    if (filled == 0) {
      throw new BadInputException(
          "domain: it fills too little of its bounding box for a network with time or parameters; use patches");
    }
    double middle = vanishes ? level : Statistics.mean(sample.values(masked(rest))) / filled;
    double spread = Statistics.rms(sample.values(masked(rest.minus(middle)))) / Math.sqrt(filled);
    double size = spread > 0 ? 1.5 * spread : scale;
    return new Ansatz(this, middle, size, masked(rest.minus(middle).over(size)));
  }

  private Expr masked(Expr formula) {
    return Expr.select(mask, formula, Expr.ZERO);
  }

  /** What U is to copy in place of solving the equation, as a formula of the user's coordinates. */
  public Optional<Expr> target() {
    return target;
  }

  /**
   * Whether the direct formulation can build a uniform boundary value into u. Elsewhere a surrogate
   * is singular at corners, and shrinking balls would let the network hide a wrong value there. In
   * very high dimension a box's is tiny nearly everywhere, which suits only a solution that is too.
   */
  private boolean hasSmoothFactor() {
    Shape domain = problem.domain();
    if (domain instanceof Box box) {
      int d = box.dimension();
      return inputs.hasRadial()
          ? d <= GaussNewton.MOST_DIMENSIONS || survey.loadVanishesAlongEdges(box)
          : d != 2 && d <= 6;
    }
    return domain instanceof Ball || domain instanceof Ellipsoid;
  }

  /**
   * In very high dimension, a network that must meet boundary values has to reach their rare
   * extremes. One with a factor is held back by the noise of its rows, which a low gain damps.
   */
  private double deepGain(Options options) {
    if (!AdamDefaults.isVast(options, problem.dimension()) || !(method instanceof Adam)) {
      return 1;
    }
    return vanishes ? 0.2 : 2;
  }

  public NetworkMethod method() {
    return method;
  }

  public ProblemSpec problem() {
    return problem;
  }

  public Survey survey() {
    return survey;
  }

  public Units units() {
    return units;
  }

  public Optional<Subtraction> subtraction() {
    return subtraction;
  }

  /** The singular sources' free-space solutions, or zero. */
  public Expr known() {
    return subtraction.map(Subtraction::function).orElse(Expr.ZERO);
  }

  /** Formulas of the user's coordinates. */
  public List<Expr> features() {
    return features;
  }

  /** Whether the factor is zero on the boundary, which then needs no rows. */
  public boolean vanishes() {
    return vanishes;
  }

  /** A formula of the solver's coordinates. */
  public Expr factor() {
    return factor.times(units.toSolver(mask));
  }

  /**
   * What interior rows are weighed by, as a formula of the solver's coordinates. Under a factor, u
   * is d times as large at depth as at the rim, whose rows would drown in the noise of those there.
   */
  public Expr rowWeight() {
    return rowWeight;
  }

  public double level() {
    return level;
  }

  public double scale() {
    return scale;
  }

  public Inputs inputs() {
    return inputs;
  }

  /**
   * Points at which to take the sizes of things: at all depths too, if the network is for those.
   */
  public Sample sample() {
    return sample;
  }

  /** Refuses what a circuit cannot compute around a network, before any training can be lost. */
  void checkIntegers(int bits) {
    Architecture least =
        new Architecture(
            NetworkKind.QSTEP, inputs.formulas().size(), new int[] {1}, 0, new float[] {1});
    float[] ones = new float[least.parameters()];
    Arrays.fill(ones, 1);
    IntegerRounding.of(model(Weights.of(least, ones), new double[0]), bits);
  }

  public Model model(Weights network, double[] coefficients) {
    Expr u =
        units
            .toUser(factor)
            .times(Expr.variable(problem.variables().u()))
            .plus(Terms.sum(features.size(), k -> features.get(k).times(coefficients[k])));
    Model model =
        new Model(
            problem.domain(),
            problem.regionShapes(),
            inputs.formulas(),
            network,
            u.times(scale).plus(level).plus(known()));
    return survey.lift().map(lift -> lift.down(model)).orElse(model);
  }
}
