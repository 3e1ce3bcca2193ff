package org.nvwf.internal.problem;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.formula.Guard;
import org.nvwf.internal.formula.Variables;

/** A problem's terms as single formulas of x, u, the region and the part, in the user's units. */
public final class Terms {
  private final ProblemSpec problem;
  private final double size;
  private final int d;
  private final List<Coefficients> byRegion = new ArrayList<>();

  public Terms(ProblemSpec problem) {
    this.problem = problem;
    this.size = problem.domain().size();
    this.d = problem.dimension();
    byRegion.add(problem.coefficients());
    problem.regions().forEach(region -> byRegion.add(region.coefficients()));
  }

  /** The formula that is {@code inRegion(k)} in region k. */
  public Expr regionwise(IntFunction<Expr> inRegion) {
    return problem
        .variables()
        .regionwise(IntStream.range(0, byRegion.size()).mapToObj(inRegion).toList());
  }

  private Expr term(Function<Coefficients, Expr> pick) {
    return regionwise(k -> pick.apply(byRegion.get(k)));
  }

  /** Without any that depends on the solution, which counts as a reaction. */
  public Expr source() {
    return term(c -> problem.variables().usesUnknowns(c.source()) ? Expr.ZERO : c.source());
  }

  public Expr reaction() {
    return term(c -> c.loss(problem.variables()));
  }

  /** Whether the very weak form can take it as a reaction, for any value of u. */
  static boolean isPlainReaction(Variables variables, Expr formula) {
    return !variables.usesBeyondU(formula)
        && Guard.in(List.of(formula)).stream()
            .noneMatch(guard -> variables.usesUnknowns(guard.argument()));
  }

  /** The key of the first term that depends on the solution, other than as a plain reaction. */
  public Optional<String> nonlinearKey() {
    Variables variables = problem.variables();
    Map<String, Boolean> keys = new LinkedHashMap<>();
    for (int k = 0; k < byRegion.size(); k++) {
      Coefficients c = byRegion.get(k);
      String table = k == 0 ? "equation." : "equation.region[" + k + "].";
      keys.put(table + "diffusion", c.diffusion().stream().anyMatch(variables::usesUnknowns));
      keys.put(table + "advection", c.advection().stream().anyMatch(variables::usesUnknowns));
      keys.put(table + "reaction", !isPlainReaction(variables, c.reaction()));
      keys.put(table + "source", !isPlainReaction(variables, c.source()));
    }
    for (int k = 0; k < problem.boundaries().size(); k++) {
      BoundaryCondition entry = problem.boundaries().get(k);
      keys.put("boundary[" + (k + 1) + "].flux", variables.usesUnknowns(entry.data()));
      keys.put("boundary[" + (k + 1) + "].robin", variables.usesUnknowns(entry.robin()));
    }
    return keys.entrySet().stream().filter(Map.Entry::getValue).map(Map.Entry::getKey).findFirst();
  }

  public Expr advection(int i) {
    return term(c -> c.advection().isEmpty() ? Expr.ZERO : c.advection().get(i));
  }

  boolean hasAdvection() {
    return byRegion.stream().anyMatch(c -> !c.advection().isEmpty());
  }

  public boolean isMatrix() {
    return byRegion.stream().anyMatch(c -> c.diffusion().size() > 1);
  }

  /** One formula, or d * d of them if any region has a matrix. */
  public List<Expr> diffusion() {
    return IntStream.range(0, isMatrix() ? d * d : 1).mapToObj(k -> entry(k / d, k % d)).toList();
  }

  private Expr entry(int i, int j) {
    return term(
        c -> {
          if (c.diffusion().size() > 1) {
            return c.diffusion().get(i * d + j);
          }
          return i == j ? c.diffusion().get(0) : Expr.ZERO;
        });
  }

  public Expr meanDiffusion() {
    return isMatrix() ? sum(d, i -> entry(i, i)).over(d) : entry(0, 0);
  }

  /** Whether, within each region, the operator is a multiple of the Laplacian. */
  public boolean isLaplacian() {
    return !isMatrix()
        && !hasAdvection()
        && byRegion.stream().allMatch(c -> c.diffusion().get(0).constantValue().isPresent());
  }

  public Expr derivative(Expr of, int i) {
    return of.derivative(i, size);
  }

  /** Component i of the diffusion times the gradient of {@code of}. */
  public Expr flux(Expr of, int i) {
    return isMatrix()
        ? sum(d, j -> entry(i, j).times(derivative(of, j)))
        : entry(0, 0).times(derivative(of, i));
  }

  /** Component i of the advection plus the divergence of the diffusion. */
  public Expr drift(int i) {
    Expr divergence =
        isMatrix() ? sum(d, j -> derivative(entry(i, j), j)) : derivative(entry(0, 0), i);
    return divergence.plus(advection(i));
  }

  public Expr advectionDivergence() {
    return sum(d, i -> derivative(advection(i), i));
  }

  /** The formula that is {@code pick} of the first entry that applies, or else {@code rest}. */
  private Expr boundary(Function<BoundaryCondition, Expr> pick, Expr rest) {
    Expr all = rest;
    for (int k = problem.boundaries().size() - 1; k >= 0; k--) {
      BoundaryCondition entry = problem.boundaries().get(k);
      Expr value = pick.apply(entry);
      all = value.equals(all) ? all : Expr.select(entry.applies(), value, all);
    }
    return problem.space().onBoundary(all);
  }

  public Expr isValue() {
    return boundary(entry -> entry.isValue() ? Expr.ONE : Expr.ZERO, Expr.ONE);
  }

  public Expr data() {
    return boundary(BoundaryCondition::data, Expr.ZERO);
  }

  public Expr robin() {
    return boundary(BoundaryCondition::robin, Expr.ZERO);
  }

  /** The flux that enters where no value is set. */
  public Expr inflow() {
    return data().minus(robin().times(Expr.variable(problem.variables().u())));
  }

  public boolean hasFlux() {
    return !problem.space().isBoundary().equals(Expr.ONE)
        || problem.boundaries().stream().anyMatch(entry -> !entry.isValue());
  }

  /** Whether u is one number on the whole boundary. */
  public boolean hasUniformValue() {
    return !hasFlux() && data().constantValue().isPresent();
  }

  public int singularSources() {
    return problem.points().size() + problem.dipoles().size() + problem.segments().size();
  }

  public static Expr sum(int count, IntFunction<Expr> term) {
    return Expr.sum(IntStream.range(0, count).mapToObj(term).toList());
  }
}
