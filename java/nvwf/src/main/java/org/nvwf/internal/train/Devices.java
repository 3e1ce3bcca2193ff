package org.nvwf.internal.train;

import java.util.Optional;
import org.nvwf.Device;
import org.nvwf.internal.control.RunControl;
import org.nvwf.internal.cuda.Cuda;
import org.nvwf.internal.cuda.Gpu;
import org.nvwf.internal.cuda.Lease;
import org.nvwf.internal.jni.CudaCalls;
import org.nvwf.internal.jni.NativeHandle;
import org.nvwf.internal.jni.NativeLibrary;
import org.nvwf.internal.jni.TrainingCalls;
import org.nvwf.internal.network.Architecture;

/** The one place that picks a back end. */
public final class Devices {
  private static final String CPU = "cpu";

  private Devices() {}

  /** A native Adam trainer, and the name of the device that it runs on. */
  record Trainer(NativeHandle handle, String device) {}

  static Trainer adam(
      RowProblem problem, Architecture architecture, boolean mixedPrecision, RunControl control) {
    if (problem.callsJava()) {
      staysOnCpu("a GPU cannot call the problem's Java lambdas", control);
    } else if (control.device() != Device.CPU) {
      Optional<Trainer> trainer = onAllRanksOrNone(onGpu(problem, architecture, control), control);
      if (trainer.isPresent()) {
        control.log().accept("training on " + trainer.get().device());
        return trainer.get();
      }
    }
    long[] created = new long[1];
    NativeLibrary.check(
        TrainingCalls.adamCreate(
            problem.handle(),
            architecture.encode(),
            architecture.scales(),
            control.threads(),
            mixedPrecision ? 1 : 0,
            control.ranks().handle(),
            created));
    return new Trainer(new NativeHandle(created[0], TrainingCalls::adamDestroy), CPU);
  }

  /** The device that Gauss-Newton runs on. */
  public static String newton(RunControl control) {
    staysOnCpu("Gauss-Newton (training or error estimate) has no GPU kernels; Adam has", control);
    return CPU;
  }

  /** Where the structured method runs, with a word if that is not what was asked for. */
  public static String structured(RunControl control) {
    staysOnCpu("the structured method has no GPU kernels; a network trained by Adam has", control);
    return CPU;
  }

  /** Says where patches run, if that is not what was asked for. */
  public static void patches(RunControl control) {
    staysOnCpu("patches have no GPU kernels; a network trained by Adam has", control);
    if (control.ranks().size() > 1) {
      control
          .log()
          .accept("patches gain nothing from further ranks: each solves the whole problem");
    }
  }

  /** Asking for a GPU that is not there is an error, even if it would have stayed idle. */
  private static void staysOnCpu(String reason, RunControl control) {
    if (control.device() == Device.CUDA) {
      gpu(control);
    }
    if (control.device() != Device.CPU && Cuda.isPresent()) {
      control.log().accept("using the CPU: " + reason);
    }
  }

  /** MPI numbers its ranks on a node. Other solves count on from their process's number. */
  private static Optional<Gpu> gpu(RunControl control) {
    int first = control.ranks().size() > 1 ? 0 : Cuda.launcherRank();
    return Cuda.choose(control.device(), first + control.ranks().localRank(), control.log());
  }

  private static Optional<Trainer> onGpu(
      RowProblem problem, Architecture architecture, RunControl control) {
    Optional<Gpu> gpu = gpu(control);
    Lease.Maker adam =
        (device, made) ->
            CudaCalls.createAdam(
                device,
                problem.handle(),
                architecture.encode(),
                architecture.scales(),
                control.ranks().handle(),
                made);
    try {
      return gpu.map(
          g -> new Trainer(Lease.make(g, adam, TrainingCalls::adamDestroy), g.toString()));
    } catch (IllegalStateException e) {
      if (control.device() == Device.CUDA) {
        throw e;
      }
      control.log().accept("using the CPU: " + e.getMessage());
      return Optional.empty();
    }
  }

  /** Back ends round differently, so mixed ranks would drift into different networks. */
  private static Optional<Trainer> onAllRanksOrNone(Optional<Trainer> own, RunControl control) {
    double[] without = {own.isPresent() ? 0 : 1};
    control.ranks().sum(without);
    if (own.isPresent() && without[0] > 0) {
      own.get().handle().close();
      control.log().accept("using the CPU: not every rank has a usable GPU");
      return Optional.empty();
    }
    return own;
  }
}
