package org.nvwf.internal.jni;

import org.bytedeco.javacpp.annotation.Const;
import org.bytedeco.javacpp.annotation.Name;
import org.bytedeco.javacpp.annotation.Properties;

/** The functions of nvwf/structured.h. */
@Properties(inherit = NativeLibrary.class)
public final class StructuredCalls {
  static {
    NativeLibrary.load();
  }

  private StructuredCalls() {}

  @Name("nvwf_track_create")
  public static native int create(
      long geometry,
      long coefficients,
      long drift,
      long reaction,
      long value,
      long factor,
      long sourceGradient,
      long valueGradient,
      double level,
      @Const double[] center,
      @Const double[] half,
      int dimension,
      @Const double[] recurrence,
      int recurrenceCount,
      int cone,
      @Const double[] edgeTimes,
      int timeCount,
      @Const double[] edgeWeights,
      int weightCount,
      int family,
      long seed,
      int threads,
      long ranks,
      long[] track);

  @Name("nvwf_track_destroy")
  public static native void destroy(long track);

  @Name("nvwf_track_advance")
  public static native int advance(long track, double goal);

  @Name("nvwf_track_estimate")
  public static native int estimate(long track, double[] two);

  @Name("nvwf_track_save")
  public static native int save(long track, double[] state, int capacity, int[] size);

  @Name("nvwf_track_load")
  public static native int load(long track, @Const double[] state, int size);
}
