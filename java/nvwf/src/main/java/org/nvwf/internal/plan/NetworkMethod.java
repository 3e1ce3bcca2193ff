package org.nvwf.internal.plan;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.nvwf.Formulation;
import org.nvwf.Optimizer;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Sample;
import org.nvwf.internal.settings.Key;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/** A method that trains one network for the whole domain. */
public abstract sealed class NetworkMethod implements Method permits GaussNewton, Adam, Distilled {
  static NetworkMethod of(Options options) {
    if (options.find(Keys.FORMULATION).orElse(Formulation.AUTO) == Formulation.DISTILLED) {
      return new Distilled();
    }
    return options.get(Keys.OPTIMIZER) == Optimizer.ADAM ? new Adam() : new GaussNewton();
  }

  /** Refuses a choice of network, stencil and optimizer that cannot work. */
  abstract void check(Options chosen, Validity validity);

  /** The sizes and rates that the user left open. docs/method.md says why. */
  abstract Options defaults(Options chosen, Survey survey);

  /** Refuses sizes that cannot work, before anything is allocated. */
  abstract void limit(Ansatz ansatz, Options options);

  /** The settings that this method has no use for. */
  abstract List<Key<?>> unused(Options options);

  @Override
  public final Options resolve(Options chosen, Draft draft) {
    Survey survey = draft.survey();
    Validity validity = new Validity(survey);
    validity.checkFormulation(chosen);
    check(chosen, validity);
    Options options = defaults(chosen, survey);
    if (options.find(Keys.GRID).orElse(false)) {
      Validity.gridObstacle(options, survey)
          .ifPresent(why -> Validity.refuse(Keys.GRID, options, why, "remove it"));
    }
    Ansatz ansatz = new Ansatz(survey.problem(), options, survey);
    Limits.checkRowPoints(ansatz, options);
    limit(ansatz, options);
    options.find(Keys.INPUT_BITS).ifPresent(ansatz::checkIntegers);
    Limits.warnOfCorners(ansatz, options, draft.warnings());
    List<Key<?>> unused = new ArrayList<>(unused(options));
    if (!Sampling.isDiscontinuous(options.get(Keys.KIND))) {
      unused.add(Keys.SURROGATE_SLOPE);
    }
    unused.stream()
        .filter(options::has)
        .forEach(key -> draft.warnings().add(key + " has no effect with these settings"));
    describe(ansatz, options, draft.notes());
    return options;
  }

  @Override
  public double goal(Options asked) {
    return 0;
  }

  /** Formulas of the user's coordinates, whose coefficients are trained with the network. */
  List<Expr> features(ProblemSpec problem) {
    return List.of();
  }

  /** What the network's value is multiplied by. */
  double outputGain(Options options) {
    return NetworkShape.outputGain(options);
  }

  /** The size to expect of u - {@code known} - {@code level}. */
  double scale(Survey survey, Sample inside, Expr known, double level) {
    return survey.variation(inside, known, level, survey.wavenumber());
  }

  private static void describe(Ansatz ansatz, Options options, List<String> notes) {
    notes.add(
        String.format(
            Locale.ROOT,
            "network %s %s: %d parameters",
            Key.spelling(options.get(Keys.KIND)),
            options.get(Keys.WIDTHS),
            NetworkShape.of(options, ansatz.survey()).parameters()));
    if (options.has(Keys.INPUT_BITS)) {
      notes.add(
          "integer model: inputs of %s bits, %s a distance factor"
              .formatted(options.get(Keys.INPUT_BITS), ansatz.vanishes() ? "with" : "without"));
    }
    if (ansatz.subtraction().isPresent()) {
      notes.add("singular terms: the free-space solutions of the sources are added to the network");
    }
    if (!ansatz.features().isEmpty()) {
      notes.add(
          "singular terms: "
              + ansatz.features().size()
              + " functions of corners, holes and sources are added");
    }
  }
}
