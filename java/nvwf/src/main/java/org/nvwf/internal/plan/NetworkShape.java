package org.nvwf.internal.plan;

import java.util.Arrays;
import java.util.List;
import org.nvwf.internal.network.Architecture;
import org.nvwf.internal.settings.Keys;
import org.nvwf.internal.settings.Options;

/** The network that resolved options describe. */
public final class NetworkShape {
  private NetworkShape() {}

  /** The shape that the options ask for, with scales of 1. */
  public static Architecture of(Options options, Survey survey) {
    int inputs = Inputs.count(options, survey);
    int[] widths = options.get(Keys.WIDTHS).stream().mapToInt(Integer::intValue).toArray();
    float[] scales = new float[widths.length];
    Arrays.fill(scales, 1);
    return new Architecture(
        options.get(Keys.KIND), inputs, widths, options.get(Keys.LINEAR_UNITS), scales);
  }

  /**
   * What the network's value is multiplied by. Adam moves all output weights at one rate, so this
   * keeps the change of u in a step the same at any width.
   */
  static double outputGain(Options options) {
    List<Integer> widths = options.get(Keys.WIDTHS);
    double gain =
        switch (options.get(Keys.KIND)) {
          case TANH -> 0.5;
          case RELU -> 0.25;
          case STEP, QSTEP -> 0.12;
        };
    return gain * Math.min(1, 64.0 / widths.get(widths.size() - 1));
  }
}
