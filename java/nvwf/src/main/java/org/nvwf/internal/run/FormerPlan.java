package org.nvwf.internal.run;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.nvwf.BadInputException;
import org.nvwf.NetworkKind;
import org.nvwf.internal.control.Ranks;
import org.nvwf.internal.plan.Plan;
import org.nvwf.internal.plan.Planner;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;
import org.nvwf.internal.store.CheckpointFile;
import org.nvwf.internal.store.RunIdentity;
import org.nvwf.internal.store.RunRecord;

/**
 * Lets a run that release 0.1.0 began go on as it began, although defaults have changed. That
 * release solved every problem with a network, Tanh unless the settings implied another. Its QStep
 * had no grid, and no network had a radial input.
 */
public final class FormerPlan {
  private FormerPlan() {}

  /**
   * The plan with which to resume {@code folder}: that release's for the settings {@code asked}, if
   * the folder holds its run, and otherwise {@code plan}. Only rank 0 reads the folder.
   */
  public static Plan toResume(Plan plan, Options asked, Path folder, Ranks ranks) {
    Optional<Plan> former = Optional.empty();
    if (ranks.rank() == 0) {
      former =
          stored(folder)
              .filter(run -> !isOf(run, plan))
              .flatMap(run -> former(plan, asked).filter(other -> isOf(run, other)));
    }
    double[] found = {former.isPresent() ? 1 : 0};
    ranks.sum(found);
    return found[0] == 0 ? plan : former.or(() -> former(plan, asked)).orElse(plan);
  }

  private static boolean isOf(RunIdentity run, Plan plan) {
    return run.differenceFrom(RunIdentity.of(plan)).isEmpty();
  }

  private static Optional<Plan> former(Plan plan, Options asked) {
    if (asked.has(Keys.GRID) || asked.has(Keys.RADIAL)) {
      return Optional.empty();
    }
    NetworkKind kind = asked.has(Keys.SURROGATE_SLOPE) ? NetworkKind.STEP : NetworkKind.TANH;
    Options options = asked.withDefault(Keys.KIND, kind).with(Keys.RADIAL, false);
    try {
      Plan found =
          Planner.plan(
              plan.problem(),
              options.get(Keys.KIND) == NetworkKind.QSTEP
                  ? options.with(Keys.GRID, false)
                  : options);
      return Optional.of(found.with(found.options().without(Keys.GRID).without(Keys.RADIAL)));
    } catch (BadInputException e) {
      return Optional.empty(); // No network can solve it, so that release did not.
    }
  }

  /** Opening the folder reports what is wrong with a file, so this passes over it. */
  private static Optional<RunIdentity> stored(Path folder) {
    for (String name :
        List.of(RunFolder.RESULT, FolderCheckpoints.NEWEST, FolderCheckpoints.PREVIOUS)) {
      Path file = folder.resolve(name);
      try {
        if (Files.exists(file)) {
          return Optional.of(
              name.equals(RunFolder.RESULT)
                  ? RunRecord.read(file).identity()
                  : CheckpointFile.read(file).run());
        }
      } catch (IOException | BadInputException e) {
        // The next file may be sound.
      }
    }
    return Optional.empty();
  }
}
