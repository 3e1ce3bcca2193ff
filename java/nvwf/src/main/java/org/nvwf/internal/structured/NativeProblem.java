package org.nvwf.internal.structured;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.nvwf.internal.control.RunControl;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.formula.NativeProgram;
import org.nvwf.internal.formula.Program;
import org.nvwf.internal.formula.Variables;
import org.nvwf.internal.geometry.Box;
import org.nvwf.internal.geometry.Geometry;
import org.nvwf.internal.geometry.Shape;
import org.nvwf.internal.geometry.Surrogate;
import org.nvwf.internal.jni.Blas;
import org.nvwf.internal.jni.NativeHandle;
import org.nvwf.internal.jni.NativeLibrary;
import org.nvwf.internal.jni.StructuredCalls;
import org.nvwf.internal.measure.Statistics;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Sample;
import org.nvwf.internal.problem.Terms;

/** A problem in native memory, and the kinds of model that are worth a try on it. */
final class NativeProblem implements AutoCloseable {
  /** A product has nine unknowns for each axis at least, and in a box the factor can underflow. */
  private static final int MOST_PRODUCT_AXES = 400;

  /**
   * @param vanishes whether the boundary value is built in through a factor
   */
  record Kind(Family family, boolean vanishes, SingularFunctions singular) {}

  private final Shape shape;
  private final int d;
  private final Geometry domain;
  private final Basis basis;
  private final double level;
  private final boolean uniform;
  private final Expr factor;
  private final List<Kind> kinds;
  private final List<NativeProgram> programs = new ArrayList<>();

  // The handles of Formulas in structured/problem.hpp.
  private final long coefficients;
  private final long drift;
  private final long reaction;
  private final long value;
  private final long factorJet;
  private final long sourceGradient;
  private final long valueGradient;

  NativeProblem(ProblemSpec problem) {
    Blas.load();
    Terms terms = new Terms(problem);
    shape = problem.domain();
    d = shape.dimension();
    domain = new Geometry(shape);
    basis = new Basis(shape, domain);
    Expr data = terms.data();
    level =
        data.constantValue()
            .orElseGet(() -> Statistics.mean(Sample.boundary(problem, domain, 1, 64).values(data)));
    boolean box = shape instanceof Box;
    boolean hasFactor = shape.primitives().size() == 1 && (!box || d <= MOST_PRODUCT_AXES);
    Signs signs = new Signs(problem, terms, domain, basis);
    uniform = terms.hasUniformValue() || (hasFactor && signs.isLevel(level));
    boolean vanishes = uniform && hasFactor;
    factor = vanishes ? Surrogate.of(shape).orElseThrow() : Expr.ONE;

    Expr diffusion = terms.meanDiffusion();
    coefficients = compile(List.of(diffusion, terms.source()));
    List<Expr> slopes =
        diffusion.hasExternal()
            ? IntStream.range(0, d).mapToObj(i -> terms.derivative(diffusion, i)).toList()
            : diffusion.gradient(d);
    List<Expr> drifts =
        IntStream.range(0, d).mapToObj(i -> slopes.get(i).minus(terms.advection(i))).toList();
    drift = drifts.stream().allMatch(Expr::isZero) ? 0 : compile(drifts);
    Expr reacts = terms.reaction();
    reaction =
        reacts.isZero() ? 0 : compile(List.of(reacts, reacts.derivative(problem.variables().u())));
    value = compile(List.of(data));
    factorJet = vanishes ? compile(jet(factor)) : 0;
    // Differences of a Java function would call it off the boundary, or outside the domain.
    sourceGradient = terms.source().hasExternal() ? 0 : compile(terms.source().gradient(d));
    valueGradient = data.hasExternal() ? 0 : compile(data.gradient(d));
    kinds = kinds(vanishes, signs.hasCone(), box && hasFactor && signs.hasSingularEdges(drifts));
  }

  private List<Kind> kinds(boolean vanishes, boolean cone, boolean edges) {
    SingularFunctions plain = new SingularFunctions(basis, cone, false);
    SingularFunctions all = new SingularFunctions(basis, cone, edges);
    List<Kind> found = new ArrayList<>(List.of(new Kind(Family.NETWORK, vanishes, plain)));
    if (d <= MOST_PRODUCT_AXES) {
      found.add(new Kind(Family.PRODUCTS, false, new SingularFunctions(basis, false, false)));
    }
    found.add(new Kind(Family.POLYNOMIAL, vanishes && !edges, all));
    if (edges || (vanishes && shape instanceof Box)) {
      // Near a box's edges most solutions are far larger than the product of the face distances.
      found.add(new Kind(Family.NETWORK, false, all));
    }
    return found;
  }

  /** A formula, its Laplacian and its gradient. */
  private List<Expr> jet(Expr formula) {
    List<Expr> gradient = IntStream.range(0, d).mapToObj(formula::derivative).toList();
    List<Expr> all =
        new ArrayList<>(List.of(formula, Terms.sum(d, i -> gradient.get(i).derivative(i))));
    all.addAll(gradient);
    return all;
  }

  private long compile(List<Expr> formulas) {
    // Native rows hold the variables up to the part.
    NativeProgram program =
        new NativeProgram(Program.compile(formulas, new Variables(d).part() + 1));
    programs.add(program);
    return program.handle();
  }

  List<Kind> kinds() {
    return kinds;
  }

  /** A native track, which must be closed before this. */
  NativeHandle open(Kind kind, long seed, RunControl control) {
    long[] created = new long[1];
    NativeLibrary.check(
        StructuredCalls.create(
            domain.handle(),
            coefficients,
            drift,
            reaction,
            value,
            kind.vanishes() ? factorJet : 0,
            sourceGradient,
            valueGradient,
            level(kind),
            basis.center,
            basis.half,
            d,
            basis.recurrence,
            basis.recurrence.length,
            kind.singular().cone ? 1 : 0,
            kind.singular().times,
            kind.singular().times.length,
            kind.singular().weights,
            kind.singular().weights.length,
            kind.family().code,
            seed,
            control.threads(),
            control.ranks().handle(),
            created));
    return new NativeHandle(created[0], StructuredCalls::destroy);
  }

  /** A product's slices show its factors only if nothing is taken from it. */
  private double level(Kind kind) {
    return kind.family() == Family.PRODUCTS && !uniform ? 0 : level;
  }

  Model model(Kind kind, Snapshot state) {
    return state.model(kind, basis, shape, level(kind), kind.vanishes() ? factor : Expr.ONE);
  }

  /** Throws what a lambda threw on a native thread, if one did. */
  void rethrow() {
    programs.forEach(NativeProgram::rethrow);
  }

  @Override
  public void close() {
    programs.forEach(NativeProgram::close);
    domain.close();
  }
}
