package org.nvwf.internal.control;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.nvwf.Progress;
import org.nvwf.Status;
import org.nvwf.internal.plan.GaussNewton;
import org.nvwf.internal.plan.Patches;
import org.nvwf.internal.plan.Plan;
import org.nvwf.internal.plan.Structured;
import org.nvwf.internal.settings.Keys;

/** Why a run ended, and the rules by which it has failed. */
public record Ending(Status status, String reason) {
  public static final Ending FINISHED = new Ending(Status.SOLVED, "all steps were taken");
  public static final Ending CANCELLED = new Ending(Status.STOPPED, "asked to stop");
  static final Ending OUT_OF_TIME = new Ending(Status.STOPPED, "training.max_seconds has passed");

  /** A loss this many times its first value has diverged: at any step, and at the last. */
  private static final double BLOW_UP = 1e12;

  private static final double RISE = 1e4;

  /** A run whose size and steps were left open must reach this estimated error. */
  public static final double ACCEPTABLE = 0.05;

  /** Any other has failed if it is above this, after a fair trial: as many steps as any default. */
  public static final double USELESS = 0.5;

  private static final long FAIR_TRIAL = GaussNewton.FEWEST_STEPS;

  public static Ending reached(double goal) {
    return new Ending(
        Status.SOLVED, String.format(Locale.ROOT, "the estimated error is below %.3g", goal));
  }

  /** The end of the run, if its latest loss shows that it has diverged. */
  public static Optional<Ending> ifDiverged(Progress first, Progress latest) {
    if (!Double.isFinite(first.loss())) {
      return Optional.of(
          new Ending(
              Status.DIVERGED,
              "a formula is not finite at a sampled point; check the problem's formulas"));
    }
    if (Math.abs(rise(first, latest)) <= BLOW_UP) {
      return Optional.empty();
    }
    return Optional.of(
        diverged(
            String.format(
                Locale.ROOT, "the loss reached %.3g by step %d", latest.loss(), latest.step())));
  }

  /** A run that came to its end has still failed if its loss or its estimate says so. */
  public Ending judged(Plan plan, List<Progress> history, Estimate estimate) {
    if (status != Status.SOLVED) {
      return this;
    }
    Progress last = history.get(history.size() - 1);
    if (rise(history.get(0), last) > RISE) {
      return diverged("the loss ended far above where it began");
    }
    // Patches say themselves what held them back, and at which error.
    boolean patches = plan.method() instanceof Patches;
    Optional<Double> tolerance = plan.options().find(Keys.TOLERANCE);
    if (tolerance.isPresent() && !estimate.meets(tolerance.get())) {
      return new Ending(
          Status.TOLERANCE_MISSED,
          String.format(
              Locale.ROOT,
              "%s, and training.tolerance is %.3g%s",
              patches ? reason : "after " + last.step() + " steps " + estimate.inWords(),
              tolerance.get(),
              patches ? "" : "; allow more training.steps or a larger network"));
    }
    if (tolerance.isPresent()) {
      return this;
    }
    double error = estimate.worst().orElse(0);
    if (plan.automatic() && (error > ACCEPTABLE || estimate.unsound())) {
      String cure =
          plan.method() instanceof Structured
              ? "try network.kind = \"tanh\""
              : "allow more training.steps or larger network.widths"
                  + (Structured.applies(plan.problem())
                      ? ", or remove the network's settings for the structured method"
                      : "");
      return new Ending(
          Status.TOLERANCE_MISSED,
          String.format(
              Locale.ROOT,
              "%s, and a run on defaults must show %s or less; check that the problem has one"
                  + " solution, %sor accept a larger error with training.tolerance",
              patches ? reason : estimate.inWords(),
              ACCEPTABLE,
              patches ? "" : "then " + cure + ", "));
    }
    return error > USELESS && last.step() >= FAIR_TRIAL
        ? diverged("training did not converge: " + estimate.inWords())
        : this;
  }

  private static double rise(Progress first, Progress latest) {
    return latest.loss() / Math.max(Math.abs(first.loss()), 1);
  }

  private static Ending diverged(String sign) {
    return new Ending(
        Status.DIVERGED,
        sign
            + "; check that the problem has one solution and that its formulas are finite, then try a"
            + " lower training.learning_rate or a larger network");
  }
}
