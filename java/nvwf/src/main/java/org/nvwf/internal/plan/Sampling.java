package org.nvwf.internal.plan;

import org.nvwf.Formulation;
import org.nvwf.NetworkKind;
import org.nvwf.Stencil;
import org.nvwf.internal.jni.SamplingStruct;
import org.nvwf.internal.problem.Terms;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/** How a step's rows are drawn and weighted: the {@code nvwf_sampling} of nvwf/training.h. */
public final class Sampling {
  static final int MOST_ROW_POINTS = 12_000;

  /** At this stiffness, in the solver's units, a reaction weighs as much as the diffusion. */
  public static final double STIFFNESS_UNIT = 100;

  /** A boundary value counts this many times as much as a slope there. */
  public static final double VALUE_OVER_SLOPE = 5;

  /** The shares of the centres that are drawn near singular sources, and near edges. */
  private static final double SOURCE_SHARE = 0.4;

  private static final double EDGE_SHARE = 0.15;

  private final Ansatz ansatz;
  private final Options options;
  private final Terms terms;
  private final int d;
  private final boolean newton;
  private final boolean fixed;
  private final boolean distilled;
  private final double h;

  public Sampling(Ansatz ansatz, Options options) {
    this.ansatz = ansatz;
    this.options = options;
    this.terms = ansatz.survey().terms();
    this.d = ansatz.problem().dimension();
    this.newton = ansatz.method() instanceof GaussNewton;
    this.distilled = ansatz.method() instanceof Distilled;
    // A distilled row is one point of the domain: a fixed stencil with no shells.
    this.fixed = distilled || options.get(Keys.STENCIL) == Stencil.FIXED;
    this.h = distilled ? 1 : options.get(Keys.H) / ansatz.units().length();
  }

  static boolean isDiscontinuous(NetworkKind kind) {
    return kind == NetworkKind.STEP || kind == NetworkKind.QSTEP;
  }

  /**
   * The options of an estimate's rows: enough of them that the fit cannot bend between them, and a
   * finer stencil than training had, so that the stencil's own error shows.
   */
  public static Options forEstimate(Ansatz ansatz, Options options, int unknowns) {
    int centers = 4 * unknowns;
    double h = Math.min(options.get(Keys.H), GaussNewton.fineRadius(ansatz.survey())) / 2;
    Options more =
        options.with(Keys.CENTERS, Math.max(2000, centers)).with(Keys.H, h).with(Keys.H_RATIO, 1);
    return options.has(Keys.BOUNDARY_SAMPLES)
        ? more.with(Keys.BOUNDARY_SAMPLES, Math.max(500, centers / 3))
        : more;
  }

  /** The centres drawn for each one that is kept. */
  public int candidates() {
    return newton && d <= 3 ? 3 : 1;
  }

  boolean isFixed() {
    return fixed;
  }

  public boolean isFlux() {
    return options.get(Keys.FORMULATION) == Formulation.FLUX;
  }

  int halves() {
    return !fixed && options.get(Keys.VARIANCE_WEIGHT) < 1 ? 2 : 1;
  }

  /** Shells of the fixed stencil. One is enough while h is small. */
  private int radii() {
    if (distilled) {
      return 0;
    }
    return d <= 2 && h > (terms.isLaplacian() ? 0.02 : 0.002) ? 5 : 1;
  }

  int boundaryRows() {
    return distilled || ansatz.vanishes() ? 0 : options.get(Keys.BOUNDARY_SAMPLES);
  }

  int interfaceRows() {
    return distilled || ansatz.problem().regions().isEmpty()
        ? 0
        : options.get(Keys.BOUNDARY_SAMPLES) + 1;
  }

  public long rows() {
    return (long) options.get(Keys.CENTERS) + boundaryRows() + interfaceRows();
  }

  private int pairs() {
    return fixed ? 0 : inHalves(options.get(Keys.PAIRS));
  }

  private int sourcePairs() {
    return fixed ? 0 : inHalves(options.get(Keys.SOURCE_SAMPLES) / 2.0);
  }

  private int fluxPairs() {
    return isFlux()
        ? inHalves(options.get(Keys.BOUNDARY_SAMPLES) / (2.0 * options.get(Keys.CENTERS)))
        : 0;
  }

  private int inHalves(double count) {
    return halves() * (int) Math.ceil(count / halves());
  }

  /** At least as many as the points of an interior row. */
  long rowPoints() {
    if (!fixed) {
      return (terms.isLaplacian() ? 4L : 6L) * pairs() + 2L * sourcePairs() + 2L * fluxPairs();
    }
    int directions =
        switch (d) {
          case 2 -> 2 * radii() + 4;
          case 3 -> 12;
          default -> terms.isMatrix() ? 2 * d * d : 2 * d;
        };
    return 1 + (long) radii() * directions;
  }

  /** What a unit error in the boundary value counts, against a unit residual inside. */
  public double valueWeight() {
    Survey survey = ansatz.survey();
    double length = survey.length();
    double operator =
        Math.pow(length / survey.thickness(), terms.hasFlux() ? 0.6 : 1.5)
            + survey.stiffness(ansatz.level()) * length * length / STIFFNESS_UNIT
            + survey.drift() * length / 10;
    // The Laplacian of a bump across the domain grows with the dimension.
    return operator * (newton ? 30 : 15) * Math.max(1, d / 4.0);
  }

  /**
   * The power of its radius by which a row is scaled. At 2 a row has the units of u, which keeps
   * the jumps of a discontinuous network in small balls from swamping the rest.
   */
  private double exponent() {
    return newton ? 1 : isDiscontinuous(options.get(Keys.KIND)) ? 2 : 1.5;
  }

  public void fill(SamplingStruct out) {
    boolean sources = !fixed && terms.singularSources() > 0 && ansatz.subtraction().isEmpty();
    double interfaceWeight = Math.sqrt(2) * valueWeight();
    int formulation =
        switch (options.get(Keys.FORMULATION)) {
          case FICTITIOUS, DISTILLED -> 0;
          case FLUX -> 1;
          default -> 2;
        };
    int stencil =
        switch (fixed ? Stencil.FIXED : options.get(Keys.STENCIL)) {
          case PAPER -> 0;
          case FRAME -> 1;
          case FIXED -> 2;
        };
    out.formulation(formulation)
        .stencil(stencil)
        .fixedRadii(radii())
        .matrix(terms.isMatrix() && !distilled)
        .grid(ansatz.inputs().hasGrid())
        .radialScale(ansatz.inputs().radialScale())
        .hasFlux(terms.hasFlux())
        .interiorRows(candidates() * options.get(Keys.CENTERS))
        .boundaryRows(candidates() * boundaryRows())
        .interfaceRows(candidates() * interfaceRows())
        .pairs(pairs())
        .sourcePairs(sourcePairs())
        .fluxPairs(fluxPairs())
        .halves(halves())
        .varianceWeight(fixed ? 1 : options.get(Keys.VARIANCE_WEIGHT))
        .h(h)
        .hRatio(distilled ? 1 : options.get(Keys.H_RATIO))
        .hExponent(exponent())
        .sourceShare(sources && options.get(Keys.STENCIL) != Stencil.PAPER ? SOURCE_SHARE : 0)
        .edgeShare(newton && d <= 3 ? EDGE_SHARE : 0)
        .normalStep(newton ? 4e-6 : h * 0.25)
        .valueWeight(interfaceWeight)
        .fluxWeight(interfaceWeight / VALUE_OVER_SLOPE);
  }
}
