package org.nvwf.internal.plan;

import java.util.List;
import java.util.Optional;
import org.nvwf.Formulation;
import org.nvwf.NetworkKind;
import org.nvwf.Optimizer;
import org.nvwf.Stencil;
import org.nvwf.internal.measure.Probe;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.settings.Key;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/** Chooses how to train a network on a problem, and says why. */
final class NetworkChoice {
  /** Gauss-Newton is the default up to this many parameters. */
  private static final int NEWTON_PARAMETERS = 4500;

  /** From about this wavenumber times the inradius on, an equation is no longer definite. */
  private static final double RESONANCE = 1.5;

  private final ProblemSpec problem;
  private final Survey survey;
  private final Validity validity;
  private final List<String> notes;

  NetworkChoice(Draft draft) {
    this.survey = draft.survey();
    this.problem = survey.stated();
    this.validity = new Validity(survey);
    this.notes = draft.notes();
  }

  /** Settles the kind of network, the optimizer, the stencil, the formulation and the inputs. */
  Options settle(Options asked) {
    Options options = method(asked);
    if (!Probe.hasInterior(problem) && Inputs.isRadial(options)) {
      Validity.refuse(Keys.RADIAL, options, "it is for more than three dimensions", "remove it");
    }
    return suitsRadial(options) ? options.withDefault(Keys.RADIAL, true) : options;
  }

  /** The paper's formulation keeps the paper's network, and a circuit would pay for d squares. */
  private boolean suitsRadial(Options options) {
    boolean gridLikely =
        options.get(Keys.KIND) == NetworkKind.QSTEP
            && problem.dimension() <= AdamDefaults.GRID_DIMENSIONS;
    return Probe.hasInterior(problem)
        && options.get(Keys.FORMULATION) != Formulation.FICTITIOUS
        && !options.has(Keys.INPUT_BITS)
        && !options.find(Keys.GRID).orElse(gridLikely);
  }

  private Options method(Options asked) {
    Options options = asked.withDefault(Keys.KIND, impliedKind(asked));
    if (options.has(Keys.INPUT_BITS)) {
      options = forIntegers(options);
    }
    if (options.find(Keys.FORMULATION).orElse(Formulation.DIRECT) == Formulation.AUTO) {
      options = options.without(Keys.FORMULATION);
    }
    Optional<String> need = Patches.neededBy(problem);
    if (need.isPresent() && !options.has(Keys.FORMULATION)) {
      notes.add(
          "formulation distilled: "
              + need.get()
              + " needs patches, so the network is fitted to them");
      options = options.with(Keys.FORMULATION, Formulation.DISTILLED);
    }
    if (!options.has(Keys.OPTIMIZER)) {
      String obstacle = newtonObstacle(options);
      options =
          options.with(
              Keys.OPTIMIZER, obstacle.isEmpty() ? Optimizer.GAUSS_NEWTON : Optimizer.ADAM);
      notes.add(
          obstacle.isEmpty()
              ? "optimizer gauss-newton: the most accurate, for a small smooth network"
              : "optimizer adam: " + obstacle);
    }
    boolean newton = options.get(Keys.OPTIMIZER) == Optimizer.GAUSS_NEWTON;
    if (!newton && !options.has(Keys.FORMULATION)) {
      options = distilledIfBetter(options);
    }
    if (NetworkMethod.of(options) instanceof Distilled) {
      return options.withDefault(Keys.SINGULAR_TERMS, survey.terms().singularSources() > 0);
    }
    options = options.withDefault(Keys.STENCIL, newton ? Stencil.FIXED : Stencil.FRAME);
    boolean fixed = options.get(Keys.STENCIL) == Stencil.FIXED;
    boolean direct =
        options.find(Keys.FORMULATION).orElse(Formulation.DIRECT) == Formulation.DIRECT;
    options = options.withDefault(Keys.SINGULAR_TERMS, fixed && direct && validity.canSubtract());
    return options.has(Keys.FORMULATION) ? options : formulation(options, fixed);
  }

