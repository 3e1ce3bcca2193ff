package org.nvwf.internal.train;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.nvwf.internal.control.RunControl;
import org.nvwf.internal.jni.Blas;
import org.nvwf.internal.jni.NativeLibrary;
import org.nvwf.internal.jni.TrainingCalls;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.network.UnitSums;
import org.nvwf.internal.network.Weights;
import org.nvwf.internal.plan.Ansatz;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/**
 * What Adam cannot do for a QStep network, between its steps: lay the grid out anew after the
 * pilot, revive idle units, and end each round with the output layer by least squares. All of it
 * runs on the CPU for any device, and follows from the step and the weights, so a resumed run does
 * the same.
 */
final class Upkeep {
  /** A round is cut into this many parts, and all but the last two start with a revival. */
  private static final int PARTS = 10;

  /** Revived units need this many steps to settle. */
  private static final int LEAST_PART = 20;

  /** Rows for each output weight. With fewer, least squares would fit their noise. */
  private static final int LEAST_ROWS = 20;

  private static final int MOST_ROWS = 400;
  private static final int MOST_PILOT_STEPS = 500;
  private static final int MOST_FITTED_UNITS = 1300;

  /** A wider layer has live units to spare, and revival only adds to its error. */
  private static final int MOST_REVIVED_UNITS = 1300;

  /** Training never reaches the step at which the rows for least squares begin. */
  private static final long FRESH_STEPS = 1L << 40;

  private final Ansatz ansatz;
  private final Options options;
  private final Architecture shape;
  private final Schedule schedule;
  private final RowProblem rows;
  private final RunControl control;

  Upkeep(
      Ansatz ansatz,
      Options options,
      Architecture shape,
      Schedule schedule,
      RowProblem rows,
      RunControl control) {
    this.ansatz = ansatz;
    this.options = options;
    this.shape = shape;
    this.schedule = schedule;
    this.rows = rows;
    this.control = control;
  }

  /** The steps of a rough first solution, which shows where a grid should be fine. */
  static long pilot(Options options) {
    long steps = Math.min(MOST_PILOT_STEPS, options.get(Keys.STEPS) / 8);
    return options.find(Keys.GRID).orElse(false) && steps >= 2 * LEAST_PART ? steps : 0;
  }

  boolean isDue(long taken) {
    return schedule.endsPilot(taken)
        || (schedule.endsRound(taken) ? fitSteps(taken) > 0 : revives(taken));
  }

  private boolean revives(long taken) {
    long part = schedule.length(taken) / PARTS;
    long place = schedule.place(taken);
    return shape.depth() > 1
        && shape.widths()[shape.depth() - 1] <= MOST_REVIVED_UNITS
        && part >= LEAST_PART
        && place % part == 0
        && place > 0
        && place / part < PARTS - 2;
  }

  /** Changes the parameters and Adam's moments, once {@code taken} steps are taken. */
  void apply(long taken, float[] parameters, float[] moments) {
    if (schedule.endsPilot(taken)) {
      Weights rough = Weights.of(shape, parameters);
      float[] again =
          new Initializer(
                  ansatz, options, new Grid(ansatz, options).adapted(rough, control.ranks()), shape)
              .floats();
      System.arraycopy(again, 0, parameters, 0, again.length);
      Arrays.fill(moments, 0);
    } else if (schedule.endsRound(taken)) {
      fitOutput(taken, parameters);
    } else {
      new Revival(ansatz, shape).apply(parameters, moments);
    }
  }

  /** How many units of each hidden layer switch among the survey's points. */
  List<Integer> liveUnits(float[] parameters) {
    UnitSums sums =
        new UnitSums(
            shape, parameters, ansatz.survey().interior().values(ansatz.inputs().formulas()));
    List<Integer> live = new ArrayList<>();
    for (int layer = 0; layer < shape.depth(); layer++) {
      sums = sums.next();
      live.add(sums.liveInputs());
    }
    return live;
  }

  /** The steps whose rows go into a fit, or 0 if there is to be none. */
  private long fitSteps(long taken) {
    long unknowns = shape.fanIn(shape.depth()) + 1L;
    long centers = options.get(Keys.CENTERS);
    long steps =
        Math.min(schedule.length(taken - 1) / 2, (MOST_ROWS * unknowns + centers - 1) / centers);
    return unknowns > MOST_FITTED_UNITS || steps * centers < LEAST_ROWS * unknowns ? 0 : steps;
  }

  private void fitOutput(long taken, float[] parameters) {
    Blas.load();
    NativeLibrary.check(
        TrainingCalls.fitOutput(
            rows.handle(),
            shape.encode(),
            shape.scales(),
            FRESH_STEPS + taken,
            (int) fitSteps(taken),
            control.threads(),
            control.ranks().handle(),
            parameters,
            parameters.length));
    rows.rethrow();
  }
}
