package org.nvwf.internal.solve;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.nvwf.BadInputException;
import org.nvwf.Formulation;
import org.nvwf.Status;
import org.nvwf.internal.control.Attempt;
import org.nvwf.internal.control.Checkpoints;
import org.nvwf.internal.control.Ending;
import org.nvwf.internal.control.Estimate;
import org.nvwf.internal.control.RunControl;
import org.nvwf.internal.control.Stopwatch;
import org.nvwf.internal.control.TrainingState;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.formula.Variables;
import org.nvwf.internal.geometry.Intersection;
import org.nvwf.internal.geometry.Shape;
import org.nvwf.internal.measure.Probe;
import org.nvwf.internal.model.BodyFormula;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.model.PatchFormula;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.patches.PatchRun;
import org.nvwf.internal.plan.Distilled;
import org.nvwf.internal.plan.Patches;
import org.nvwf.internal.plan.Plan;
import org.nvwf.internal.plan.Planner;
import org.nvwf.internal.plan.Structured;
import org.nvwf.internal.plan.Survey;
import org.nvwf.internal.problem.Terms;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;
import org.nvwf.internal.structured.Rounds;

/**
 * The solution that a distilled network copies, made only as accurate as the copy needs. It is by
 * patches or the structured method where one of them applies and succeeds, and otherwise by
 * Gauss-Newton.
 */
final class Teacher implements AutoCloseable {
  /** An estimated error below what Adam can copy. */
  private static final double GOAL = 2e-4;

  /** Of the work that patches usually get. */
  private static final double SHARE = 0.1;

  private static final int POINTS = 4000;
  private static final long SEED = 0x7EAC;

  private final Plan student;
  private final Survey survey;
  private final RunControl control;
  private final double goal;

  /** Whether the first try is by the structured method, and not by patches. */
  private final boolean structured;

  /** The last state that the first try saved. */
  private Map<String, double[]> unfinished = Map.of();

  private @Nullable Attempt first;
  private @Nullable NewtonTeacher newton;

  Teacher(Plan student, Survey survey, RunControl control) {
    this.student = student;
    this.survey = survey;
    this.control = control;
    goal = student.goal() > 0 ? Math.min(GOAL, student.goal() / 5) : GOAL;
    structured = Structured.applies(student.problem());
    if (!structured && !Patches.applies(student.problem())) {
      newton();
    }
  }

  private NewtonTeacher newton() {
    if (newton == null) {
      newton = new NewtonTeacher(student, survey, goal, control);
    }
    return newton;
  }

  private Attempt first() {
    return Objects.requireNonNull(first);
  }

  private String firstName() {
    return structured ? "the structured method" : "patches";
  }

  boolean isDone() {
    return newton != null
        ? newton.isDone()
        : first != null && first.ending().status() != Status.STOPPED;
  }

  /** One step of Gauss-Newton, or the first try until it ends or the run must stop. */
  void step() {
    if (newton != null) {
      newton.step();
      return;
    }
    Stopwatch watch = new Stopwatch();
    double most = student.options().find(Keys.MAX_SECONDS).orElse(Double.POSITIVE_INFINITY);
    solveFirst(() -> control.cancelled().getAsBoolean() || watch.seconds() >= most);
    if (isDone() && !first().estimate().meets(Ending.ACCEPTABLE)) {
      String why = firstName() + " gave no solution to copy (" + first().ending().reason() + ")";
      if (Distilled.hasNewtonTeacher(survey)) {
        control.log().accept(why + ", so gauss-newton takes over");
        newton();
      } else if (first().estimate().error().isEmpty()) {
        throw new BadInputException("method.formulation: " + why);
      }
    }
  }

  private void solveFirst(BooleanSupplier stop) {
    Checkpoints own =
        new Checkpoints() {
          @Override
          public Optional<TrainingState> resume() {
            return unfinished.isEmpty()
                ? Optional.empty()
                : Optional.of(new TrainingState(0, 0, Map.of(), unfinished, List.of()));
          }

          @Override
          public void save(TrainingState state) {
            unfinished = state.doubles();
          }
        };
    RunControl aside = control.withCancellation(stop).withCheckpoints(own);
    first =
        structured
            ? Rounds.run(structuredPlan(), aside.unheard(), new Stopwatch())
            : PatchRun.aside(student, goal, SHARE, aside);
  }

