package org.nvwf.internal.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.nvwf.NetworkKind;
import org.nvwf.Precision;
import org.nvwf.Stencil;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Sample;
import org.nvwf.internal.settings.Key;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;
import org.nvwf.internal.singular.CornerTerms;
import org.nvwf.internal.singular.PoleTerms;

/** A small smooth network, fitted to the rows of a fixed stencil by Gauss-Newton in float64. */
public final class GaussNewton extends NetworkMethod {
  /** It is the default up to this dimension. */
  public static final int MOST_DIMENSIONS = 32;

  /** The default on raw inputs above eight dimensions, where a step is dearest. */
  public static final int FEWEST_STEPS = 120;

  private static final int MOST_FEATURES = 120;
  private static final long MOST_BYTES = 4L << 30;

  /** A run whose steps are left open ends at this estimated error. */
  private static final double GOAL = 1e-7;

  @Override
  void check(Options chosen, Validity validity) {
    if (chosen.get(Keys.KIND) != NetworkKind.TANH) {
      Validity.refuse(
          Keys.OPTIMIZER, chosen, "it needs a smooth network", "use \"adam\", or kind \"tanh\"");
    }
    if (chosen.get(Keys.STENCIL) != Stencil.FIXED) {
      Validity.refuse(
          Keys.OPTIMIZER,
          chosen,
          "it would fit the noise of a random stencil",
          "use \"adam\", or stencil \"fixed\"");
    }
    validity.checkTestBalls(chosen);
  }

  @Override
  Options defaults(Options chosen, Survey survey) {
    int d = survey.dimension();
    double waves = Math.max(survey.wavenumber(), survey.layerWavenumber()) * survey.length();
    double leastGain = d == 1 ? 5 : d <= 3 ? 2 : 1;
    Options options =
        chosen
            .withDefault(
                Keys.WIDTHS, d == 1 ? List.of(160) : d <= 8 ? List.of(36, 36) : List.of(80))
            .withDefault(Keys.LINEAR_UNITS, 0)
            .withDefault(Keys.INPUT_GAIN, Math.min(100, Math.max(leastGain, waves / 3)));
    int unknowns = Math.min(NetworkShape.of(options, survey).parameters(), 1_000_000);
    int centers = Math.max(1000, 3 * unknowns);
    return options
        .withDefault(Keys.H, fineRadius(survey))
        .withDefault(Keys.H_RATIO, 1)
        .withDefault(Keys.CENTERS, centers)
        .withDefault(Keys.BOUNDARY_SAMPLES, d == 1 ? 32 : centers / (d == 2 ? 4 : 2))
        .withDefault(Keys.PRECISION, Precision.FULL)
        .withDefault(
            Keys.STEPS,
            (options.has(Keys.TOLERANCE) ? 3 : 1)
                * (d <= 8 || Inputs.isRadial(options) ? 160 : FEWEST_STEPS));
  }

  /** A radius at which the fixed stencil's own error, and rounding, are both negligible. */
  static double fineRadius(Survey survey) {
    boolean fourthOrder = survey.terms().isLaplacian() && survey.dimension() <= 3;
    double detail = 4 / (survey.wavenumber() + survey.layerWavenumber());
    // A source's mirror image is as near to the boundary as the source is.
    detail = Math.min(detail, Math.max(6 * survey.sourceDepth(), 0.1 * survey.thickness()));
    return Math.max(
        Math.min(survey.thickness(), detail) * (fourthOrder ? 3e-3 : 4e-4), 2e-7 * survey.length());
  }

  @Override
  void limit(Ansatz ansatz, Options options) {
    int parameters = NetworkShape.of(options, ansatz.survey()).parameters();
    checkMemory(ansatz, options, parameters + ansatz.features().size());
    Limits.checkRadius(ansatz, options, 1e-7);
  }

  private static void checkMemory(Ansatz ansatz, Options options, int unknowns) {
    double bytes = bytes(ansatz, new Sampling(ansatz, options), unknowns);
    if (options.get(Keys.ESTIMATE) && bytes < MOST_BYTES) {
      Options estimate = Sampling.forEstimate(ansatz, options, unknowns);
      bytes += bytes(ansatz, new Sampling(ansatz, estimate), unknowns);
    }
    if (bytes > MOST_BYTES) {
      Validity.refuse(
          Keys.OPTIMIZER,
          options,
          String.format(
              Locale.ROOT,
              "%d unknowns on these rows need %.1f GiB, and the limit is %d GiB",
              unknowns,
              bytes / 0x1p30,
              MOST_BYTES >> 30),
          "use a smaller network, fewer method.centers, or \"adam\"");
    }
  }

  /** The Jacobian, the matrix and its factor, and the rows' points. */
  private static double bytes(Ansatz ansatz, Sampling sampling, double unknowns) {
    int d = ansatz.problem().dimension();
    int coefficients = ansatz.survey().terms().isLaplacian() ? 1 : d * d + d;
    double perPoint = d + 12.0 + coefficients + ansatz.features().size();
    return 8
        * (sampling.rows() * (unknowns + sampling.rowPoints() * perPoint)
            + 2 * unknowns * unknowns);
  }

  @Override
  List<Key<?>> unused(Options options) {
    return List.of(
        Keys.LEARNING_RATE, Keys.DECAY, Keys.PAIRS, Keys.SOURCE_SAMPLES, Keys.VARIANCE_WEIGHT);
  }

  @Override
  public double goal(Options asked) {
    return asked.has(Keys.STEPS) ? 0 : GOAL;
  }

  @Override
  List<Expr> features(ProblemSpec problem) {
    List<Expr> all = new ArrayList<>(CornerTerms.of(problem, MOST_FEATURES));
    all.addAll(PoleTerms.of(problem, MOST_FEATURES));
    return all;
  }

  @Override
  double outputGain(Options options) {
    return 1;
  }

  /** It suffers from too small a scale and not from too large a one. */
  @Override
  double scale(Survey survey, Sample inside, Expr known, double level) {
    return 2 * survey.variation(inside, known, level, 0) + survey.levelDoubt(level);
  }
}
