package org.nvwf.internal.sweep;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import org.nvwf.Figure;
import org.nvwf.internal.run.FolderLock;
import org.nvwf.internal.run.FolderRun;
import org.nvwf.internal.run.RunFolder;
import org.nvwf.internal.store.RunRecord;
import org.nvwf.internal.text.AtomicFile;
import org.nvwf.internal.text.Csv;
import org.nvwf.internal.text.Text;

/** Writes a sweep's table and page from the folders of its runs, one run at a time. */
public final class Summary {
  static final String TABLE = "sweep.csv";
  static final String PAGE = "sweep.html";

  private static final List<String> MEASURES =
      List.of("steps", "seconds", "estimated_error", "relative_l2_error");
  private static final List<String> INTERIOR =
      List.of("estimated_interior_error", "relative_interior_error");
  private static final long RETRY_NANOS = 200_000_000;

  private Summary() {}

  /** Returns how the whole sweep stands. */
  @SuppressWarnings("try") // The lock is only held.
  public static Tally write(SweepFile sweep, Path folder, Consumer<String> log) {
    SummaryPage page = new SummaryPage(sweep);
    try (FolderLock unused = await(folder, log)) {
      AtomicFile.write(folder.resolve(TABLE), out -> table(sweep, folder, page, out));
      AtomicFile.write(folder.resolve(PAGE), out -> out.write(page.html().getBytes(UTF_8)));
    } catch (IOException e) {
      throw new UncheckedIOException(
          "%s: cannot write the summary (%s); make room, and run the sweep again"
              .formatted(folder, Text.reason(e)),
          e);
    }
    return page.tally();
  }

  /** Tasks that end together take turns, so that the last summary has every run. */
  private static FolderLock await(Path folder, Consumer<String> log) {
    Optional<FolderLock> lock = FolderRun.lock(folder, log);
    if (lock.isEmpty()) {
      log.accept("waiting for the other process that is writing into " + folder);
    }
    while (lock.isEmpty()) {
      LockSupport.parkNanos(RETRY_NANOS);
      lock = FolderRun.lock(folder, log);
    }
    return lock.get();
  }

  static boolean everyRunWasTried(SweepFile sweep, Path folder) {
    for (int index = sweep.size() - 1; index >= 0; index--) {
      Path place = folder.resolve(sweep.run(index).folder());
      if (!Files.exists(place.resolve(RunFolder.RESULT))
          && !Files.exists(place.resolve(Run.FAILURE))) {
        return false;
      }
    }
    return true;
  }

  private static void table(SweepFile sweep, Path folder, SummaryPage page, OutputStream out)
      throws IOException {
    List<String> header = new ArrayList<>(List.of("problem"));
    header.addAll(sweep.variedKeys());
    header.addAll(List.of("seed", "status"));
    header.addAll(MEASURES);
    header.addAll(List.of("folder", "reason"));
    // The columns that only some sweeps have: by a first pass, in the order of their first run.
    boolean interior = false;
    Set<String> answers = new LinkedHashSet<>();
    for (int index = 0; index < sweep.size(); index++) {
      Entry entry = Entry.read(sweep.run(index), folder);
      interior |= interiorErrors(entry).stream().anyMatch(OptionalDouble::isPresent);
      answers.addAll(entry.figures().keySet());
    }
    header.addAll(interior ? INTERIOR : List.of());
    answers.forEach(name -> Collections.addAll(header, name, name + ".error"));
    out.write(Csv.row(header).getBytes(UTF_8));
    for (int index = 0; index < sweep.size(); index++) {
      Entry entry = Entry.read(sweep.run(index), folder);
      out.write(Csv.row(cells(entry, interior, answers)).getBytes(UTF_8));
      page.add(entry);
    }
  }

  private static List<OptionalDouble> interiorErrors(Entry entry) {
    return entry
        .record()
        .map(record -> List.of(record.estimatedInteriorError(), record.relativeInteriorError()))
        .orElse(Collections.nCopies(INTERIOR.size(), OptionalDouble.empty()));
  }

  private static List<Object> cells(Entry entry, boolean interior, Set<String> answers) {
    Run run = entry.run();
    List<Object> cells = new ArrayList<>(List.of(run.setup().problem()));
    cells.addAll(run.setup().varied().values());
    Optional<Object> seed = run.seed().or(() -> entry.record().map(RunRecord::seed)).map(s -> s);
    cells.add(seed.orElse(""));
    cells.add(entry.status());
    if (entry.record().isPresent()) {
      RunRecord record = entry.record().get();
      cells.addAll(
          List.of(
              record.steps(), record.seconds(), record.estimatedError(), record.relativeError()));
    } else {
      cells.addAll(Collections.nCopies(MEASURES.size(), ""));
    }
    cells.add(run.folder().toString());
    cells.add(entry.reason());
    cells.addAll(interior ? interiorErrors(entry) : List.of());
    Map<String, Figure> figures = entry.figures();
    for (String name : answers) {
      Figure figure = figures.getOrDefault(name, new Figure(Double.NaN, Double.NaN, ""));
      DoubleStream.of(figure.value(), figure.error())
          .forEach(number -> cells.add(Double.isNaN(number) ? "" : number));
    }
    return cells;
  }
}