  /** It saves after every round, so that a resumed fit has only the last one to repeat. */
  private Plan structuredPlan() {
    Options asked =
        Options.empty()
            .with(Keys.FORMULATION, Formulation.STRUCTURED)
            .with(Keys.SEED, student.options().get(Keys.SEED))
            .with(Keys.CHECKPOINT_SECONDS, Double.MIN_NORMAL);
    return Planner.plan(
        student.problem(),
        student.goal() > 0 ? asked.with(Keys.TOLERANCE, student.goal() / 5) : asked,
        student.floating(),
        List.of());
  }

  /** The error of a copy: its distance from this solution, and this solution's own error. */
  Estimate estimate(Model copy) {
    Estimate own = newton != null ? newton.estimate() : first().estimate();
    if (own.error().isEmpty()) {
      return own;
    }
    Model model = newton != null ? newton.model() : first().model();
    double[] errors =
        Probe.distances(
            Probe.all(student.problem(), SEED, POINTS), copy, model, student.floating());
    Arrays.setAll(errors, k -> Math.hypot(errors[k], own.errors()[k]));
    return Estimate.of(
        errors,
        "from the distance to the solution by %s, and the estimate of that one's error"
            .formatted(newton != null ? "gauss-newton" : firstName()));
  }

  /** The solution, as a formula of the user's coordinates, and its region or further inputs. */
  Expr solution() {
    if (newton != null) {
      return written(newton.model());
    }
    return structured
        ? written(first().model())
        : BodyFormula.of(first().model(), this::region, PatchFormula::piece);
  }

  /** A model whose body is a Tanh network, as a formula of the coordinates and the region. */
  private static Expr written(Model model) {
    Architecture network = model.network().architecture();
    double[] parameters = model.network().doubles();
    List<Expr> values = model.inputs();
    for (int layer = 0; layer <= network.depth(); layer++) {
      List<Expr> inputs = values;
      Expr[] outputs = new Expr[network.units(layer)];
      for (int unit = 0; unit < outputs.length; unit++) {
        int row = network.weightsAt(layer) + unit * inputs.size();
        Expr sum =
            Terms.sum(inputs.size(), i -> inputs.get(i).times(parameters[row + i]))
                .plus(parameters[network.biasesAt(layer) + unit]);
        outputs[unit] = layer < network.depth() ? sum.tanh() : sum;
      }
      values = List.of(outputs);
    }
    return new Variables(model.dimension()).withU(model.output(), values.get(0));
  }

  private Expr region(List<Shape> regions) {
    Expr region = Expr.ZERO;
    for (int k = regions.size(); k > 0; k--) {
      region = Expr.select(holds(regions.get(k - 1)), Expr.constant(k), region);
    }
    return region;
  }

  /** Patches divide the problem's regions along seams. Only the seams are sure to have formulas. */
  private Expr holds(Shape shape) {
    int own = student.problem().regionShapes().indexOf(shape);
    if (own >= 0 && student.problem().ranges().isEmpty()) {
      return student.problem().variables().inRegion(own + 1);
    }
    return shape instanceof Intersection all
        ? all.parts().stream().map(this::holds).reduce(Expr.ONE, Expr::min)
        : shape.insideFormula().orElseThrow();
  }

  /** What a checkpoint must hold of it. Finished patches are soon made again. */
  Map<String, double[]> state() {
    return newton != null ? newton.state() : isDone() && !structured ? Map.of() : unfinished;
  }

  void restore(TrainingState state) {
    if (newton != null || NewtonTeacher.wrote(state.doubles())) {
      newton().restore(state.doubles());
      return;
    }
    unfinished = state.doubles();
    if (unfinished.isEmpty() || state.step() > 0) {
      solveFirst(() -> false);
    }
  }

  @Override
  public void close() {
    if (newton != null) {
      newton.close();
    }
  }
}
