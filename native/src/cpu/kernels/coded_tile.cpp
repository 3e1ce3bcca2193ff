// The way of points through a network that is trained by its codes, and back.
#include "cpu/kernels/activation.hpp"
#include "cpu/kernels/binned_points.hpp"
#include "cpu/kernels/codes.hpp"
#include "cpu/kernels/shuffle.hpp"

namespace nvwf::cpu::NVWF_ISA {
namespace {

// First the run of thresholds in which each point lies, and then its place in that run.
void find_codes(const Codes& codes, const CodedPoints& tile) {
  for (int a = 0, n = tile.n, axes = codes.axis_count; a < axes; ++a) {
    const Axis axis = codes.axes[a];
    const float* thresholds = codes.thresholds + axis.first;
    float t[kTilePoints] = {};
    int starts[kTilePoints];
    project(codes, axis, tile, t);
    // The last run overlaps the one before, so that it ends with the axis.
    const int length = least(kThresholdRun, axis.count);
    const Ints last = Ints{} + (axis.count - length);
    for (int p = 0; p < n; p += kLanes) {
      Ints passed{};
      for (int end = kThresholdRun; end < axis.count; end += kThresholdRun) {
        passed -= load(t + p) >= thresholds[end - 1];
      }
      store(starts + p, at_most(passed * kThresholdRun, last));
    }
    int* offsets = tile.offsets + a;
    for (int p = 0; p < n; ++p) {
      Word passed = 0;
      NVWF_UNROLL
      for (int i = 0; i < kThresholdRun; i += kLanes) {
        passed |= lane_bits(load(thresholds + starts[p] + i) <= t[p]) << i;
      }
      const int code = starts[p] + __builtin_ctz(~passed | 1U << length);
      offsets[p * axes] = (axis.code_row + code) * kLanes;
    }
  }
}

// The sums of one block of units. A Size of 0 stands for any numbers of inputs and axes.
template <int Size>
class BlockSums {
 public:
  NVWF_INLINE BlockSums(const Codes& codes, const CodedPoints& tile, int column)
      : tile_(tile),
        inputs_(codes.inputs),
        axes_(codes.axis_count),
        scale_(codes.scales[1] * 0x1p-16F),
        table_(table_block(codes, column)),
        ahead_(codes.code_rows * kLanes) {
    for (int half = 0; half < 2; ++half) {
      for (int k = 0; k <= inputs(); ++k) {
        affine_[k][half] = load(codes.affine + k * codes.columns + column + half * kLanes);
      }
      for (int i = 0; i < kLanes; ++i) {
        linear[half][i] = column + half * kLanes + i >= codes.width ? -1 : 0;
      }
    }
  }

  [[nodiscard]] NVWF_INLINE int inputs() const { return Size > 0 ? Size : inputs_; }
  [[nodiscard]] NVWF_INLINE int axes() const { return Size > 0 ? Size : axes_; }
  [[nodiscard]] NVWF_INLINE int offset(int p, int axis) const {
    return tile_.offsets[p * axes() + axis];
  }

  // Asks for a point's rows in the next block.
  NVWF_INLINE void prefetch(int p) const {
    for (int a = 0; a < axes(); ++a) {
      __builtin_prefetch(table_ + ahead_ + offset(p, a), 0, 2);
    }
  }

  NVWF_INLINE void form(Floats (&z)[2], int p) const {
    z[0] = affine_[0][0];
    z[1] = affine_[0][1];
    for (int k = 0; k < inputs(); ++k) {
      const Floats x = splat(tile_.x[k * tile_.stride + p]);
      z[0] = mul_add(x, affine_[k + 1][0], z[0]);
      z[1] = mul_add(x, affine_[k + 1][1], z[1]);
    }
    Shorts counts{};
    for (int a = 0; a < axes(); ++a) {
      counts += load_as<Shorts>(table_ + offset(p, a));
    }
    z[0] = mul_add(scaled_half(counts, 0), splat(scale_), z[0]);
    z[1] = mul_add(scaled_half(counts, 1), splat(scale_), z[1]);
  }

