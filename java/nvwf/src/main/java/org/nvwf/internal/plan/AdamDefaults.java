package org.nvwf.internal.plan;

import java.util.List;
import org.nvwf.Formulation;
import org.nvwf.NetworkKind;
import org.nvwf.Precision;
import org.nvwf.Stencil;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/** The sizes and rates that a user left open to Adam. docs/method.md says why. */
final class AdamDefaults {
  /** About this many points a step suit Adam. */
  static final int STEP_POINTS = 2048;

  /** Above this, a grid has too few cuts on each axis. */
  static final int GRID_DIMENSIONS = 8;

  /** The most coordinates in a step's centres, and the most weights in a first layer. */
  private static final int AFFORDABLE = 25_600;

  private final Survey survey;
  private final int d;

  AdamDefaults(Survey survey) {
    this.survey = survey;
    this.d = survey.dimension();
  }

  private boolean isVeryHighDimension() {
    return d > GaussNewton.MOST_DIMENSIONS;
  }

  /**
   * Whether the defaults are those of a smooth network with a radial input, for such a dimension.
   */
  static boolean isVast(Options options, int d) {
    return d > GaussNewton.MOST_DIMENSIONS
        && Inputs.isRadial(options)
        && !Sampling.isDiscontinuous(options.get(Keys.KIND));
  }

  /** Whether the network itself must follow a point, dipole or segment source. */
  private boolean isSingular(Options options) {
    return survey.terms().singularSources() > 0 && !options.get(Keys.SINGULAR_TERMS);
  }

  Options network(Options chosen) {
    NetworkKind kind = chosen.get(Keys.KIND);
    boolean steps = Sampling.isDiscontinuous(kind);
    boolean vast = isVast(chosen, d);
    long length = vast ? 30000 : isVeryHighDimension() && !steps ? 14000 : 4000;

    Options options =
        chosen
            .withDefault(Keys.WIDTHS, widths(kind, vast))
            .withDefault(Keys.LINEAR_UNITS, steps || vast ? 4 : 0)
            .withDefault(Keys.INPUT_GAIN, steps ? 2 : d > 3 ? 1 : isSingular(chosen) ? 4 : 3)
            .withDefault(Keys.PRECISION, Precision.MIXED)
            .withDefault(Keys.DECAY, steps || d > 3 ? 1 : 2)
            .withDefault(Keys.STEPS, (chosen.has(Keys.TOLERANCE) ? 8 : 1) * length);
    if (kind == NetworkKind.QSTEP) {
      options =
          options.withDefault(
              Keys.GRID, d <= GRID_DIMENSIONS && Validity.gridObstacle(options, survey).isEmpty());
    }
    options = options.withDefault(Keys.LEARNING_RATE, rate(options));
    return steps ? options.withDefault(Keys.SURROGATE_SLOPE, isSingular(chosen) ? 4 : 8) : options;
  }

  /** A quadratic form needs two units an axis, and a product with the radius a second layer. */
  private List<Integer> widths(NetworkKind kind, boolean vast) {
    if (isVeryHighDimension() && !Sampling.isDiscontinuous(kind)) {
      return vast ? List.of(affordable(2 * d, 44), 44) : List.of(Math.min(2 * d, 512));
    }
    return kind == NetworkKind.QSTEP ? List.of(256, 256) : List.of(128, 128);
  }

  /** So many things that each cost d, or fewer where that grows dear, down to {@code least}. */
  private int affordable(int wanted, int least) {
    return Math.min(wanted, Math.max(least, AFFORDABLE / d));
  }

  private double rate(Options options) {
    boolean singular = isSingular(options);
    if (isVast(options, d)) {
      return 0.005;
    }
    return switch (options.get(Keys.KIND)) {
      case TANH -> isVeryHighDimension() ? 0.003 : d > 3 || singular ? 0.006 : 0.015;
      case RELU -> isVeryHighDimension() ? 0.003 : d > 3 ? 0.01 : 0.02;
      case STEP -> d > 3 ? 0.02 : 0.005;
      case QSTEP -> options.get(Keys.GRID) ? 0.015 : 0.005;
    };
  }

