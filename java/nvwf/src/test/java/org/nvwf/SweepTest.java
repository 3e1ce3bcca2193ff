package org.nvwf;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.nvwf.internal.report.RoundedNumbers;
import org.nvwf.testing.MadeUpRuns;

class SweepTest {
  private static final String SMALL =
      """
      problems = ["disk.toml"]
      seeds = 3
      threads = 1
      reports = false
      [set]
      reference.exact = "r^3 - 1"
      network = {kind = "relu", widths = [8]}
      method.centers = 32
      training = {steps = 10, estimate = false}
      [vary]
      """;

  @TempDir Path scratch;
  private Path out;
  private final List<String> log = new ArrayList<>();

  @BeforeEach
  void writeProblem() throws IOException {
    Files.writeString(scratch.resolve("disk.toml"), MadeUpRuns.DISK);
    out = scratch.resolve("out");
  }

  private Sweep sweep(String varied) throws IOException {
    log.clear();
    Path file = Files.writeString(scratch.resolve("sweep.toml"), SMALL + varied);
    return Sweep.read(file).withThreads(2).withLog(log::add);
  }

  private List<String> column(String name) throws IOException {
    List<String> lines = Files.readAllLines(out.resolve("sweep.csv"));
    int index = List.of(lines.get(0).split(",")).indexOf(name);
    return lines.stream().skip(1).map(line -> line.split(",", -1)[index]).toList();
  }

  @Test
  void aFailedRunStopsNoOther() throws IOException {
    SweepResult result = sweep("equation.source = ['<b>', '-9*r']").run(out);
    assertEquals("3 solved, 3 failed, 0 unfinished", result.toString());
    assertEquals(
        List.of("failed", "failed", "failed", "solved", "solved", "solved"), column("status"));
    assertEquals("'-9*r", column("equation.source").get(3));
    String page = Files.readString(out.resolve("sweep.html"));
    assertTrue(page.contains("Error against time") && page.contains("source=&#60;b&#62;"));
    List<Double> errors =
        column("relative_l2_error").stream().skip(3).map(Double::valueOf).sorted().toList();
    assertTrue(errors.get(0) < errors.get(1) && errors.get(1) < errors.get(2));
    assertTrue(page.contains("<td>" + RoundedNumbers.brief(errors.get(1)) + " ("));
  }

  @Test
  void eachQuantityHasItsColumns() throws IOException {
    Files.writeString(
        scratch.resolve("rod.toml"),
        "domain = {shape = 'box', min = [0], max = [1]}\nquantity = {name = 'peak', max = 'u'}");
    String text = "problems = ['rod.toml']\nvary.equation.source = ['<', 8, 16]";
    Sweep.read(Files.writeString(scratch.resolve("sweep.toml"), text)).run(out);
    List<String> peaks = column("quantities.peak");
    assertEquals(1, Double.parseDouble(peaks.get(1)), 1e-12);
    assertEquals(2, Double.parseDouble(peaks.get(2)), 1e-12);
    assertEquals(0, Double.parseDouble(column("quantities.peak.error").get(2)), 1e-10);
    assertTrue(Files.readString(out.resolve("sweep.html")).contains("quantities.peak"));
  }

  @Test
  void runsAboveThreeDimensionsHaveTheirInteriorErrors() throws IOException {
    Files.writeString(
        scratch.resolve("ball.toml"),
        "domain = {shape = 'ball', center = 0, radius = 1}\nequation.source = '2*d'\nreference.exact = '1 - r^2'");
    String text = "problems = ['ball.toml']\nvary.domain.dimension = [1, 5]";
    Sweep.read(Files.writeString(scratch.resolve("sweep.toml"), text)).run(out);
    for (String name : List.of("estimated_interior_error", "relative_interior_error")) {
      assertEquals("", column(name).get(0));
      assertEquals(0, Double.parseDouble(column(name).get(1)), 1e-6);
    }
  }

  @Test
  void runningAgainDoesOnlyWhatIsMissing() throws IOException {
    sweep("method.h = [0.2]").run(out);
    List<String> seconds = column("seconds");
    assertEquals(6, sweep("method.h = [0.1, 0.2]").run(out).solved());
    assertEquals(3, log.size(), log::toString);
    assertEquals(seconds, column("seconds").subList(3, 6));
  }

  @Test
  void aChangedProblemIsNeitherTakenAsDoneNorOverwrittenUnasked() throws IOException {
    sweep("").run(out);
    Files.writeString(scratch.resolve("disk.toml"), MadeUpRuns.DISK.replace("-9", "-8"));
    assertEquals(3, sweep("").run(out).failed());
    assertEquals(List.of("", "", ""), column("seconds"));
    assertEquals(3, sweep("").withOverwrite(true).run(out).solved());
    assertEquals(3, sweep("").summarize(out).solved());
  }

  @Test
  void stoppedRunsResumeToTheSameErrors() throws IOException {
    sweep("").run(out);
    List<String> unbroken = column("relative_l2_error");
    out = scratch.resolve("stopped");
    AtomicInteger asked = new AtomicInteger();
    sweep("").withThreads(1).withCancellation(() -> asked.incrementAndGet() > 16).run(out);
    assertEquals(List.of("solved", "stopped", "missing"), column("status"));
    assertEquals(3, sweep("").run(out).solved());
    assertEquals(unbroken, column("relative_l2_error"));
  }

  @Test
  void anInterruptCancelsAndStaysSet() throws IOException {
    Sweep sweep = sweep("");
    Thread.currentThread().interrupt();
    SweepResult result = sweep.run(out);
    assertTrue(Thread.interrupted());
    assertEquals(3, result.unfinished());
  }

  @Test
  void partsCoverTheSweepOnceAndTheLastSummarises() throws IOException {
    assertEquals(1, sweep("").withPart(2, 2).run(out).solved());
    assertFalse(Files.exists(out.resolve("sweep.csv")));
    assertEquals(0, sweep("").withPart(5, 5).run(out).solved());
    assertEquals(2, sweep("").withPart(1, 2).run(out).solved());
    assertEquals(List.of("solved", "solved", "solved"), column("status"));
  }

  @Test
  void theExamplesAreSound() throws IOException {
    try (Stream<Path> files =
        Files.list(Path.of(System.getProperty("nvwf.root"), "examples/sweeps"))) {
      assertEquals(List.of(108), files.map(file -> Sweep.read(file).size()).toList());
    }
  }
}
