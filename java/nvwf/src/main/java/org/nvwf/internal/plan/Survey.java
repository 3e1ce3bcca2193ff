package org.nvwf.internal.plan;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import org.nvwf.internal.check.Guess;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.formula.Variables;
import org.nvwf.internal.geometry.Box;
import org.nvwf.internal.geometry.Geometry;
import org.nvwf.internal.measure.Statistics;
import org.nvwf.internal.problem.Dipole;
import org.nvwf.internal.problem.PointSource;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Sample;
import org.nvwf.internal.problem.Segment;
import org.nvwf.internal.problem.Terms;

/** The sizes of a problem's terms, from a fixed sample, in the user's units. */
public final class Survey {
  private static final int POINTS = 1024;
  private static final long SEED = 0x5EED;

  private final ProblemSpec stated;
  private final ProblemSpec problem;
  private final Terms terms;
  private final Variables variables;
  private final int d;
  private final int points;
  private final Sample interior;
  private final Sample boundary;
  private final double length;
  private final double thickness;
  private final double sourceDepth;
  private final double diffusion;

  /** Nonlinear coefficients are taken at the start of their solve. */
  public Survey(ProblemSpec stated) {
    this.stated = stated;
    this.problem = lift().map(Lift::onBox).orElse(stated);
    this.terms = new Terms(Guess.frozen(problem));
    this.variables = problem.variables();
    this.d = problem.dimension();
    this.points = Math.min(POINTS, Math.max(128, 256 * POINTS / d));
    this.length = problem.domain().size() / 2;
    try (Geometry domain = new Geometry(problem.domain())) {
      interior = Sample.interior(problem, domain, SEED, points);
      boundary = Sample.boundary(problem, domain, SEED, points);
      // In a ball or a cube, the mean distance to the boundary is the inradius over d + 1.
      thickness = Math.min(length, (d + 1) * Statistics.mean(domain.distance(interior.points())));
      sourceDepth = sourceDepth(problem, domain);
    }
    double[] diffusions = interior.values(terms.meanDiffusion());
    Arrays.sort(diffusions);
    this.diffusion = diffusions[points / 50];
  }

  /** The user's problem. */
  ProblemSpec stated() {
    return stated;
  }

  Optional<Lift> lift() {
    return stated.ranges().isEmpty() ? Optional.empty() : Optional.of(new Lift(stated));
  }

  /** The problem of the network's rows: the user's, unless that has further inputs to lift. */
  public ProblemSpec problem() {
    return problem;
  }

  public Terms terms() {
    return terms;
  }

  public int dimension() {
    return d;
  }

  public Sample interior() {
    return interior;
  }

  /** Points drawn as the rows are above three dimensions: a third at all depths. They lead. */
  Sample allDepths() {
    try (Geometry domain = new Geometry(problem.domain())) {
      return Sample.at(problem, domain, domain.sampleDeep(SEED + 1, points / 2)).plus(interior);
    }
  }

  /** The root mean square distance from the middle of the bounding box. */
  double reach() {
    Units units = new Units(problem.domain());
    double[] x = interior.points().clone();
    Arrays.setAll(x, k -> units.toSolver(x[k], k % d));
    return length * Math.sqrt(d) * Statistics.rms(x);
  }

  /**
   * Whether the source and the reaction cancel wherever two faces meet. Only then can u less its
   * uniform boundary value be the product of the face distances and a smooth function.
   */
  boolean loadVanishesAlongEdges(Box box) {
    Expr load = terms.source().minus(variables.withU(terms.reaction(), terms.data()));
    double[][] faces = {box.min(), box.max()};
    double[] edges = interior.points().clone();
    SplittableRandom random = new SplittableRandom(SEED);
    for (int p = 0; p < points; p++) {
      for (int axis : new int[] {p % d, (p + 1 + random.nextInt(d - 1)) % d}) {
        double face = faces[random.nextInt(2)][axis];
        edges[p * d + axis] = face + 1e-9 * (edges[p * d + axis] - face);
      }
    }
    double[] inside = interior.values(load);
    double[] along = new Sample(d, edges).values(load);
    double floor = 1e-6 * Statistics.rms(inside);
    return Arrays.stream(along).allMatch(value -> Math.abs(value) <= floor);
  }

  /** Half the longest side of the bounding box. */
  public double length() {
    return length;
  }

  /** A typical inradius. */
  double thickness() {
    return thickness;
  }

  /** A low but not exceptional value of the diffusion. */
  public double diffusion() {
    return diffusion;
  }

  /**
   * The formulas at points where the solution is likely to bend: half of them drawn evenly, and
   * half by the size of the source, or from the boundary if there may be a layer there.
   */
  public double[][] landmarks(List<Expr> formulas, int count, SplittableRandom random) {
    double[][] inside = interior.values(formulas);
    boolean layered = layerWavenumber() * thickness > 10;
    double[][] edge = layered ? boundary.values(formulas) : inside;
    double[] sums = interior.values(terms.source().abs());
    Arrays.setAll(sums, p -> (p == 0 ? 0 : sums[p - 1]) + (Double.isFinite(sums[p]) ? sums[p] : 0));
    double[][] found = new double[formulas.size()][count];
    for (int k = 0; k < count; k++) {
      int p = random.nextInt(points);
      if (k % 4 >= 2 && sums[points - 1] > 0) {
        p = Arrays.binarySearch(sums, random.nextDouble() * sums[points - 1]);
        p = Math.min(p < 0 ? -p - 1 : p, points - 1);
      }
      for (int i = 0; i < found.length; i++) {
        found[i][k] = (k % 4 == 3 ? edge : inside)[i][p];
      }
    }
    return found;
  }