  // sum + factor * the units' values.
  template <bool HasLinear>
  [[nodiscard]] NVWF_INLINE Floats add_values(Floats sum, Floats factor, Floats z, int half) const {
    // A sum is never -0, and a test of its sign's bit leaves the multipliers free.
    const Ints active = bits_as<Ints>(z) >= 0;
#if defined(NVWF_ISA_AVX512)
    const Floats stepped = active ? sum + factor : sum;
#else
    const Floats stepped = sum + bits_as<Floats>(bits_as<Ints>(factor) & active);
#endif
    return HasLinear ? (linear[half] ? mul_add(factor, z, sum) : stepped) : stepped;
  }

  Ints linear[2];

 private:
  CodedPoints tile_;
  int inputs_;
  int axes_;
  float scale_;
  const Word* table_;
  int ahead_;  // to the next block
  Floats affine_[(Size > 0 ? Size : kMostCodedInputs) + 1][2];
};

// Calls body(size, has_linear, halves, column) for each block, with the first three as constants.
// The last block may have only one half that is not padding.
template <class Body>
NVWF_INLINE void for_blocks(const Codes& codes, Body body) {
  for (int column = 0; column < codes.units; column += kBlock) {
    const auto with = [&](auto size) {
      if (column + kLanes >= codes.units) {
        body(size, std::true_type{}, std::integral_constant<int, 1>{}, column);
      } else if (column + kBlock > codes.width) {
        body(size, std::true_type{}, std::integral_constant<int, 2>{}, column);
      } else {
        body(size, std::false_type{}, std::integral_constant<int, 2>{}, column);
      }
    };
    if (codes.inputs == 2 && codes.axis_count == 2) {
      with(std::integral_constant<int, 2>{});
    } else {
      with(std::integral_constant<int, 0>{});
    }
  }
}

template <int Size, bool HasLinear, int Halves>
__attribute__((noinline)) void add_block_values(const Codes& codes, const CodedPoints& tile,
                                                int column, Floats* values) {
  const BlockSums<Size> block(codes, tile, column);
  const Floats weights[2] = {load(codes.output_weights + column),
                             load(codes.output_weights + column + kLanes)};
  const auto add = [&](int p) {
    Floats z[2];
    block.form(z, p);
    const Floats sum = block.template add_values<HasLinear>(values[p], weights[0], z[0], 0);
    values[p] = Halves == 1 ? sum : block.template add_values<HasLinear>(sum, weights[1], z[1], 1);
  };
  if (prefetches(codes, column)) {
    for (int p = 0, n = tile.n; p < n; ++p) {
      block.prefetch(p);
      add(p);
    }
  } else {
    for (int p = 0, n = tile.n; p < n; ++p) {
      add(p);
    }
  }
}

// Adds to the gradient of the block's output weights. It then either leaves the deltas for
// BinnedPoints, or adds them to the histogram and the part's head itself.
template <int Size, bool HasLinear, int Halves, bool Leaves, class Activation>
__attribute__((noinline)) void find_deltas(const Codes& codes, const CodedPoints& given, int column,
                                           const float* adjoint, float* deltas, float* part) {
  const CodedPoints batch = given;
  const BlockSums<Size> block(codes, batch, column);
  const Activation activation(codes.slope);
  float* histogram = part_block(codes, part, column);
  const int ahead = prefetches(codes, column) ? codes.part_rows * kBlock : 0;
  Floats of_values[Halves] = {};
  Floats of_inputs[(Size > 0 ? Size : kMostCodedInputs) + 1][Halves] = {};
  // A short stretch of points at a time: the loops' chains are then short, and their data near.
  constexpr int kStretch = 32;
  Floats sums[kStretch][2];
  for (int first = 0; first < batch.n; first += kStretch) {
    const int end = least(first + kStretch, batch.n);
    for (int p = first; p < end; ++p) {
      Floats z[2];
      block.form(z, p);
      NVWF_UNROLL
      for (int half = 0; half < Halves; ++half) {
        of_values[half] =
            block.template add_values<HasLinear>(of_values[half], splat(adjoint[p]), z[half], half);
        sums[p - first][half] = z[half];
      }
    }
    for (int p = first; p < end; ++p) {
      const Floats above = splat(adjoint[p]);
      Floats delta[Halves];
      NVWF_UNROLL
      for (int half = 0; half < Halves; ++half) {
        const Floats stepped = activation.times_shape(above, sums[p - first][half]);
        delta[half] = HasLinear ? (block.linear[half] ? above : stepped) : stepped;
        if (Leaves) {
          store(deltas + p * kBlock + half * kLanes, delta[half]);
        } else {
          of_inputs[0][half] += delta[half];
        }
      }
      for (int a = 0; !Leaves && a < block.axes(); ++a) {
        float* row = histogram + 2 * block.offset(p, a);
        add_row(row, delta);
        for (int i = 0; ahead > 0 && i < Halves * kLanes; i += 16) {
          __builtin_prefetch(row + ahead + i, 1, 2);
        }
      }
      for (int k = 0; !Leaves && k < block.inputs(); ++k) {
        const Floats x = splat(batch.x[k * batch.stride + p]);
        NVWF_UNROLL
        for (int half = 0; half < Halves; ++half) {
          of_inputs[k + 1][half] = mul_add(x, delta[half], of_inputs[k + 1][half]);
        }
      }
    }
  }
  add_row(part + (block.inputs() + 1) * codes.columns + column, of_values);
  for (int k = 0; !Leaves && k <= block.inputs(); ++k) {
    add_row(part + k * codes.columns + column, of_inputs[k]);
  }
}

template <class Activation, class Binned>
void backward_blocks(const Codes& codes, const CodedPoints& batch, const float* adjoint,
                     const BatchScratch& scratch, float* part) {
  for (int a = 0; !codes.fixed_first && a < codes.axis_count; ++a) {
    Binned(codes, a, batch, scratch).sort();
  }
  for_blocks(codes, [&](auto size, auto has_linear, auto halves, int column) {
    if (codes.fixed_first) {
      find_deltas<size(), has_linear(), halves(), false, Activation>(codes, batch, column, adjoint,
                                                                     nullptr, part);
      return;
    }
    find_deltas<size(), has_linear(), halves(), true, Activation>(codes, batch, column, adjoint,
                                                                  scratch.deltas, part);
    for (int a = 0; a < codes.axis_count; ++a) {
      Binned(codes, a, batch, scratch).template add_to<halves()>(part, column);
    }
  });
}

}  // namespace

void forward_codes(const Codes& codes, const CodedPoints& tile, float* v) {
  find_codes(codes, tile);
  Floats values[kTilePoints / kLanes][kLanes] = {};
  for_blocks(codes, [&](auto size, auto has_linear, auto halves, int column) {
    add_block_values<size(), has_linear(), halves()>(codes, tile, column,
                                                     reinterpret_cast<Floats*>(values));
  });
  float sums[kTilePoints];
  for (int p = 0; p < tile.n; p += kLanes) {
    store(sums + p, row_sums(values[p / kLanes]) + codes.output_bias);
  }
  __builtin_memcpy(v, sums, tile.n * sizeof(float));
}

void backward_codes(const Codes& codes, const CodedPoints& batch, const float* adjoint,
                    const BatchScratch& scratch, float* part) {
  if (codes.rough) {
    backward_blocks<RoughHeaviside, BinnedPoints<kRoughPieces, 3>>(codes, batch, adjoint, scratch,
                                                                   part);
  } else {
    backward_blocks<Heaviside, BinnedPoints<1, kNodes>>(codes, batch, adjoint, scratch, part);
  }
  float total = 0;
  for (int p = 0; p < batch.n; ++p) {
    total += adjoint[p];
  }
  part[(codes.inputs + 2) * codes.columns] += total;
}

}  // namespace nvwf::cpu::NVWF_ISA
