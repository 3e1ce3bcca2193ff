package org.nvwf;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The structured method, which is the default above three dimensions. */
class HighDimensionTest {
  private static final Solver SOLVER = Solver.defaults().withThreads(1);
  private static final Settings STRUCTURED =
      Settings.defaults().formulation(Formulation.STRUCTURED);

  private static Problem.Builder manufactured(Domain domain, String solution) {
    return Problem.on(domain)
        .source("manufactured")
        .boundary(Boundary.value(solution))
        .exact(solution);
  }

  private static void assertSolves(double bound, Problem.Builder problem) {
    try (Solution solution = SOLVER.solve(problem.build())) {
      assertWithin(bound, solution.result());
    }
  }

  private static void assertWithin(double bound, Result result) {
    double[] errors = {
      result.relativeError().orElseThrow(), result.relativeInteriorError().orElseThrow()
    };
    double[] estimates = {
      result.estimatedError().orElseThrow(), result.estimatedInteriorError().orElseThrow()
    };
    for (int k = 0; k < 2; k++) {
      assertTrue(errors[k] < bound, result::summary);
      assertTrue(errors[k] < 3 * estimates[k] + 1e-13, result::summary);
      assertTrue(estimates[k] < 3 * errors[k] + 1e-13, result::summary);
    }
  }

  @Test
  void aBumpOffTheCentre() {
    assertSolves(
        3e-6, manufactured(Domain.ball(12, 1.5), "exp(-3*sum(i, 1, d, (x[i] - 0.1*sin(i))^2))"));
  }

  @Test
  void aRidgeInAnyDirectionUnderAReaction() {
    assertSolves(
        3e-6,
        manufactured(Domain.box(300, 0, 2), "cos(sum(i, 1, d, sin(i*i)*(x[i] - 1))/5)")
            .reaction("u^3"));
  }

  @Test
  void aProductThatChangesSign() {
    String product = "prod(i, 1, d, sin(pi*x[i]*(1 + mod(i, 2))))";
    assertSolves(3e-6, Problem.on(Domain.box(6, 0, 1)).source("manufactured").exact(product));
  }

  @Test
  void aQuadraticUnderVaryingDiffusionAndDrift() {
    double[] drift = new double[16];
    Arrays.setAll(drift, Math::sin);
    assertSolves(
        1e-10,
        manufactured(Domain.ball(16, 1), "sum(i, 1, d - 3, cos(i)*x[i]*x[i+3])")
            .diffusion("2 + x[1]")
            .advection(drift));
  }

  @Test
  void aProductInABall() {
    assertSolves(3e-6, manufactured(Domain.ball(7, 2), "prod(i, 1, d, cos(x[i] + 0.3*i))"));
  }

  @Test
  void aDenseQuadraticForm() {
    assertSolves(
        1e-10,
        manufactured(Domain.ball(24, 1), "sum(i, 1, d, sum(j, 1, d, cos(i*j + i)*x[i]*x[j]))"));
  }

  @Test
  void aConeAtTheCentre() {
    assertSolves(1e-6, manufactured(Domain.ball(12, 1), "sin(3*r)/(1 + r)"));
  }

  @Test
  void triplesThatNoPairBetrays() {
    assertSolves(
        1e-10, manufactured(Domain.box(40, -1, 1), "sum(i, 1, d - 7, x[i]*x[i+2]*x[i+7])"));
  }

  @Test
  void aValueThatIsZeroButForRounding() {
    String two = "prod(i, 1, d, cos(pi*x[i]/2)) + prod(i, 1, d, sin(pi*x[i]))/2";
    assertSolves(3e-6, manufactured(Domain.box(8, -1, 1), two));
  }

  /** The integral over time of the chance to be still inside, with each axis by its sine series. */
  private static double exitTime(double[] x, double[] sides) {
    double sum = 0;
    for (double s = -14; s < 2; s += 0.1) {
      double chance = 1;
      for (int i = 0; i < x.length; i++) {
        double rod = 0;
        for (int n = 1; n < 8000; n += 2) {
          double k = n * Math.PI / sides[i];
          rod += 4 / (n * Math.PI) * Math.sin(k * x[i]) * Math.exp(-k * k * Math.exp(s));
        }
        chance *= rod;
      }
      sum += 0.1 * Math.exp(s) * chance;
    }
    return sum + 0.1 * Math.exp(-14) / Math.expm1(0.1);
  }

  @Test
  void theTimeToLeaveABox() {
    double[] sides = {1, 2, 1, 0.5, 3, 1, 1};
    Problem problem = Problem.on(Domain.box(new double[7], sides)).source(1).build();
    try (Solution u = SOLVER.solve(problem)) {
      assertTrue(u.result().estimatedError().orElseThrow() < 3e-6, u.result()::summary);
      for (double[] x :
          new double[][] {
            {0.5, 1, 0.5, 0.25, 1.5, 0.5, 0.5}, {0.02, 1.97, 0.4, 0.3, 0.05, 0.9, 0.6}
          }) {
        assertEquals(1, u.valueAt(x) / exitTime(x, sides), 1e-5);
      }
    }
  }

