package org.nvwf.internal.solve;

import java.util.function.BooleanSupplier;

/** Picks the way to estimate a run's error. None of them looks at the reference. */
final class Estimator {
  private final Plan plan;
  private final Ansatz ansatz;
  private final RunControl control;

  Estimator(Plan plan, Ansatz ansatz, RunControl control) {
    this.plan = plan;
    this.ansatz = ansatz;
    this.control = control;
  }

  /** The same estimate on every rank. {@code giveUp} cuts a second solve short. */
  Estimate of(Stepper stepper, BooleanSupplier giveUp) {
    if (stepper instanceof NewtonStepper) {
      return agreed(ofResiduals(stepper));
    }
    if (stepper instanceof DistilledStepper distilled) {
      return agreed(distilled.estimate());
    }
    if (WalkEstimate.applies(plan)) {
      Estimate walked = agreed(ofResiduals(stepper));
      if (walked.error().isPresent() || plan.problem().dimension() > Planner.NEWTON_DIMENSION) {
        return walked;
      }
    }
    return SecondSolve.of(plan, stepper.model(), control, giveUp);
  }

  private Estimate agreed(Estimate own) {
    double error = control.ranks().fromFirst(own.error().orElse(Double.NaN))[0];
    return Double.isNaN(error) ? Estimate.none(own.note()) : Estimate.of(error, own.note());
  }

  /** For a smooth network, whose residual says what its error is. */
  Estimate ofResiduals(Stepper stepper) {
    return stepper instanceof NewtonStepper newton
        ? LinearisedEstimate.of(plan, ansatz, newton, control)
        : WalkEstimate.of(plan, stepper.model());
  }
}
