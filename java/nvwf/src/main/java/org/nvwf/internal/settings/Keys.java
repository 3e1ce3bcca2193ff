package org.nvwf.internal.settings;

import java.util.List;
import org.nvwf.Formulation;
import org.nvwf.NetworkKind;
import org.nvwf.Optimizer;
import org.nvwf.Precision;
import org.nvwf.Stencil;
import org.nvwf.internal.integer.InputGrid;

/** Every key of the {@code network}, {@code method} and {@code training} tables. */
public final class Keys {
  public static final Key<NetworkKind> KIND = Key.choice("network.kind", NetworkKind.class);
  public static final Key<List<Integer>> WIDTHS = Key.counts("network.widths", 32, 8192);
  public static final Key<Integer> LINEAR_UNITS = Key.count("network.linear_units", 0, 256);
  public static final Key<Double> SURROGATE_SLOPE =
      Key.between("network.surrogate_slope", 0.01, 1000);

  /** How steep the first layer's units start, as a multiple of the usual. */
  public static final Key<Double> INPUT_GAIN = Key.between("network.input_gain", 0.001, 1000);

  /** Whether a QStep network's first layer is a grid of thresholds along the axes. */
  public static final Key<Boolean> GRID = Key.flag("network.grid");

  /** Whether the network also gets the squared distance from the domain's centre. */
  public static final Key<Boolean> RADIAL = Key.flag("network.radial");

  /** Makes a QStep model integer, with inputs of so many bits. */
  public static final Key<Integer> INPUT_BITS =
      Key.count("network.input_bits", InputGrid.LEAST_BITS, InputGrid.MOST_BITS);

  public static final Key<Formulation> FORMULATION =
      Key.choice("method.formulation", Formulation.class);
  public static final Key<Stencil> STENCIL = Key.choice("method.stencil", Stencil.class);

  /** The largest radius of a test function, in the user's units. */
  public static final Key<Double> H = Key.positive("method.h");

  /** Radii are log-uniform between {@code h / h_ratio} and {@code h}. */
  public static final Key<Double> H_RATIO = Key.between("method.h_ratio", 1, 1000);

  public static final Key<Integer> CENTERS = Key.count("method.centers", 1, 10_000_000);
  public static final Key<Integer> PAIRS = Key.count("method.pairs", 1, 2000);
  public static final Key<Integer> SOURCE_SAMPLES = Key.count("method.source_samples", 1, 4000);
  public static final Key<Integer> BOUNDARY_SAMPLES =
      Key.count("method.boundary_samples", 1, 100_000_000);
  public static final Key<Boolean> SINGULAR_TERMS = Key.flag("method.singular_terms");

  /** The share of the stencil's variance in the loss: 1 is the plain square, 0 is unbiased. */
  public static final Key<Double> VARIANCE_WEIGHT = Key.between("method.variance_weight", 0, 1);

  public static final Key<Optimizer> OPTIMIZER = Key.choice("training.optimizer", Optimizer.class);
  public static final Key<Long> STEPS = Key.whole("training.steps", 1, 1_000_000_000);
  public static final Key<Double> LEARNING_RATE = Key.positive("training.learning_rate");

  /** The power with which Adam's rate falls to zero. */
  public static final Key<Double> DECAY = Key.between("training.decay", 0, 10);

  public static final Key<Long> SEED = Key.whole("training.seed", Long.MIN_VALUE, Long.MAX_VALUE);
  public static final Key<Double> TOLERANCE = Key.positive("training.tolerance");
  public static final Key<Double> MAX_SECONDS = Key.positive("training.max_seconds");
  public static final Key<Double> CHECKPOINT_SECONDS = Key.positive("training.checkpoint_seconds");
  public static final Key<Precision> PRECISION = Key.choice("training.precision", Precision.class);

  /** Whether to estimate the error after training. */
  public static final Key<Boolean> ESTIMATE = Key.flag("training.estimate");

  public static final List<Key<?>> ALL =
      List.of(
          KIND,
          WIDTHS,
          LINEAR_UNITS,
          SURROGATE_SLOPE,
          INPUT_GAIN,
          GRID,
          RADIAL,
          INPUT_BITS,
          FORMULATION,
          STENCIL,
          H,
          H_RATIO,
          CENTERS,
          PAIRS,
          SOURCE_SAMPLES,
          BOUNDARY_SAMPLES,
          SINGULAR_TERMS,
          VARIANCE_WEIGHT,
          OPTIMIZER,
          STEPS,
          LEARNING_RATE,
          DECAY,
          SEED,
          TOLERANCE,
          MAX_SECONDS,
          CHECKPOINT_SECONDS,
          PRECISION,
          ESTIMATE);

  private Keys() {}
}