  private static NetworkKind impliedKind(Options asked) {
    if (asked.has(Keys.INPUT_BITS) || asked.find(Keys.GRID).orElse(false)) {
      return NetworkKind.QSTEP;
    }
    return asked.has(Keys.SURROGATE_SLOPE) ? NetworkKind.STEP : NetworkKind.TANH;
  }

  /** A circuit has no logarithms, so its network must follow a singular source itself. */
  private static Options forIntegers(Options options) {
    if (options.get(Keys.KIND) != NetworkKind.QSTEP) {
      Validity.refuse(
          Keys.KIND,
          options,
          "network.input_bits needs weights of one bit",
          "use \"qstep\", or remove input_bits");
    }
    return options.withDefault(Keys.SINGULAR_TERMS, false);
  }

  /**
   * In these problems a large, smooth error has hardly any residual, so Adam does not find it under
   * the noise of its rows. A user who sets up test balls gets them all the same.
   */
  private Options distilledIfBetter(Options options) {
    boolean waves = survey.helmholtzWavenumber() * survey.thickness() > RESONANCE;
    boolean layered = !problem.regions().isEmpty();
    if (!(waves || layered || survey.terms().hasFlux())
        || Validity.TEST_BALL_KEYS.stream().anyMatch(options::has)
        || !validity.newtonCanTeach()) {
      return options;
    }
    notes.add(
        "formulation distilled: Adam alone converges poorly with "
            + (waves ? "waves" : layered ? "regions" : "flux conditions")
            + ", so the network is fitted to a more accurate solution");
    return options.with(Keys.FORMULATION, Formulation.DISTILLED);
  }

  /** Why Adam is the better default, or nothing. */
  private String newtonObstacle(Options options) {
    Formulation formulation = options.find(Keys.FORMULATION).orElse(Formulation.DIRECT);
    if (options.get(Keys.KIND) != NetworkKind.TANH) {
      return "the network is not smooth";
    }
    if (formulation == Formulation.DISTILLED) {
      return "the network is fitted to another";
    }
    for (Key<?> key :
        List.of(
            Keys.LEARNING_RATE,
            Keys.DECAY,
            Keys.PAIRS,
            Keys.SOURCE_SAMPLES,
            Keys.VARIANCE_WEIGHT)) {
      if (options.has(key)) {
        return key + " is set";
      }
    }
    if (options.find(Keys.STENCIL).orElse(Stencil.FIXED) != Stencil.FIXED
        || formulation == Formulation.FLUX) {
      return "the stencil is random";
    }
    boolean subtracts =
        formulation == Formulation.DIRECT
            && options.find(Keys.SINGULAR_TERMS).orElse(true)
            && validity.canSubtract();
    if (survey.terms().singularSources() > 0 && !subtracts) {
      return "the network itself must resolve a singular source";
    }
    if (!validity.suitsNewton()) {
      return "the dimension is too high for gauss-newton";
    }
    Options sized = options.withDefault(Keys.LINEAR_UNITS, 0);
    if (options.has(Keys.WIDTHS)
        && NetworkShape.of(sized, survey).parameters() > NEWTON_PARAMETERS) {
      return "the network is too large for gauss-newton";
    }
    return "";
  }

  /** Neither choice evaluates the source outside the domain. */
  private Options formulation(Options options, boolean fixed) {
    String obstacle =
        fixed
            ? "the stencil must stay inside the domain"
            : validity
                .obstacle(Formulation.FLUX, options.get(Keys.SINGULAR_TERMS))
                .map(why -> "flux does not apply, since " + why)
                .orElse("");
    boolean smooth = !Sampling.isDiscontinuous(options.get(Keys.KIND));
    if (obstacle.isEmpty() && smooth && problem.dimension() > 3) {
      obstacle = "in this dimension nearly every test function would cross the boundary";
    }
    notes.add(
        obstacle.isEmpty()
            ? "formulation flux: the boundary value is uniform, and the domain has a distance"
                + " formula"
            : "formulation direct: " + obstacle);
    return options.with(
        Keys.FORMULATION, obstacle.isEmpty() ? Formulation.FLUX : Formulation.DIRECT);
  }
}