  @Test
  void theCommittorBetweenTwoSpheres() {
    Domain shell = Domain.ball(6, 2).named("outer").minus(Domain.ball(6, 1));
    assertSolves(
        1e-6,
        Problem.on(shell)
            .boundary(Boundary.value(1).on("outer"))
            .exact("(1 - r^(2 - d))/(1 - 2^(2 - d))"));
  }

  @Test
  void theEstimatesHoldWhileTheErrorIsLarge() {
    Problem hard =
        manufactured(Domain.ball(20, 1), "1 - r^2 + sum(i, 1, d - 1, x[i]*x[i+1])").build();
    try (Solution solution = SOLVER.withSettings(STRUCTURED.steps(1)).solve(hard)) {
      assertTrue(solution.result().relativeError().orElseThrow() > 0.1);
      assertWithin(1.5, solution.result());
    }
  }

  @Test
  void javaFunctionsAreCalledOnlyWhereTheyHold() {
    Problem.Builder problem =
        Problem.on(Domain.box(8, -1, 1))
            .source(x -> reach(x) <= 1 ? -2 : fail("the source was read outside"))
            .boundary(
                Boundary.value(
                    x ->
                        reach(x) == 1
                            ? x[0] * x[0] + x[1] * x[2]
                            : fail("the value was read off the boundary")))
            .exact("x[1]^2 + x[2]*x[3]");
    assertSolves(1e-10, problem);
  }

  private static double reach(double[] x) {
    return Arrays.stream(x).map(Math::abs).max().orElseThrow();
  }

  private static double fail(String why) {
    throw new AssertionError(why);
  }

  @Test
  void whatAValueDoesOffTheBoundaryHasNoEffect() {
    String solution = "exp(x[1] - x[2] - r^2)";
    Problem.Builder problem = Problem.on(Domain.ball(10, 1)).source("manufactured").exact(solution);
    assertSolves(3e-6, problem.boundary(Boundary.value(solution + " + 50*(1 - r^2)*sin(9*x[3])")));
  }

  @Test
  void aStoppedRunResumesWithTheSameBits(@TempDir Path folder) throws IOException {
    Problem problem = manufactured(Domain.box(5, -1, 1), "sin(x[1]*x[2]) + x[3]*x[4]*x[5]").build();
    Solver solver = SOLVER.withThreads(2).withSettings(STRUCTURED.steps(5));
    AtomicBoolean stop = new AtomicBoolean();
    Solver stopping =
        solver.withListener(progress -> stop.set(progress.step() == 3)).withCancellation(stop::get);
    assertEquals(
        Status.STOPPED,
        assertThrows(SolveException.class, () -> stopping.solve(problem, folder)).status());
    double[][] points = {{0, 0, 0, 0, 0}, {0.3, -0.9, 0.5, 1, 0.2}};
    try (Solution resumed = solver.solve(problem, folder, FolderOption.RESUME);
        Solution stored = Solution.load(folder);
        Solution unbroken = solver.solve(problem)) {
      assertEquals(5, resumed.result().steps());
      assertTrue(Files.readString(folder.resolve("report.html")).contains("error by depth"));
      assertArrayEquals(unbroken.valuesAt(points), resumed.valuesAt(points));
      assertArrayEquals(unbroken.valuesAt(points), stored.valuesAt(points));
      assertEquals(
          unbroken.result().estimatedInteriorError(), stored.result().estimatedInteriorError());
    }
  }

  /** Files of a run stopped after four rounds, which every later release must read. */
  @Test
  void aStoredModelOpensAndAStoredCheckpointResumes(@TempDir Path folder) throws IOException {
    Path stored = Path.of("src/test/resources/org/nvwf/structured-1");
    double[][] points = {{0, 0, 0, 0}, {0.3, -0.9, 0.5, 0.2}, {0.97, 0.99, 0, 0.4}};
    double[] values = {0.31652069498799634, 0.06713298494725346, -8.477543514892039E-4};
    try (Solution u = Solution.load(stored.resolve("model.safetensors"))) {
      assertArrayEquals(values, u.valuesAt(points), 1e-12);
    }
    Files.copy(stored.resolve("checkpoint.safetensors"), folder.resolve("checkpoint.safetensors"));
    List<String> log = new ArrayList<>();
    Problem problem = Problem.read(stored.resolve("problem.toml"));
    try (Solution u = SOLVER.withLog(log::add).solve(problem, folder, FolderOption.RESUME)) {
      assertTrue(log.contains("resuming after step 4"), log::toString);
      assertTrue(u.result().estimatedError().orElseThrow() < 1e-3, u.result()::summary);
    }
  }

  @Test
  void whatItCannotTakeIsRefusedWithTheReason() {
    Problem flux = Problem.on(Domain.ball(5, 1)).reaction("u").boundary(Boundary.flux(1)).build();
    Solver solver = SOLVER.withSettings(STRUCTURED);
    String message = assertThrows(BadInputException.class, () -> solver.solve(flux)).toString();
    assertTrue(message.contains("a value on the whole boundary"), message);
  }
}