  private double radius(Options options) {
    double share =
        switch (options.get(Keys.KIND)) {
          case TANH -> 0.1;
          case RELU -> 0.15;
          case STEP -> d <= 3 ? 0.4 : 0.2;
          case QSTEP ->
              !options.get(Keys.GRID) || options.get(Keys.FORMULATION) == Formulation.DIRECT
                  ? 0.5
                  : d <= 2 ? 0.15 : 0.25;
        };
    if (isSingular(options)) {
      share = Math.max(share, 0.4);
    } else if (options.get(Keys.STENCIL) == Stencil.PAPER) {
      share = Math.max(share, 0.2);
    }
    double h = share * Math.min(survey.thickness(), 8 / survey.wavenumber());
    return switch (options.get(Keys.FORMULATION)) {
      case FICTITIOUS -> Math.min(h, survey.sourceDepth());
      // Most of the volume lies within 1 / d of the boundary, and balls must fit there.
      case DIRECT -> Math.max(h * Math.min(1, 20.0 / d), leastRadius(options, h));
      default -> h;
    };
  }

  /** Far from the origin, as in a cube of many dimensions, a smaller ball sees mostly rounding. */
  private double leastRadius(Options options, double usual) {
    return Inputs.isRadial(options) ? Math.min(3 * usual, 0.02 * survey.reach()) : 0;
  }

  Options sampling(Options chosen) {
    boolean steps = Sampling.isDiscontinuous(chosen.get(Keys.KIND));
    boolean singular = isSingular(chosen);
    Formulation formulation = chosen.get(Keys.FORMULATION);
    Stencil stencil = chosen.get(Keys.STENCIL);
    double ratio = !singular || stencil == Stencil.PAPER ? 1 : steps || d > 2 ? 4 : 20;
    Options options = chosen.withDefault(Keys.H, radius(chosen)).withDefault(Keys.H_RATIO, ratio);

    // Where the solution is smooth across the ball, one frame is nearly exact.
    boolean rough = singular || formulation == Formulation.FLUX || survey.terms().isMatrix();
    int frame = Math.max(d, 2);
    int pairs = rough ? 2 * frame * Math.max(1, 9 / frame) : steps && d <= 3 ? 2 * frame : frame;
    double varianceWeight = rough ? 0.3 : 1;
    if (isVeryHighDimension()) {
      pairs = steps || rough ? 16 : 2;
      varianceWeight = steps ? 0.3 : 0;
    }
    if (stencil == Stencil.PAPER) {
      pairs = 100;
      varianceWeight = 1;
    }
    if (stencil != Stencil.FIXED) {
      options =
          options
              .withDefault(Keys.PAIRS, pairs)
              .withDefault(Keys.VARIANCE_WEIGHT, varianceWeight)
              .withDefault(
                  Keys.SOURCE_SAMPLES, d > 3 && !rough ? Math.min(8, 2 * pairs) : 2 * pairs);
    }

    int centers = Math.max(20, STEP_POINTS / (4 * options.find(Keys.PAIRS).orElse(frame)));
    if (Inputs.isRadial(options)
        && affordable(centers, 32) < centers
        && !options.has(Keys.CENTERS)) {
      options = options.with(Keys.CENTERS, affordable(centers, 32));
      if (formulation == Formulation.DIRECT) {
        options = options.withDefault(Keys.BOUNDARY_SAMPLES, Math.min(2 * centers, 256));
      }
    }
    options = options.withDefault(Keys.CENTERS, centers);
    int perCentre = formulation == Formulation.FLUX ? 16 : 2;
    return formulation == Formulation.FICTITIOUS
        ? options
        : options.withDefault(Keys.BOUNDARY_SAMPLES, perCentre * options.get(Keys.CENTERS));
  }
}
