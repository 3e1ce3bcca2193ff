package org.nvwf.internal.structured;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.nvwf.Progress;
import org.nvwf.Status;
import org.nvwf.internal.control.Attempt;
import org.nvwf.internal.control.Due;
import org.nvwf.internal.control.Ending;
import org.nvwf.internal.control.Estimate;
import org.nvwf.internal.control.Pacer;
import org.nvwf.internal.control.ReferenceError;
import org.nvwf.internal.control.RunControl;
import org.nvwf.internal.control.Stopwatch;
import org.nvwf.internal.control.TrainingState;
import org.nvwf.internal.plan.Plan;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.train.Devices;

/** The structured method's loop. A step is one round of one track. */
public final class Rounds {
  /** In counted work, as about the seconds of one core. A tolerance gets three times as much. */
  private static final double BUDGET = 150;

  /** With no tolerance, the estimated errors that are enough from this much work on. */
  private static final double[] PATIENCE = {2, 30};

  private static final double[] ENOUGH = {1e-4, 1e-3};

  private static final Ending SPENT = new Ending(Status.SOLVED, "the budget of work is spent");

  private final Plan plan;
  private final Stopwatch watch;
  private final Race race;
  private final Pacer pacer;
  private final Optional<ReferenceError> quickError;
  private final Optional<Long> steps;
  private final double budget;
  private final List<Progress> history = new ArrayList<>();
  private long taken;

  private Rounds(Plan plan, RunControl control, Stopwatch watch, Race race) {
    this.plan = plan;
    this.watch = watch;
    this.race = race;
    this.pacer = new Pacer(plan.options(), control, watch);
    this.quickError = watch.time("reference", () -> ReferenceError.quick(plan));
    this.steps = plan.options().find(Keys.STEPS);
    this.budget = plan.options().has(Keys.TOLERANCE) ? 3 * BUDGET : BUDGET;
  }

  public static Attempt run(Plan plan, RunControl control, Stopwatch watch) {
    String device = Devices.structured(control);
    try (Race race = new Race(plan.problem(), plan.options().get(Keys.SEED), control)) {
      watch.add("setup", watch.seconds());
      Rounds rounds = new Rounds(plan, control, watch, race);
      control.checkpoints().resume().ifPresent(rounds::restore);
      Ending ending = rounds.train();
      Estimate estimate =
          ending.status() == Status.DIVERGED
              ? Estimate.none("the run diverged")
              : plan.options().get(Keys.ESTIMATE)
                  ? watch.time("estimate", race::estimate)
                  : Estimate.DECLINED;
      return new Attempt(
          ending,
          estimate,
          rounds.taken,
          List.copyOf(rounds.history),
          race.model(),
          device,
          Map.of());
    }
  }

  private void restore(TrainingState state) {
    race.restore(state.doubles());
    taken = state.step();
    watch.resume(state);
    history.addAll(state.history());
  }

  private double goal() {
    // Without the estimate there is no goal, and the same numbers bound the misfit.
    double goal = plan.goal();
    for (int k = 0; k < PATIENCE.length && steps.isEmpty(); k++) {
      goal = !plan.options().has(Keys.TOLERANCE) && race.work() >= PATIENCE[k] ? ENOUGH[k] : goal;
    }
    return goal;
  }

  private Ending train() {
    while (true) {
      double before = watch.seconds();
      race.advance(goal());
      watch.add("training", watch.seconds() - before);
      taken++;
      Optional<Ending> ending = report().or(this::end);
      if (ending.isPresent()) {
        return ending.get();
      }
      Due due = pacer.due();
      if (due.stop() || due.checkpoint()) {
        pacer.save(
            () ->
                new TrainingState(
                    taken, watch.totalSeconds(), Map.of(), race.state(), List.copyOf(history)));
      }
      if (due.stop()) {
        return due.ending();
      }
    }
  }

  private Optional<Ending> end() {
    double goal = goal();
    if (plan.goal() > 0 && watch.time("estimate", () -> race.meets(goal))) {
      return Optional.of(Ending.reached(goal));
    }
    if (plan.goal() == 0 && steps.isEmpty() && race.misfit() <= goal) {
      return Optional.of(new Ending(Status.SOLVED, "the equation and its boundary values are met"));
    }
    if (steps.isPresent()) {
      return Optional.of(Ending.FINISHED).filter(unused -> taken >= steps.get());
    }
    return Optional.of(SPENT).filter(unused -> race.work() >= budget);
  }

  /** Tells the listener, and looks for divergence. */
  private Optional<Ending> report() {
    double loss = race.misfit() * race.misfit();
    Progress last = history.isEmpty() ? null : history.get(history.size() - 1);
    double error =
        last != null && last.loss() == loss
            ? last.relativeError()
            : watch.time(
                "reference", () -> quickError.map(r -> r.of(race.model())).orElse(Double.NaN));
    // Rounds grow dearer, so about as many as were taken remain until the budget is near.
    long planned =
        steps.orElse((long) Math.ceil(taken * Math.min(2, Math.max(1, budget / race.work()))));
    Progress progress = new Progress(taken, planned, watch.totalSeconds(), loss, error);
    history.add(progress);
    pacer.report(progress);
    return Ending.ifDiverged(history.get(0), progress);
  }
}
