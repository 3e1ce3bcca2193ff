package org.nvwf.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.IntStream;
import org.nvwf.Device;
import org.nvwf.Solution;
import org.nvwf.Solver;

/**
 * Measures cost and scale, and prints JSON.
 *
 * <pre>
 * Scale turns WORKLOAD ROUNDS VARIANT...   a step's times, the variants taking turns
 * Scale solves COUNT                       memory over many solves, then solves at once
 * </pre>
 *
 * A variant is POINTS:STEPS:THREADS, and optionally :COPIES for that many unrelated solves at once.
 * Their time is then one over the sum of their rates.
 */
public final class Scale {
  private static final Solver SOLVER = Solver.defaults().withDevice(Device.CPU);
  private static final int AT_ONCE = 8;

  private Scale() {}

  public static void main(String[] args)
      throws IOException, InterruptedException, ExecutionException {
    if (args[0].equals("turns")) {
      List<String> variants = Arrays.asList(args).subList(3, args.length);
      turns(Workload.named(args[1]), Integer.parseInt(args[2]), variants);
    } else {
      solves(Integer.parseInt(args[1]));
    }
  }

  private static void turns(Workload work, int rounds, List<String> variants)
      throws IOException, InterruptedException, ExecutionException {
    List<List<Double>> times = new ArrayList<>();
    variants.forEach(variant -> times.add(new ArrayList<>()));
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < variants.size(); i++) {
        int[] n = Arrays.stream(variants.get(i).split(":")).mapToInt(Integer::parseInt).toArray();
        Solver solver = SOLVER.withThreads(n[2]);
        Workload sized = work.with(n[0], n[1]);
        times
            .get(i)
            .add(
                together(
                    n.length > 3 ? n[3] : 1,
                    () -> sized.time(solver, System::nanoTime).milliseconds()));
      }
    }
    System.out.println("{\"ms\": %s, \"peak_mb\": %s}".formatted(times, megabytes("VmHWM")));
  }

  private static double together(int copies, Callable<Double> time)
      throws InterruptedException, ExecutionException {
    ExecutorService threads = Executors.newFixedThreadPool(copies);
    List<Future<Double>> times = threads.invokeAll(Collections.nCopies(copies, time));
    threads.shutdown();
    double rate = 0;
    for (Future<Double> each : times) {
      rate += 1 / each.get();
    }
    return 1 / rate;
  }

  private static void solves(int count)
      throws IOException, InterruptedException, ExecutionException {
    List<Double> resident = new ArrayList<>();
    for (int i = 1; i <= count; i++) {
      smallSolve(i);
      if (i % (count / 10) == 0) {
        resident.add(megabytes("VmRSS"));
      }
    }
    List<Callable<Double>> solves =
        IntStream.range(0, 8 * AT_ONCE)
            .<Callable<Double>>mapToObj(seed -> () -> smallSolve(seed))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(AT_ONCE);
    List<Future<Double>> together = threads.invokeAll(solves);
    threads.shutdown();
    int same = 0;
    for (int seed = 0; seed < solves.size(); seed++) {
      same += together.get(seed).get().equals(smallSolve(seed)) ? 1 : 0;
    }
    System.out.println(
        "{\"resident_mb\": %s, \"at_once\": %s, \"concurrent\": %s, \"same_bits\": %s}"
            .formatted(resident, AT_ONCE, solves.size(), same));
  }

  /** A value of a short solve on two threads. The seed also picks the kind of network. */
  private static double smallSolve(int seed) {
    Workload work = Workload.ALL.get(seed % 4).with(512, 2);
    Solver solver = SOLVER.withThreads(2).withSettings(work.settings().seed(seed));
    try (Solution solution = solver.solve(Workload.DISK)) {
      return solution.valueAt(0.1, 0.2);
    }
  }

  private static double megabytes(String field) throws IOException {
    return Files.readAllLines(Path.of("/proc/self/status")).stream()
        .filter(line -> line.startsWith(field + ":"))
        .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6)
        .findFirst()
        .orElseThrow();
  }
}
