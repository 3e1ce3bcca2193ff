package org.nvwf.internal.solve;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.nvwf.NetworkKind;
import org.nvwf.internal.control.Estimate;
import org.nvwf.internal.control.RunControl;
import org.nvwf.internal.control.TrainingState;
import org.nvwf.internal.estimate.Estimator;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.plan.Ansatz;
import org.nvwf.internal.plan.Plan;
import org.nvwf.internal.plan.Planner;
import org.nvwf.internal.plan.Survey;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;
import org.nvwf.internal.train.NewtonStepper;
import org.nvwf.internal.train.Stepper;

/** A Gauss-Newton solve on default settings. It teaches where patches cannot. */
final class NewtonTeacher implements AutoCloseable {
  /** The steps taken, and whether they are enough. */
  private static final String PROGRESS = "teacher";

  private final Plan plan;
  private final Ansatz ansatz;
  private final NewtonStepper stepper;
  private final Estimator estimator;
  private final double goal;
  private long taken;
  private boolean done;

  /** The estimate for the solution as it stands, if one has been made. */
  private @Nullable Estimate estimate;

  NewtonTeacher(Plan student, Survey survey, double goal, RunControl control) {
    Options seeded =
        Options.empty()
            .with(Keys.KIND, NetworkKind.TANH)
            .with(Keys.RADIAL, student.options().find(Keys.RADIAL).orElse(false))
            .with(Keys.SEED, student.options().get(Keys.SEED));
    plan = Planner.plan(student.problem(), seeded, student.floating(), List.of());
    ansatz = new Ansatz(plan.problem(), plan.options(), survey);
    stepper = new NewtonStepper(plan, ansatz, control);
    estimator = new Estimator(plan, ansatz, control);
    this.goal = goal;
  }

  static boolean wrote(Map<String, double[]> state) {
    return state.containsKey(PROGRESS);
  }

  boolean isDone() {
    return done;
  }

  void step() {
    stepper.step(taken++);
    estimate = null;
    done =
        taken == plan.options().get(Keys.STEPS)
            || (stepper.isMilestone(taken) && estimate().meets(goal));
  }

  Estimate estimate() {
    if (estimate == null) {
      estimate = estimator.withoutPatches(stepper, () -> false);
    }
    return estimate;
  }

  Model model() {
    return stepper.model();
  }

  /** What a checkpoint must hold of it. */
  Map<String, double[]> state() {
    Map<String, double[]> state = new HashMap<>(stepper.state(taken, 0, List.of()).doubles());
    state.put(PROGRESS, new double[] {(double) taken, done ? 1 : 0});
    return state;
  }

  void restore(Map<String, double[]> state) {
    double[] progress = state.getOrDefault(PROGRESS, new double[0]);
    if (progress.length != 2) {
      throw Stepper.foreignCheckpoint();
    }
    taken = (long) progress[0];
    done = progress[1] != 0;
    stepper.restore(new TrainingState(taken, 0, Map.of(), state, List.of()));
  }

  @Override
  public void close() {
    stepper.close();
  }
}
