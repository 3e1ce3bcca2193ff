package org.nvwf.internal.train;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;
import org.nvwf.NetworkKind;
import org.nvwf.internal.measure.Statistics;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.plan.Ansatz;
import org.nvwf.internal.plan.GaussNewton;
import org.nvwf.internal.plan.Mixing;
import org.nvwf.internal.plan.NetworkShape;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/**
 * A network's first parameters. Each layer is scaled to a set spread over points of the domain, and
 * each unit switches at one of those points, so that none starts dead. The output starts at zero.
 */
final class Initializer {
  private static final int PROBES = 48;

  private final Ansatz ansatz;
  private final Architecture shape;
  private final SplittableRandom random;
  private final boolean binary;
  private final boolean newton;
  private final double[] parameters;
  private final float[] scales;
  private final List<Grid.Cut> cuts;
  private final @Nullable Architecture started;

  Initializer(Ansatz ansatz, Options options) {
    this(
        ansatz,
        options,
        ansatz.inputs().hasGrid()
            ? new Grid(ansatz, options).even(options.get(Keys.WIDTHS).get(0))
            : List.of(),
        null);
  }

  /**
   * @param cuts the first layer, if it is a grid
   * @param started the network of an earlier start, whose scales must stay
   */
  Initializer(Ansatz ansatz, Options options, List<Grid.Cut> cuts, @Nullable Architecture started) {
    this.cuts = cuts;
    this.started = started;
    this.ansatz = ansatz;
    this.shape = NetworkShape.of(options, ansatz.survey());
    this.random = new SplittableRandom(options.get(Keys.SEED));
    this.binary = shape.kind() == NetworkKind.QSTEP;
    this.newton = ansatz.method() instanceof GaussNewton;
    this.parameters = new double[shape.parameters()];
    this.scales = shape.scales();

    double[][] inputs = ansatz.sample().values(ansatz.inputs().formulas());
    drawWeights(0);
    if (newton) {
      diversify();
    }
    if (!cuts.isEmpty()) {
      alignWithAxes();
    }
    double[][] anchors =
        ansatz.survey().landmarks(ansatz.inputs().formulas(), shape.units(0), random);
    if (ansatz.inputs().hasRadial()) {
      favourRadius(inputs, anchors);
    }
    double[][] activations = settle(0, inputs, options.get(Keys.INPUT_GAIN), anchors);
    for (int layer = 1; layer < shape.depth(); layer++) {
      drawWeights(layer);
      activations = settle(layer, activations, newton ? 3 : 1, activations);
    }
  }

  private void drawWeights(int layer) {
    int end = shape.biasesAt(layer);

    for (int k = shape.weightsAt(layer); k < end; k++) {
      parameters[k] = binary ? 2 * random.nextDouble() - 1 : random.nextGaussian();
    }
  }

  /**
   * Inputs stretch a thin domain's short axes. Every other unit undoes that, since a solution may
   * just as well hardly vary across them.
   */
  private void diversify() {
    double[] stretches = ansatz.inputs().scales();
    double least = Arrays.stream(stretches).min().orElseThrow();
    for (int unit = 0; unit < shape.units(0); unit += 2) {
      for (int i = 0; i < stretches.length; i++) {
        parameters[unit * shape.inputs() + i] *= least / stretches[i];
      }
    }
  }

  /**
   * Every other unit switches at a point of any depth. For Adam the units start nearly radial,
   * since it is slow to unlearn random slopes along many axes.
   */
  private void favourRadius(double[][] inputs, double[][] anchors) {
    double share = newton || binary ? 1 : 0.1;
    for (int unit = 0; unit < shape.units(0); unit++) {
      for (int i = 0; i < ansatz.problem().dimension(); i++) {
        parameters[unit * shape.inputs() + i] *= share;
      }
      int p = random.nextInt(inputs[0].length / 3);
      for (int i = 0; unit % 2 == 0 && i < inputs.length; i++) {
        anchors[i][unit] = inputs[i][p];
      }
    }
  }

  /** Each cut is active on its outer side, so that few are at once. Linear units take turns. */
  private void alignWithAxes() {
    for (int unit = 0; unit < shape.units(0); unit++) {
      Grid.Cut cut =
          unit < cuts.size()
              ? cuts.get(unit)
              : new Grid.Cut((unit - cuts.size()) % ansatz.problem().dimension(), 0);
      for (int i = 0; i < shape.inputs(); i++) {
        parameters[unit * shape.inputs() + i] =
            Math.copySign(1, cut.at()) * Mixing.sign(i, cut.axis());
      }
    }
  }

  /** Scales a layer and sets its biases. Returns its activations at the probes. */
  private double[][] settle(int layer, double[][] inputs, double gain, double[][] anchors) {
    int width = shape.widths()[layer];
    double[][] z = new double[shape.units(layer)][];
    Arrays.setAll(z, unit -> weighted(layer, unit, inputs, 0, PROBES));
    double scale =
        started != null
            ? started.scales()[layer]
            : (float) (0.5 * gain / Math.max(spread(z), 1e-3));
    int biases = shape.biasesAt(layer);
    for (int unit = 0; unit < z.length; unit++) {
      double through =
          layer == 0 ? weighted(layer, unit, anchors, unit, 1)[0] : z[unit][random.nextInt(PROBES)];
      double bias =
          unit < width
              ? -scale * through + 1e-3 * random.nextGaussian()
              : -scale * Statistics.mean(z[unit]);
      if (layer == 0 && unit < cuts.size()) {
        bias = -scale * shape.inputs() * Math.abs(cuts.get(unit).at());
      }
      parameters[biases + unit] = bias;
      for (int p = 0; p < PROBES; p++) {
        double value = scale * z[unit][p] + bias;
        z[unit][p] = unit < width ? activate(value) : value;
      }
    }
    if (binary) {
      scales[layer] = (float) scale;
    } else {
      for (int k = shape.weightsAt(layer); k < biases; k++) {
        parameters[k] *= scale;
      }
    }
    return z;
  }

  private double[] weighted(int layer, int unit, double[][] inputs, int first, int count) {
    int at = shape.weightsAt(layer) + unit * inputs.length;
    double[] sums = new double[count];
    for (int i = 0; i < inputs.length; i++) {
      double weight = binary ? Math.copySign(1, parameters[at + i]) : parameters[at + i];
      double[] input = inputs[i];
      for (int p = 0; p < count; p++) {
        sums[p] += weight * input[first + p];
      }
    }
    return sums;
  }

  private static double spread(double[][] z) {
    double sum = 0;
    for (double[] unit : z) {
      double mean = Statistics.mean(unit);
      for (double value : unit) {
        sum += (value - mean) * (value - mean);
      }
    }
    return Math.sqrt(sum / (z.length * PROBES));
  }

  private double activate(double z) {
    return switch (shape.kind()) {
      case TANH -> StrictMath.tanh(z);
      case RELU -> Math.max(z, 0);
      case STEP, QSTEP -> z >= 0 ? 1 : 0;
    };
  }

  Architecture architecture() {
    return new Architecture(
        shape.kind(), shape.inputs(), shape.widths(), shape.linearUnits(), scales);
  }

  float[] floats() {
    float[] rounded = new float[parameters.length];
    for (int k = 0; k < rounded.length; k++) {
      rounded[k] = (float) parameters[k];
    }
    return rounded;
  }

  /** The array is shared. */
  double[] parameters() {
    return parameters;
  }
}
