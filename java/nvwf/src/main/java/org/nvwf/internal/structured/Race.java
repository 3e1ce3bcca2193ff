package org.nvwf.internal.structured;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.nvwf.internal.control.Estimate;
import org.nvwf.internal.control.RunControl;
import org.nvwf.internal.model.Model;
import org.nvwf.internal.problem.ProblemSpec;
import org.nvwf.internal.train.Stepper;

/**
 * Tracks that take rounds in turn, the better ones more often, and the best model that any has
 * reached. Turns go by counted work, so that they do not depend on the machine's load. With several
 * ranks, all must make the same calls.
 */
public final class Race implements AutoCloseable {
  /** A track that is far behind gets this many times less work than the leader. */
  private static final double HANDICAP = 8;

  private static final String SCHEDULE = "race";
  private static final String BEST = "best";
  private static final String TRACK = "track";

  private final NativeProblem setup;
  private final RunControl control;
  private final List<Track> tracks = new ArrayList<>();
  private final Snapshot[] states;

  /** The work of each track's last round, or a guess at its first. */
  private final double[] strides;

  private int leader;
  private Snapshot best;

  /** The last estimate over the misfit of its model, which says when the next may meet a goal. */
  private double ratio;

  private @Nullable Estimate estimate;
  private @Nullable Model model;

  public Race(ProblemSpec problem, long seed, RunControl control) {
    this.control = control;
    setup = new NativeProblem(problem);
    for (NativeProblem.Kind kind : setup.kinds()) {
      tracks.add(new Track(setup, kind, seed, control));
    }
    states = tracks.stream().map(Track::start).toArray(Snapshot[]::new);
    // A product's first round is dear in high dimension, and the others' are not.
    double first = 2e-7 * Math.pow(problem.dimension(), 3);
    strides =
        setup.kinds().stream()
            .mapToDouble(kind -> kind.family() == Family.PRODUCTS ? first : 0)
            .toArray();
    best = states[0];
    // What edge functions leave of the equation is a fine ripple, which causes little error.
    ratio = setup.kinds().stream().anyMatch(kind -> kind.singular().hasEdges()) ? 0.003 : 0.1;
  }

  /** Of all tracks so far, as about the seconds that one core takes for it. */
  public double work() {
    return Arrays.stream(states).mapToDouble(Snapshot::work).sum();
  }

  /** That of the best model; NaN if no round has given a number. */
  public double misfit() {
    return best.work() > 0 ? best.misfit() : Double.NaN;
  }

  /** Gives one track a round. Its fit may end early, well below the goal. */
  public void advance(double goal) {
    int k =
        IntStream.range(0, states.length)
            .boxed()
            .min(Comparator.comparingDouble(this::cost))
            .orElseThrow();
    Snapshot next = tracks.get(k).advance(states[k], goal / Math.max(ratio, 1));
    strides[k] = next.work() - states[k].work();
    states[k] = next;
    if (next.misfit() < (best.work() > 0 ? best.misfit() : Double.POSITIVE_INFINITY)) {
      leader = k;
      best = next;
      estimate = null;
      model = null;
    }
  }

  /** A track's work once it has had another round, and more if it is behind. */
  private double cost(int k) {
    double hoped = states[k].misfit() / Math.max(1, Math.min(10, states[k].gain()));
    double behind = Math.pow(hoped / best.misfit(), 0.75);
    double weight = behind < HANDICAP ? Math.max(behind, 0.25) : HANDICAP;
    return (states[k].work() + 2 * strides[k]) * weight;
  }

  /**
   * Whether the best model's estimated error is at most the goal. It estimates only if that may be.
   */
  public boolean meets(double goal) {
    return misfit() * ratio <= goal && estimate().meets(goal);
  }

  public Estimate estimate() {
    if (estimate == null) {
      estimate =
          Estimate.of(tracks.get(leader).estimate(best), "from the residual along random walks")
              .onEveryRank(control.ranks());
      double found = estimate.worst().orElse(0) / best.misfit();
      ratio = found > 0 && Double.isFinite(found) ? found : ratio;
    }
    return estimate;
  }

  public Model model() {
    if (model == null) {
      model = tracks.get(leader).model(best);
    }
    return model;
  }

  /** What a checkpoint must hold. */
  Map<String, double[]> state() {
    double[] schedule = Arrays.copyOf(strides, strides.length + 2);
    schedule[strides.length] = leader;
    schedule[strides.length + 1] = ratio;
    Map<String, double[]> state = new HashMap<>(Map.of(SCHEDULE, schedule, BEST, best.numbers()));
    for (int k = 0; k < states.length; k++) {
      state.put(TRACK + k, states[k].numbers());
    }
    return state;
  }

  void restore(Map<String, double[]> state) {
    double[] schedule = state.getOrDefault(SCHEDULE, new double[0]);
    int count = states.length;
    if (schedule.length != count + 2 || !(schedule[count] >= 0 && schedule[count] < count)) {
      throw Stepper.foreignCheckpoint();
    }
    System.arraycopy(schedule, 0, strides, 0, count);
    leader = (int) schedule[count];
    ratio = schedule[count + 1];
    best = checked(leader, state.get(BEST));
    Arrays.setAll(states, k -> checked(k, state.get(TRACK + k)));
  }

  private Snapshot checked(int track, double @Nullable [] numbers) {
    Snapshot state = new Snapshot(numbers == null ? new double[1] : numbers);
    try {
      tracks.get(track).load(state);
    } catch (IllegalArgumentException e) {
      throw Stepper.foreignCheckpoint();
    }
    return state;
  }

  @Override
  public void close() {
    tracks.forEach(Track::close);
    setup.close();
  }
}
