package org.nvwf.internal.solve;

import java.util.Arrays;
import org.nvwf.internal.jni.Blas;
import org.nvwf.internal.jni.NativeHandle;
import org.nvwf.internal.jni.NativeLibrary;
import org.nvwf.internal.jni.TrainingCalls;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.network.Weights;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/** The native Levenberg-Marquardt solver. Its unknowns are the network's, then the features'. */
final class Newton implements AutoCloseable {
  /** The most memory that a plan may ask of it. */
  static final long MOST_BYTES = 4L << 30;

  /** Steps on one set of rows. */
  private static final int PERIOD = 4;

  private final Ansatz ansatz;
  private final Architecture architecture;
  private final RowProblem rows;
  private final NativeHandle handle;

  /**
   * The solution of the linearised problem.
   *
   * @param losses the mean square residuals that it leaves in interior, boundary and interface rows
   * @param imbalance the uniform source with the same total strength as those interior residuals
   */
  @SuppressWarnings("ArrayRecordComponent") // Made here and read once.
  record Correction(double[] change, double[] losses, double imbalance) {}

  Newton(Ansatz ansatz, Options options, Architecture architecture, RunControl control) {
    Blas.load();
    Sampling sampling = new Sampling(ansatz, options);
    this.ansatz = ansatz;
    this.architecture = architecture;
    this.rows = new RowProblem(ansatz, sampling, options.get(Keys.SEED));
    long[] created = new long[1];
    NativeLibrary.check(
        TrainingCalls.newtonCreate(
            rows.handle(),
            architecture.encode(),
            architecture.scales(),
            control.threads(),
            sampling.candidates(),
            PERIOD,
            control.ranks().handle(),
            created));
    this.handle = new NativeHandle(created[0], TrainingCalls::newtonDestroy);
  }

  /** The Jacobian, the matrix and its factor, and the rows' points. */
  static double bytes(Ansatz ansatz, Sampling sampling, double unknowns) {
    int d = ansatz.problem().dimension();
    int coefficients = ansatz.survey().terms().isLaplacian() ? 1 : d * d + d;
    double perPoint = d + 12.0 + coefficients + ansatz.features().size();
    return 8
        * (sampling.rows() * (unknowns + sampling.rowPoints() * perPoint)
            + 2 * unknowns * unknowns);
  }

  int unknowns() {
    return architecture.parameters() + ansatz.features().size();
  }

  /** Updates {@code state} in place, and returns the loss before the step. */
  double step(long index, double[] state) {
    double[] losses = new double[2];
    NativeLibrary.check(TrainingCalls.newtonStep(handle.get(), index, state, state.length, losses));
    rows.rethrow();
    return losses[0];
  }

  Correction correction(long index, double[] unknowns, double damping) {
    double[] change = new double[unknowns.length];
    double[] left = new double[4];
    NativeLibrary.check(
        TrainingCalls.newtonCorrection(
            handle.get(), index, unknowns, unknowns.length, damping, change, left));
    rows.rethrow();
    return new Correction(change, Arrays.copyOf(left, 3), left[3]);
  }

  /** The solution for the unknowns at the start of {@code values}. */
  Model model(double[] values) {
    int size = architecture.parameters();
    return ansatz.model(
        Weights.of(architecture, Arrays.copyOf(values, size)),
        Arrays.copyOfRange(values, size, unknowns()));
  }

  @Override
  public void close() {
    handle.close();
    rows.close();
  }
}
