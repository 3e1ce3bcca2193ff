package org.nvwf.internal.train;

import java.util.ArrayList;
import java.util.List;
import org.nvwf.internal.formula.Expr;
import org.nvwf.internal.formula.NativeProgram;
import org.nvwf.internal.formula.Program;
import org.nvwf.internal.geometry.Geometry;
import org.nvwf.internal.jni.NativeHandle;
import org.nvwf.internal.jni.NativeLibrary;
import org.nvwf.internal.jni.RowFormulasStruct;
import org.nvwf.internal.jni.SamplingStruct;
import org.nvwf.internal.jni.TrainingCalls;
import org.nvwf.internal.plan.Ansatz;
import org.nvwf.internal.plan.Sampling;
import org.nvwf.internal.problem.ProblemSpec;

/** A problem in native memory, with the shapes and formulas that it borrows. */
final class RowProblem implements AutoCloseable {
  private final List<Geometry> shapes = new ArrayList<>();
  private final List<NativeProgram> programs = new ArrayList<>();
  private final NativeHandle handle;
  private boolean callsJava;

  RowProblem(Ansatz ansatz, Sampling sampling, long seed) {
    ProblemSpec problem = ansatz.problem();
    shapes.add(new Geometry(ansatz.units().toSolver(problem.domain())));
    problem.regions().forEach(r -> shapes.add(new Geometry(ansatz.units().toSolver(r.shape()))));

    RowFormulas formulas = new RowFormulas(ansatz);
    long[] shapeHandles = shapes.stream().mapToLong(Geometry::handle).toArray();
    double[] sources = formulas.sources();
    double[] inputScales = ansatz.inputs().scales();
    long[] created = new long[1];
    try (RowFormulasStruct compiled = new RowFormulasStruct();
        SamplingStruct drawn = new SamplingStruct()) {
      formulas.fill(compiled, sampling, outputs -> compile(outputs, problem));
      sampling.fill(drawn);
      NativeLibrary.check(
          TrainingCalls.problemCreate(
              shapeHandles,
              shapeHandles.length,
              compiled,
              drawn,
              sources,
              sources.length,
              inputScales,
              inputScales.length,
              seed,
              created));
    }
    handle = new NativeHandle(created[0], TrainingCalls::problemDestroy);
  }

  private long compile(List<Expr> outputs, ProblemSpec problem) {
    callsJava |= outputs.stream().anyMatch(Expr::hasExternal);
    NativeProgram program = new NativeProgram(Program.compile(outputs, problem.dimension() + 3));
    programs.add(program);
    return program.handle();
  }

  long handle() {
    return handle.get();
  }

  /** Whether a formula holds a Java lambda, which only the CPU can call. */
  boolean callsJava() {
    return callsJava;
  }

  /** Throws what a lambda threw on a native thread, if one did. */
  void rethrow() {
    if (callsJava) {
      programs.forEach(NativeProgram::rethrow);
    }
  }

  @Override
  public void close() {
    handle.close();
    programs.forEach(NativeProgram::close);
    shapes.forEach(Geometry::close);
  }
}