  /** One over the thickness of the boundary layers that advection or a reaction may cause. */
  double layerWavenumber() {
    return drift() + Math.sqrt(stiffness(0));
  }

  /** A constant near the middle of u - {@code known}. */
  public double level(Expr known) {
    if (terms.hasUniformValue() && known.isZero()) {
      return terms.data().constantValue().orElseThrow();
    }
    Expr nan = Expr.constant(Double.NaN);
    double[] values = boundary.values(Expr.select(terms.isValue(), terms.data().minus(known), nan));
    if (Arrays.stream(values).anyMatch(Double::isFinite)) {
      return Statistics.mean(values);
    }
    // Without a value anywhere, the level is where gains and losses balance: one Newton step.
    double perVolume = d / thickness;
    Expr reaction = terms.reaction();
    double gain =
        Statistics.mean(interior.values(terms.source().minus(reaction)))
            + perVolume * Statistics.mean(boundary.values(terms.data()));
    double loss =
        Statistics.mean(interior.values(reaction.derivative(variables.u())))
            + perVolume * Statistics.mean(boundary.values(terms.robin()));
    return loss > 0 && !reaction.derivative(variables.u()).uses(variables.u()) ? gain / loss : 0;
  }

  /** How far off {@link #level} may be, where it comes from a rough balance and not from values. */
  double levelDoubt(double level) {
    return Statistics.mean(boundary.values(terms.isValue())) > 0 ? 0 : 0.1 * Math.abs(level);
  }

  /** The size of the reaction's slope over the diffusion, at u = {@code level}. */
  public double stiffness(double level) {
    Expr slope = variables.withU(terms.reaction().derivative(variables.u()), Expr.constant(level));
    return Statistics.rms(interior.values(slope.over(terms.meanDiffusion())));
  }

  /** The speed of the advection over the diffusion. */
  public double drift() {
    Expr speed = Terms.sum(d, i -> terms.advection(i).square()).sqrt();
    return Statistics.rms(interior.values(speed.over(terms.meanDiffusion())));
  }

  /** That of the waves which a reaction of negative slope sustains. */
  double helmholtzWavenumber() {
    Expr slope = terms.reaction().derivative(variables.u()).over(terms.meanDiffusion());
    return Math.sqrt(Math.max(0, -Statistics.mean(interior.values(slope))));
  }

  /** How fast the data oscillate, in radians per unit length. */
  double wavenumber() {
    double waves = helmholtzWavenumber();
    if (d > 3 || terms.source().hasExternal()) {
      return waves;
    }
    Expr source = terms.source();
    Expr gradient = Terms.sum(d, i -> terms.derivative(source, i).square()).sqrt();
    double[][] values = interior.values(List.of(source.abs(), gradient));
    double size = Statistics.mean(values[0]);
    return size > 0 ? Math.max(waves, Statistics.mean(values[1]) / size) : waves;
  }

  /** About the uniform source, over the diffusion, that moves u by 1 from {@code level}. */
  public double response(double level) {
    return spreading() + stiffness(level) + drift() / thickness;
  }

  /** The part of {@link #response} that is due to diffusion. */
  public double spreading() {
    double path = terms.hasFlux() ? 2 * length : thickness;
    return 2 * d / (path * path);
  }

  /** The least distance from a singular source to the boundary of a convex domain. */
  double sourceDepth() {
    return sourceDepth;
  }

  private static double sourceDepth(ProblemSpec problem, Geometry domain) {
    return problem.singularPoints().stream()
        .mapToDouble(x -> domain.distance(x)[0])
        .min()
        .orElse(Double.MAX_VALUE);
  }

  /** About how far u - {@code known} strays from {@code level}, if it has the wavenumber k. */
  double variation(Sample inside, Expr known, double level, double k) {
    Expr base = known.plus(level);
    // What a good conductor takes in may have to leave through the poorest.
    Expr a = Expr.constant(diffusion);

    double response = response(level) + k * k / 2;
    Expr load = terms.source().minus(variables.withU(terms.reaction(), base)).over(a);
    Expr mismatch =
        Expr.select(
            terms.isValue(),
            terms.data().minus(base),
            terms
                .data()
                .minus(terms.robin().times(base))
                .over(a.over(length).plus(terms.robin().abs())));
    double size =
        Statistics.rms(inside.values(load)) / response
            + Statistics.rms(boundary.values(mismatch))
            + (known.isZero()
                ? singularVariation()
                : 1e-3 * Statistics.rms(interior.values(known)));
    if (size > 0 && Double.isFinite(size)) {
      return size;
    }
    return level == 0 ? 1 : Math.abs(level);
  }

  /** The size of the free-space solutions at the distance {@link #thickness}. */
  private double singularVariation() {
    double sum = 0;
    for (PointSource point : problem.points()) {
      sum += Math.abs(point.strength());
    }
    for (Dipole dipole : problem.dipoles()) {
      sum += norm(dipole.moment(), new double[d]) / thickness;
    }
    for (Segment segment : problem.segments()) {
      sum += Math.abs(segment.strength()) * norm(segment.from(), segment.to());
    }
    double sphere = d % 2 == 0 ? 2 * Math.PI : 2;
    for (int n = 2 - d % 2; n < d; n += 2) {
      sphere *= 2 * Math.PI / n;
    }
    return sum == 0 ? 0 : sum * Math.pow(thickness, 2 - d) / (sphere * diffusion);
  }

  private static double norm(double[] a, double[] b) {
    double length = 0;
    for (int i = 0; i < a.length; i++) {
      length = Math.hypot(length, a[i] - b[i]);
    }
    return length;
  }
}
