package org.nvwf.internal.plan;

import java.util.List;
import java.util.Optional;
import org.nvwf.BadInputException;
import org.nvwf.Formulation;
import org.nvwf.NetworkKind;
import org.nvwf.Stencil;
import org.nvwf.internal.geometry.Box;
import org.nvwf.internal.geometry.Shape;
import org.nvwf.internal.geometry.Surrogate;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.problem.Terms;
import org.nvwf.internal.settings.Key;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;
import org.nvwf.internal.singular.SingularSources;

/** Which settings can work on which problems, and why the others cannot. */
final class Validity {
  /** The settings that the distilled formulation has no use for. */
  static final List<Key<?>> TEST_BALL_KEYS =
      List.of(
          Keys.STENCIL,
          Keys.H,
          Keys.H_RATIO,
          Keys.PAIRS,
          Keys.SOURCE_SAMPLES,
          Keys.BOUNDARY_SAMPLES,
          Keys.VARIANCE_WEIGHT);

  private final ProblemSpec problem;
  private final Terms terms;

  Validity(Survey survey) {
    this.problem = survey.stated();
    this.terms = survey.terms();
  }

  /** Whether every singular source has a known free-space solution. */
  boolean canSubtract() {
    return terms.singularSources() == 0 || SingularSources.of(problem).isPresent();
  }

  /** Whether Gauss-Newton is at home in this dimension. */
  boolean suitsNewton() {
    return problem.dimension() <= (terms.isMatrix() ? 10 : GaussNewton.MOST_DIMENSIONS);
  }

  /** Whether Gauss-Newton solves the problem on its defaults, and so can be copied. */
  boolean newtonCanTeach() {
    return suitsNewton() && canSubtract() && Patches.neededBy(problem).isEmpty();
  }

  private boolean canDistil() {
    return Patches.applies(problem) || newtonCanTeach() || Structured.applies(problem);
  }

  /** Why a formulation cannot solve the problem, if it cannot. */
  Optional<String> obstacle(Formulation formulation, boolean singularTerms) {
    Shape domain = problem.domain();
    if (formulation == Formulation.DIRECT) {
      return Optional.empty();
    }
    if (formulation == Formulation.DISTILLED) {
      return canDistil()
          ? Optional.empty()
          : Optional.of(
              "it starts from a structured or a gauss-newton solve, and neither takes this problem");
    }
    if (!terms.hasUniformValue()) {
      return Optional.of("it needs one constant value on the whole boundary");
    }
    if (!problem.regions().isEmpty()) {
      return Optional.of("its test functions would cross the interfaces between regions");
    }
    if (singularTerms && terms.singularSources() > 0) {
      return Optional.of("the singular terms do not vanish on the boundary");
    }
    if (Surrogate.of(new Units(domain).toSolver(domain)).isEmpty()) {
      return Optional.of("no formula stands in for the distance to this domain's boundary");
    }
    boolean round = domain.primitives().stream().noneMatch(Box.class::isInstance);
    if (formulation == Formulation.FICTITIOUS && !round && !(domain instanceof Box)) {
      return Optional.of("the solution does not continue smoothly past this domain's corners");
    }
    return Optional.empty();
  }

  void checkFormulation(Options options) {
    if (options.get(Keys.FORMULATION) != Formulation.DISTILLED) {
      Patches.neededBy(problem)
          .ifPresent(
              key ->
                  refuse(
                      Keys.FORMULATION,
                      options,
                      "its test functions cannot take " + key + " as it is set",
                      "use \"auto\" or \"distilled\""));
    }
    obstacle(options.get(Keys.FORMULATION), options.get(Keys.SINGULAR_TERMS))
        .ifPresent(why -> refuse(Keys.FORMULATION, options, why, "use \"auto\" or \"direct\""));
  }

  /** Why the network's first layer cannot be a grid, if it cannot. */
  static Optional<String> gridObstacle(Options options, Survey survey) {
    List<Integer> widths = options.get(Keys.WIDTHS);
    if (options.get(Keys.KIND) != NetworkKind.QSTEP) {
      return Optional.of("only a qstep network has one");
    }
    if (widths.size() < 2) {
      return Optional.of("it takes a second hidden layer to combine the axes");
    }
    if (widths.get(0) < 4 * survey.dimension()) {
      return Optional.of("the first layer needs at least four units for each axis");
    }
    if (Inputs.isRadial(options)) {
      return Optional.of("it has no axis for the input that network.radial adds");
    }
    return survey.problem().regions().isEmpty()
        ? Optional.empty()
        : Optional.of("it has no axis for a region");
  }

  /** Refuses a network, a stencil and a formulation that cannot work together. */
  void checkTestBalls(Options options) {
    Formulation formulation = options.get(Keys.FORMULATION);
    NetworkKind kind = options.get(Keys.KIND);
    boolean singularTerms = options.get(Keys.SINGULAR_TERMS);
    boolean fixed = options.get(Keys.STENCIL) == Stencil.FIXED;
    if (Sampling.isDiscontinuous(kind) && (terms.hasFlux() || !problem.regions().isEmpty())) {
      refuse(
          Keys.KIND,
          options,
          "a discontinuous network can meet a flux condition, on the boundary or between regions,"
              + " with a jump right beside it",
          canDistil() ? "use method.formulation = \"distilled\"" : "use \"tanh\" or \"relu\"");
    }
    if (fixed && kind != NetworkKind.TANH) {
      refuse(Keys.STENCIL, options, "it is exact only for smooth networks", "use \"frame\"");
    }
    if (fixed && formulation == Formulation.FLUX) {
      refuse(
          Keys.STENCIL,
          options,
          "the flux formulation has a kink at the boundary",
          "use \"frame\", or formulation \"direct\"");
    }
    if (singularTerms && !canSubtract()) {
      refuse(
          Keys.SINGULAR_TERMS,
          options,
          "no free-space solution is known for these sources under this diffusion",
          "set it to false");
    }
    if (fixed && terms.singularSources() > 0 && !singularTerms) {
      refuse(
          Keys.STENCIL,
          options,
          "it cannot resolve a point, dipole or segment source",
          "use \"frame\", or set method.singular_terms = true");
    }
  }

  static void refuse(Key<?> key, Options options, String why, String cure) {
    Object value = options.get(key);
    String shown = value instanceof Enum<?> e ? '"' + Key.spelling(e) + '"' : value.toString();
    throw new BadInputException(
        key + ": " + shown + " cannot work here, since " + why + "; " + cure);
  }
}
