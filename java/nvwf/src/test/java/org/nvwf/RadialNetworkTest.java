package org.nvwf;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** One network above three dimensions, with the squared radius as an input. */
class RadialNetworkTest {
  private static final Settings TANH = Settings.defaults().kind(NetworkKind.TANH);
  private static final String BUMP = "exp(-sum(i, 1, d, (x[i] - 3)^2))";

  private static Problem manufactured(Domain domain, String solution) {
    return Problem.on(domain)
        .source("manufactured")
        .boundary(Boundary.value(solution))
        .exact(solution)
        .build();
  }

  /** In a ball of radius 2 about (3, …, 3). */
  private static Problem bump(int d) {
    double[] center = new double[d];
    Arrays.fill(center, 3);
    return manufactured(Domain.ball(center, 2), BUMP);
  }

  private static Solver solver(Settings settings) {
    return Solver.defaults().withThreads(1).withSettings(settings);
  }

  private static Result solve(Problem problem, Settings settings) {
    try (Solution solution = solver(settings).solve(problem)) {
      return solution.result();
    }
  }

  private static void assertWithin(double byVolume, double interior, Result result) {
    double error = result.relativeError().orElseThrow();
    double inside = result.relativeInteriorError().orElseThrow();
    assertTrue(error < byVolume && inside < interior, result::summary);
    for (double ratio :
        new double[] {
          result.estimatedError().orElseThrow() / error,
          result.estimatedInteriorError().orElseThrow() / inside
        }) {
      assertTrue(ratio > 1.0 / 3 && ratio < 3, result::summary);
    }
  }

  @Test
  void gaussNewtonFindsABumpThatHasNoVolume() {
    assertWithin(2e-5, 1e-5, solve(bump(12), TANH.widths(24).steps(30)));
  }

  @Test
  void adamNeedsTheRadiusForTheInteriorOfACube() {
    Problem problem = manufactured(Domain.box(40, -1, 1), "log(1 + r^2)*(2 + sin(2*x[7]))");
    Settings brief = TANH.steps(1500).centers(64);
    assertWithin(0.01, 0.015, solve(problem, brief));
    Result raw = solve(problem, brief.radial(false).estimate(false));
    assertTrue(raw.relativeInteriorError().orElseThrow() > 0.05, raw::summary);
  }

  private static Problem lowestMode(int d) {
    String product = "prod(i, 1, d, sin(pi*x[i]/2))";
    return Problem.on(Domain.box(d, 0, 2)).source("manufactured").exact(product).build();
  }

  @Test
  void theFactorOfABoxHoldsAProduct() {
    assertWithin(8e-3, 3e-3, solve(lowestMode(11), TANH.widths(16).steps(30)));
  }

  @Test
  void inVeryHighDimensionABoxHasAFactorOnlyIfTheSourceVanishesAlongItsEdges() {
    double[] face = new double[33];
    Arrays.fill(face, 1, face.length, 1);
    Solver brief = solver(TANH.widths(8).steps(2).estimate(false));
    try (Solution built = brief.solve(lowestMode(33));
        Solution fitted = brief.solve(Problem.on(Domain.box(33, 0, 2)).source(1).build())) {
      assertEquals(0, built.valueAt(face), 1e-15);
      assertTrue(Math.abs(fitted.valueAt(face)) > 1e-9);
    }
  }

  @Test
  void theRadiusFollowsTheInputOfARegion() {
    Problem problem =
        Problem.on(Domain.ball(4, 1))
            .source(8)
            .region(Region.in(Domain.ball(4, 0.5)).diffusion(4))
            .exact("if(r < 0.5, 0.75 + (0.25 - r^2)/4, 1 - r^2)")
            .build();
    Result result = solve(problem, TANH.widths(12).steps(30).estimate(false));
    assertTrue(result.relativeInteriorError().orElseThrow() < 3e-5, result::summary);
  }

  /** Gauss-Newton could not teach in this dimension. */
  @ParameterizedTest
  @CsvSource({"RELU, 0.003, 0.003", "STEP, 0.015, 0.01", "QSTEP, 0.2, 0.1"})
  void everyKindCopiesTheStructuredSolution(NetworkKind kind, double byVolume, double interior) {
    Problem problem = manufactured(Domain.ball(40, 1), "1 + cos(2*r^2)");
    Settings copy = Settings.defaults().formulation(Formulation.DISTILLED).centers(256);
    assertWithin(byVolume, interior, solve(problem, copy.kind(kind).widths(64, 64).steps(1500)));
  }

  @ParameterizedTest
  @EnumSource(names = {"DIRECT", "DISTILLED"})
  void aStoppedRunResumesWithTheSameBits(Formulation formulation, @TempDir Path folder)
      throws IOException {
    Problem problem = bump(6);
    Solver solver =
        solver(
            TANH.formulation(formulation)
                .optimizer(Optimizer.ADAM)
                .widths(16, 16)
                .steps(100)
                .estimate(false));
    // At once, which is within a teacher's rounds, and then part of the way through.
    Solver atOnce = solver.withCancellation(() -> true);
    assertThrows(SolveException.class, () -> atOnce.solve(problem, folder));
    AtomicBoolean stop = new AtomicBoolean();
    Solver later =
        solver.withListener(progress -> stop.set(progress.step() >= 1)).withCancellation(stop::get);
    assertEquals(
        Status.STOPPED,
        assertThrows(SolveException.class, () -> later.solve(problem, folder, FolderOption.RESUME))
            .status());
    double[][] points = {{3, 3, 3, 3, 3, 3}, {3.3, 2.1, 3.5, 4, 3.2, 3}};
    try (Solution resumed = solver.solve(problem, folder, FolderOption.RESUME);
        Solution stored = Solution.load(folder);
        Solution unbroken = solver.solve(problem)) {
      assertArrayEquals(unbroken.valuesAt(points), resumed.valuesAt(points));
      assertArrayEquals(unbroken.valuesAt(points), stored.valuesAt(points));
    }
  }

  @Test
  void thePapersNetworksGridsAndCircuitsDoWithout() {
    Problem ball = Problem.on(Domain.ball(5, 1)).source(1).build();
    Settings bits = Settings.defaults().kind(NetworkKind.QSTEP);
    assertTrue(isRadial(ball, TANH));
    assertTrue(isRadial(ball, bits.grid(false)));
    assertFalse(isRadial(ball, TANH.formulation(Formulation.FICTITIOUS)));
    assertFalse(isRadial(ball, bits));
    assertFalse(isRadial(ball, bits.grid(false).inputBits(8)));
    assertRefused("network.radial adds", ball, bits.grid(true).radial(true));
    Problem disk = Problem.on(Domain.ball(2, 1)).source(1).build();
    assertRefused("more than three dimensions", disk, TANH.radial(true));
  }

  private static boolean isRadial(Problem problem, Settings settings) {
    return solver(settings).check(problem).settings().asMap().containsKey("network.radial");
  }

  private static void assertRefused(String why, Problem problem, Settings settings) {
    String message =
        assertThrows(BadInputException.class, () -> solver(settings).check(problem)).toString();
    assertTrue(message.contains(why), message);
  }
}
