package org.nvwf;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.nvwf.internal.problem.SettingsReader;
import org.nvwf.internal.settings.Key;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;
import org.nvwf.internal.text.Json;

/**
 * The choices of a problem file's network, method and training tables. What is left unset is chosen
 * from the problem. Immutable: each setter returns a copy, or throws {@link BadInputException} for
 * a value out of range.
 */
public final class Settings {
  private static final Settings DEFAULTS = new Settings(Options.empty());

  private final Options options;

  Settings(Options options) {
    this.options = options;
  }

  /** Returns settings that leave every choice to the solver. */
  public static Settings defaults() {
    return DEFAULTS;
  }

  /** Sets the kind of network. */
  public Settings kind(NetworkKind kind) {
    return with(Keys.KIND, kind);
  }

  /** Sets the width of each hidden layer. */
  public Settings widths(int... widths) {
    return with(Keys.WIDTHS, widths);
  }

  /** Sets the number of linear units beside the Heaviside ones of a step network. */
  public Settings linearUnits(int linearUnits) {
    return with(Keys.LINEAR_UNITS, linearUnits);
  }

  /**
   * Makes a {@link NetworkKind#QSTEP} solution integer from end to end, as a circuit needs it. Each
   * input is rounded to this many bits over its range, from 2 to 16.
   */
  public Settings inputBits(int inputBits) {
    return with(Keys.INPUT_BITS, inputBits);
  }

  /** Sets the slope of the sigmoid whose derivative stands in for a step's. */
  public Settings surrogateSlope(double surrogateSlope) {
    return with(Keys.SURROGATE_SLOPE, surrogateSlope);
  }

  /** Sets how steep the first layer's units start, as a multiple of the usual. */
  public Settings inputGain(double inputGain) {
    return with(Keys.INPUT_GAIN, inputGain);
  }

  /** Sets whether a QStep network's first layer is a grid along the axes, or is trained. */
  public Settings grid(boolean grid) {
    return with(Keys.GRID, grid);
  }

  /** Sets whether the network also gets the squared distance from the domain's centre. */
  public Settings radial(boolean radial) {
    return with(Keys.RADIAL, radial);
  }

  /** Sets the formulation. */
  public Settings formulation(Formulation formulation) {
    return with(Keys.FORMULATION, formulation);
  }

  /** Sets the stencil. */
  public Settings stencil(Stencil stencil) {
    return with(Keys.STENCIL, stencil);
  }

  /** Sets the largest radius of a test function, in the problem's units. */
  public Settings h(double h) {
    return with(Keys.H, h);
  }

  /** Sets the ratio of the largest radius of a test function to the smallest. */
  public Settings hRatio(double hRatio) {
    return with(Keys.H_RATIO, hRatio);
  }

  /** Sets the number of test functions a step. */
  public Settings centers(int centers) {
    return with(Keys.CENTERS, centers);
  }

  /** Sets the size of each centre's stencil, in groups of four points. */
  public Settings pairs(int pairs) {
    return with(Keys.PAIRS, pairs);
  }

  /** Sets the number of source samples a centre. */
  public Settings sourceSamples(int sourceSamples) {
    return with(Keys.SOURCE_SAMPLES, sourceSamples);
  }

  /** Sets the number of boundary samples a step. */
  public Settings boundarySamples(int boundarySamples) {
    return with(Keys.BOUNDARY_SAMPLES, boundarySamples);
  }

  /** Sets whether known singular functions are added to the network. */
  public Settings singularTerms(boolean singularTerms) {
    return with(Keys.SINGULAR_TERMS, singularTerms);
  }

  /** Sets the share of the stencil's variance in the loss, from 0 (unbiased) to 1. */
  public Settings varianceWeight(double varianceWeight) {
    return with(Keys.VARIANCE_WEIGHT, varianceWeight);
  }

  /** Sets the optimizer. */
  public Settings optimizer(Optimizer optimizer) {
    return with(Keys.OPTIMIZER, optimizer);
  }

  /** Sets the number of training steps. */
  public Settings steps(long steps) {
    return with(Keys.STEPS, steps);
  }

  /** Sets Adam's peak learning rate. */
  public Settings learningRate(double learningRate) {
    return with(Keys.LEARNING_RATE, learningRate);
  }

  /** Sets the power with which Adam's rate falls to zero: 1 is a linear fall. */
  public Settings decay(double decay) {
    return with(Keys.DECAY, decay);
  }

  /** Sets the seed of all random numbers. */
  public Settings seed(long seed) {
    return with(Keys.SEED, seed);
  }

  /** Sets the relative L2 error that the estimate must meet. */
  public Settings tolerance(double tolerance) {
    return with(Keys.TOLERANCE, tolerance);
  }

  /** Sets the time after which training stops. */
  public Settings maxSeconds(double maxSeconds) {
    return with(Keys.MAX_SECONDS, maxSeconds);
  }

  /** Sets the time between the checkpoints of a solve into a folder. */
  public Settings checkpointSeconds(double checkpointSeconds) {
    return with(Keys.CHECKPOINT_SECONDS, checkpointSeconds);
  }

  /** Sets whether training may use reduced precision. */
  public Settings precision(Precision precision) {
    return with(Keys.PRECISION, precision);
  }

  /** Sets whether the error is estimated after training. */
  public Settings estimate(boolean estimate) {
    return with(Keys.ESTIMATE, estimate);
  }

  /** Sets a key such as "training.seed" to a number, boolean, list, enum constant or its word. */
  public Settings set(String key, Object value) {
    return with(SettingsReader.key(key), value);
  }

  /** Returns the values that are set, by keys such as "training.seed", typed as in the setters. */
  public Map<String, Object> asMap() {
    Map<String, Object> values = new LinkedHashMap<>();
    for (Key<?> key : Keys.ALL) {
      options.find(key).ifPresent(value -> values.put(key.name(), value));
    }
    return Collections.unmodifiableMap(values);
  }

  /** Returns the values that are set, as the tables of a problem file. */
  public String toToml() {
    StringBuilder text = new StringBuilder();
    String open = "";
    for (Map.Entry<String, Object> entry : asMap().entrySet()) {
      String[] name = entry.getKey().split("\\.", 2);
      if (!name[0].equals(open)) {
        text.append(open.isEmpty() ? "[" : "\n[").append(name[0]).append("]\n");
        open = name[0];
      }
      String value = Json.write(entry.getValue()).replace(",", ", ");
      text.append(name[1]).append(" = ").append(value).append('\n');
    }
    return text.toString();
  }

  Options options() {
    return options;
  }

  private Settings with(Key<?> key, Object value) {
    return new Settings(options.with(key, Trees.copy(value)));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Settings that && options.equals(that.options);
  }

  @Override
  public int hashCode() {
    return options.hashCode();
  }

  @Override
  public String toString() {
    return asMap().toString();
  }
}
