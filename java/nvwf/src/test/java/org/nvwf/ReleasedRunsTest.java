package org.nvwf;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Folders that release 0.1.0 wrote, which every later release must open and resume. Never write
 * them anew. Each problem has a finished run, one stopped at its first step, and the values that
 * the release gave for the finished model.
 */
class ReleasedRunsTest {
  @TempDir Path folder;
  private final List<String> log = new ArrayList<>();

  private static Path fixture(String name) throws URISyntaxException {
    return Path.of(ReleasedRunsTest.class.getResource("release-0.1.0/" + name).toURI());
  }

  private Solution resume(String name, String run) throws IOException, URISyntaxException {
    try (Stream<Path> files = Files.list(fixture(name).resolve(run))) {
      for (Path file : files.toList()) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
    return Solver.defaults()
        .withThreads(1)
        .withLog(log::add)
        .solve(Problem.read(fixture(name).resolve("problem.toml")), folder, FolderOption.RESUME);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"defaults", "adam", "distilled", "regions", "corner", "adam-34d", "distilled-4d"})
  void aFinishedRunOpensWithItsValues(String name) throws IOException, URISyntaxException {
    List<String> rows = Files.readAllLines(fixture(name).resolve("values.csv"));
    assertEquals(4, rows.size());
    try (Solution solution = resume(name, "finished")) {
      assertTrue(log.toString().contains("already finished"), log::toString);
      for (String row : rows.subList(1, rows.size())) {
        double[] numbers = Arrays.stream(row.split(",")).mapToDouble(Double::parseDouble).toArray();
        int d = numbers.length - 1;
        double rounding = name.startsWith("adam") || name.startsWith("distilled") ? 1e-5 : 1e-11;
        assertEquals(numbers[d], solution.valueAt(Arrays.copyOf(numbers, d)), rounding);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"defaults", "adam", "distilled", "regions", "corner", "adam-34d", "distilled-4d"})
  void aStoppedRunGoesOnToTheSameAccuracy(String name) throws IOException, URISyntaxException {
    try (Solution resumed = resume(name, "stopped");
        Solution released = Solution.load(fixture(name).resolve("finished"))) {
      assertTrue(log.toString().contains("resuming after step"), log::toString);
      assertEquals(released.result().settings(), resumed.result().settings());
      double error = resumed.result().relativeError().orElseThrow();
      // Another CPU rounds differently, and training takes another path from there.
      double bound = Math.max(5 * released.result().relativeError().orElseThrow(), 1e-7);
      assertTrue(error < bound, "error " + error);
    }
  }
}
