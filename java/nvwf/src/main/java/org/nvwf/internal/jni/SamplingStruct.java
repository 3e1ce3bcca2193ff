package org.nvwf.internal.jni;

import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.annotation.MemberSetter;
import org.bytedeco.javacpp.annotation.Name;
import org.bytedeco.javacpp.annotation.Namespace;
import org.bytedeco.javacpp.annotation.NoDeallocator;
import org.bytedeco.javacpp.annotation.NoOffset;
import org.bytedeco.javacpp.annotation.Properties;

/** The {@code nvwf_sampling} of nvwf/training.h. Its fields start at 0, and it must be closed. */
@Properties(inherit = NativeLibrary.class)
@Name("nvwf_sampling")
@NoOffset
public final class SamplingStruct extends Pointer {
  static {
    NativeLibrary.load();
  }

  public SamplingStruct() {
    allocate();
  }

  public native @MemberSetter SamplingStruct formulation(int value);

  public native @MemberSetter SamplingStruct stencil(int value);

  public native @MemberSetter @Name("fixed_radii") SamplingStruct fixedRadii(int value);

  public native @MemberSetter SamplingStruct matrix(boolean value);

  public native @MemberSetter @Name("has_flux") SamplingStruct hasFlux(boolean value);

  public native @MemberSetter SamplingStruct grid(boolean value);

  public native @MemberSetter @Name("radial_scale") SamplingStruct radialScale(double value);

  public native @MemberSetter @Name("interior_rows") SamplingStruct interiorRows(int value);

  public native @MemberSetter @Name("boundary_rows") SamplingStruct boundaryRows(int value);

  public native @MemberSetter @Name("interface_rows") SamplingStruct interfaceRows(int value);

  public native @MemberSetter SamplingStruct pairs(int value);

  public native @MemberSetter @Name("source_pairs") SamplingStruct sourcePairs(int value);

  public native @MemberSetter @Name("flux_pairs") SamplingStruct fluxPairs(int value);

  public native @MemberSetter SamplingStruct halves(int value);

  public native @MemberSetter @Name("variance_weight") SamplingStruct varianceWeight(double value);

  public native @MemberSetter SamplingStruct h(double value);

  public native @MemberSetter @Name("h_ratio") SamplingStruct hRatio(double value);

  public native @MemberSetter @Name("h_exponent") SamplingStruct hExponent(double value);

  public native @MemberSetter @Name("source_share") SamplingStruct sourceShare(double value);

  public native @MemberSetter @Name("edge_share") SamplingStruct edgeShare(double value);

  public native @MemberSetter @Name("normal_step") SamplingStruct normalStep(double value);

  public native @MemberSetter @Name("value_weight") SamplingStruct valueWeight(double value);

  public native @MemberSetter @Name("flux_weight") SamplingStruct fluxWeight(double value);

  @Override
  public void close() {
    delete(this);
    setNull();
  }

  // A deallocator would make JavaCPP refuse any process that is much larger than Java's heap.
  private native @NoDeallocator void allocate();

  // C++'s operator: the empty namespace keeps it from being called as a member.
  private static native @Namespace void delete(SamplingStruct struct);
}
