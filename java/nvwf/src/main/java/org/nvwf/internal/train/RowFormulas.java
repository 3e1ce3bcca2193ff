package org.nvwf.internal.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.jni.RowFormulasStruct;
import org.nvwf.internal.plan.Ansatz;
import org.nvwf.internal.plan.Sampling;
import org.nvwf.internal.problem.Dipole;
import org.nvwf.internal.problem.PointSource;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Segment;
import org.nvwf.internal.problem.Terms;

/** The equation for U in the solver's units, as the formulas of native/src/shared/rows.hpp. */
final class RowFormulas {
  private final Ansatz ansatz;
  private final Terms terms;
  private final int d;
  private final double length;
  private final double diffusion;

  RowFormulas(Ansatz ansatz) {
    this.ansatz = ansatz;
    this.terms = ansatz.survey().terms();
    this.d = ansatz.problem().dimension();
    this.length = ansatz.units().length();
    this.diffusion = ansatz.survey().diffusion();
  }

  /** Sets the formulas that the problem has; {@code compile} turns outputs into a handle. */
  void fill(RowFormulasStruct out, Sampling sampling, ToLongFunction<List<Expr>> compile) {
    if (!ansatz.factor().equals(Expr.ONE)) {
      out.factor(compile.applyAsLong(List.of(ansatz.factor())));
    }
    if (ansatz.target().isPresent()) {
      List<Expr> miss = List.of(Expr.variable(d).minus(ansatz.target().get()), Expr.ONE);
      out.load(compile.applyAsLong(inSolverUnits(miss)));
      return;
    }
    out.load(compile.applyAsLong(inSolverUnits(load())));
    Expr weight = ansatz.rowWeight();
    if (!terms.isLaplacian() || terms.meanDiffusion().constantValue().isEmpty()) {
      out.coefficients(compile.applyAsLong(inSolverUnits(coefficients())));
      weight = weight.times(ansatz.units().toSolver(Expr.ONE.over(conductance())));
    }
    if (!weight.equals(Expr.ONE)) {
      out.rowScale(compile.applyAsLong(List.of(weight)));
    }
    if (sampling.isFlux()) {
      out.fluxFactor(compile.applyAsLong(List.of(fluxFactor())));
    }
    if (!ansatz.vanishes() || !ansatz.problem().regions().isEmpty()) {
      out.condition(compile.applyAsLong(inSolverUnits(condition(sampling.valueWeight()))));
    }
    if (!ansatz.features().isEmpty()) {
      out.features(compile.applyAsLong(inSolverUnits(ansatz.features())));
    }
  }

  private List<Expr> inSolverUnits(List<Expr> formulas) {
    return formulas.stream().map(ansatz.units()::toSolver).toList();
  }

  /** What rows are divided by, so that good and poor conductors are fitted equally well. */
  private Expr conductance() {
    return terms.meanDiffusion().over(diffusion);
  }

  private List<Expr> load() {
    Expr change = Expr.variable(d).times(ansatz.scale());
    Expr u = change.plus(ansatz.level()).plus(ansatz.known());
    Expr remainder =
        ansatz.subtraction().map(s -> terms.regionwise(s.remainders()::get)).orElse(Expr.ZERO);
    Expr load =
        terms
            .reaction()
            .substitute(Map.of(d, u))
            .minus(terms.advectionDivergence().times(change))
            .plus(remainder.minus(terms.source()))
            .times(length / diffusion * (length / ansatz.scale()));
    return List.of(load, load.derivative(d));
  }

  private List<Expr> coefficients() {
    List<Expr> outputs = new ArrayList<>();
    terms.diffusion().forEach(entry -> outputs.add(entry.over(diffusion)));
    for (int i = 0; i < d; i++) {
      outputs.add(terms.drift(i).times(length / diffusion));
    }
    return outputs;
  }

  private Expr fluxFactor() {
    List<Expr> gradient = new ArrayList<>();
    for (int i = 0; i < d; i++) {
      gradient.add(ansatz.factor().derivative(i));
    }
    List<Expr> a = inSolverUnits(terms.diffusion());
    Expr slope = Expr.norm(gradient);
    Expr conormal =
        terms.isMatrix()
            ? Terms.sum(d * d, k -> a.get(k).times(gradient.get(k / d)).times(gradient.get(k % d)))
                .over(slope)
            : a.get(0).times(slope);
    return conormal.over(diffusion);
  }

  private List<Expr> condition(double valueWeight) {
    Expr onInterface =
        ansatz.problem().regions().isEmpty() ? Expr.ZERO : Expr.variable(d + 2).less(Expr.ZERO);
    Expr isValue = terms.isValue();
    Expr base = ansatz.known().plus(ansatz.level());
    Expr robin = terms.robin().times(length / diffusion);
    Expr fluxWeight =
        Expr.constant(valueWeight)
            .over(conductance().times(Sampling.VALUE_OVER_SLOPE).plus(robin.abs()));
    double perFlux = length / (diffusion * ansatz.scale());

    Expr value = terms.data().minus(base).times(valueWeight / ansatz.scale());
    Expr flux = terms.data().minus(terms.robin().times(base)).times(perFlux).times(fluxWeight);
    Expr ofValue = Expr.select(isValue, Expr.constant(valueWeight), robin.times(fluxWeight));
    List<Expr> outputs = new ArrayList<>();
    outputs.add(Expr.select(onInterface, Expr.ZERO, ofValue));
    outputs.add(Expr.select(onInterface, Expr.ZERO, Expr.select(isValue, value, flux)));

    List<Expr> fluxTerms = new ArrayList<>();
    terms.diffusion().forEach(entry -> fluxTerms.add(entry.over(diffusion)));
    for (int i = 0; i < d && ansatz.subtraction().isPresent(); i++) {
      fluxTerms.add(terms.flux(ansatz.known(), i).times(perFlux));
    }
    for (Expr term : fluxTerms) {
      outputs.add(
          Expr.select(onInterface, term, Expr.select(isValue, Expr.ZERO, term.times(fluxWeight))));
    }
    return outputs;
  }

  /** The singular sources that rows must integrate, as the native {@code Source} reads them. */
  double[] sources() {
    ProblemSpec problem = ansatz.problem();
    if (ansatz.subtraction().isPresent() || ansatz.target().isPresent()) {
      return new double[0];
    }
    double perStrength = Math.pow(length, 2 - d) / (diffusion * ansatz.scale());
    List<double[]> sources = new ArrayList<>();
    double[] zero = new double[d];
    for (PointSource point : problem.points()) {
      sources.add(source(0, point.strength() * perStrength, point.at(), zero, zero));
    }
    for (Dipole dipole : problem.dipoles()) {
      sources.add(source(1, perStrength, dipole.at(), zero, dipole.moment()));
    }
    for (Segment segment : problem.segments()) {
      double strength = segment.strength() * length * perStrength;
      sources.add(source(2, strength, segment.from(), segment.from(), segment.to()));
    }
    return sources.stream().flatMapToDouble(Arrays::stream).toArray();
  }

  private double[] source(int kind, double strength, double[] at, double[] from, double[] to) {
    double[] source = new double[2 + 2 * d];
    source[0] = kind;
    source[1] = strength;
    for (int i = 0; i < d; i++) {
      source[2 + i] = ansatz.units().toSolver(at[i], i);
      source[2 + d + i] = (to[i] - from[i]) / length;
    }
    return source;
  }
}
