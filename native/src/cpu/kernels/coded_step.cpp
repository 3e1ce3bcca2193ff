// What happens once a step to a network that is trained by its codes: prefix sums turn its signs
// into the table, and its histogram into a gradient.
#include "cpu/kernels/activation.hpp"
#include "cpu/kernels/backward.hpp"
#include "cpu/kernels/codes.hpp"
#include "cpu/kernels/shuffle.hpp"

namespace nvwf::cpu::NVWF_ISA {
namespace {

NVWF_INLINE float place_of(const Codes& codes, const Axis& axis, unsigned node) {
  const auto bin = static_cast<int>(node / kNodes);
  return axis.bins_from + (static_cast<float>(bin) + kNodeAt[node % kNodes]) * codes.bin_width;
}

// Leaves in the row after each threshold what the block's sums gain there.
void scatter_signs(const Codes& codes, int column) {
  Word* table = table_block(codes, column);
  for (int i = 0; i < codes.bits; i += kLanes) {
    const auto signs = [&](int unit) {
      const float* row = codes.weights + least(unit, codes.units - 1) * codes.fan_in + i;
      __builtin_prefetch(row + 64);
      return bits_as<Words>(load(row)) > 0x80000000U ? splat(~0U) : splat(1U);
    };
    Words square[kLanes];
    NVWF_UNROLL
    for (int r = 0; r < kLanes; ++r) {
      square[r] = (signs(column + r) & 0xffffU) | (signs(column + kLanes + r) << 16);
    }
    transpose(square);
    NVWF_UNROLL
    for (int r = 0; r < kLanes; ++r) {
      if (i + r < codes.bits) {
        const Threshold& threshold = codes.unsorted[i + r];
        store(table + (threshold.row + 1) * kLanes,
              bits_as<Words>(bits_as<Shorts>(square[r]) *
                             static_cast<std::uint16_t>(threshold.active)));
      }
    }
  }
}

void sum_signs(const Codes& codes, const Axis axis, Word* block) {
  Word* rows = block + axis.code_row * kLanes;
  Shorts sum{};
  for (int c = 1; c <= axis.count; ++c) {
    const Word before = codes.sorted[axis.first + c - 1].active < 0 ? ~0U : 0U;
    sum -= bits_as<Shorts>(load(rows + c * kLanes) & before);
  }
  store(rows, bits_as<Words>(sum));
  for (int c = 1; c <= axis.count; ++c) {
    sum += load_as<Shorts>(rows + c * kLanes);
    store(rows + c * kLanes, bits_as<Words>(sum));
  }
}

// Turns each code's row into the sum over that code and all later ones.
void sum_histogram(const Axis axis, float* block) {
  Floats sums[2] = {};
  for (int c = axis.count; c >= 0; --c) {
    NVWF_UNROLL
    for (int half = 0; half < 2; ++half) {
      float* row = block + (axis.code_row + c) * kBlock + half * kLanes;
      sums[half] += load(row);
      store(row, sums[half]);
    }
  }
}

// The nodes' polynomials add up to 1 and reproduce t, so one axis's moments hold the head's sums.
void add_moments_to_head(const Codes& codes, const float* moments, float* head) {
  const Axis axis = codes.axes[0];
  const auto add = [&](int row, Floats sum) {
    store(head + row * codes.columns, load(head + row * codes.columns) + sum);
  };
  const float* row = moments + axis.moment_row * kBlock;
  Floats of_first{};
  for (int k = 0; k < codes.inputs; ++k) {
    Floats sum{};
    for (int node = 0; node < axis.bins * kNodes; ++node, row += kBlock) {
      sum += load(row);
      if (k == 0) {
        of_first += load(row) * place_of(codes, axis, node);
      }
    }
    add(k == 0 ? 0 : k + 1, sum);
    of_first -= k == 0 ? Floats{} : sum * axis.signs[k];
  }
  add(1, of_first);
}

// Each weight's gradient is the sum over the codes at which its input is active.
void gather_gradient(const Codes& codes, const float* histogram, int column, float* gradient) {
  for (int i = 0; i < codes.bits; i += kLanes) {
    Words square[kLanes];
    NVWF_UNROLL
    for (int r = 0; r < kLanes; ++r) {
      const Threshold& threshold = codes.unsorted[least(i + r, codes.bits - 1)];
      const Floats all = load(histogram + codes.axes[threshold.axis].code_row * kBlock);
      const Floats beyond = load(histogram + (threshold.row + 1) * kBlock);
      square[r] = bits_as<Words>(
          bits_as<Ints>(splat(static_cast<Word>(threshold.active))) > 0 ? beyond : all - beyond);
    }
    transpose(square);
    NVWF_UNROLL
    for (int r = 0; r < kLanes; ++r) {
      if (column + r < codes.units) {
        float* to = gradient + (column + r) * codes.fan_in + i;
        add_to(to, bits_as<Floats>(square[r]) * (codes.scales[1] * codes.factors[column + r]),
               codes.bits - i);
        __builtin_prefetch(to + 64, 1);
      }
    }
  }
}

// The gradient of up to kRows neighbouring thresholds, from the moments of the nodes in their
// reach.
class ThresholdStrip {
 public:
  ThresholdStrip(const Codes& codes, int first, int count)
      : codes_(codes), axis_(codes.axes[codes.sorted[first].axis]), first_(first), count_(count) {}

  void add_gradient(const float* part, float* gradient) {
    const auto bin_at = [&](float t) {
      return least(static_cast<int>((t - axis_.bins_from) / codes_.bin_width), axis_.bins - 1);
    };
    const int end = (bin_at(codes_.thresholds[first_ + count_ - 1] + codes_.reach) + 1) * kNodes;
    const int begin = bin_at(codes_.thresholds[first_] - codes_.reach) * kNodes;
    for (int node = begin < 0 ? 0 : begin; node < end; node += kSpan) {
      weigh_nodes(node, least(kSpan, end - node));
      for (int column = 0; column < codes_.units; column += kBlock) {
        add_block(part, column, node, least(kSpan, end - node));
      }
    }
    for (int r = 0; r < count_; ++r) {
      const Threshold& threshold = codes_.sorted[first_ + r];
      const float factor =
          0x1p-16F * static_cast<float>(threshold.active) * codes_.scales[1] * codes_.slope;
      float* weights = gradient + threshold.unit * codes_.inputs;
      float of_first = lane_sum(sums_[codes_.inputs][r]);
      for (int k = 1; k < codes_.inputs; ++k) {
        const float sum = lane_sum(sums_[k][r]);
        weights[k] += factor * codes_.scales[0] * sum;
        of_first -= axis_.signs[k] * sum;
      }
      weights[0] += factor * codes_.scales[0] * of_first;
      gradient[codes_.fan_in * codes_.inputs + threshold.unit] += factor * lane_sum(sums_[0][r]);
    }
  }

 private:
  static constexpr int kSpan = 128;  // of nodes

  void weigh_nodes(int first, int count) {
    const Heaviside activation(codes_.slope);
    for (int node = 0; node < count; node += kLanes) {
      Floats t;
      for (int i = 0; i < kLanes; ++i) {
        t[i] = place_of(codes_, axis_, first + node + i);
      }
      for (int r = 0; r < kRows; ++r) {
        const float threshold = codes_.thresholds[first_ + least(r, count_ - 1)];
        const Floats shape =
            activation.times_shape(splat(1.0F), (t - threshold) * codes_.scales[0]);
        store(shapes_[0][r] + node, shape);
        store(shapes_[1][r] + node, shape * t);
      }
    }
  }

  void add_block(const float* part, int column, int node, int nodes) {
    const float* moments = part_block(codes_, part, column);
    const Word* table = table_block(codes_, column);
    if (column + kBlock < codes_.units) {
      for (int row = codes_.sorted[first_].row; row <= codes_.sorted[first_].row + count_; ++row) {
        __builtin_prefetch(table + (codes_.code_rows + row) * kLanes);
      }
    }
    Floats factors[kRows][2];
    NVWF_UNROLL
    for (int r = 0; r < kRows; ++r) {
      const Word* before = table + codes_.sorted[first_ + least(r, count_ - 1)].row * kLanes;
      const Shorts signs = load_as<Shorts>(before + kLanes) - load_as<Shorts>(before);
      NVWF_UNROLL
      for (int half = 0; half < 2; ++half) {
        factors[r][half] = scaled_half(signs, half) * load(codes_.factors + column + half * kLanes);
      }
    }
    // The last sums are those of t, from the moments of 1.
    for (int k = 0; k <= codes_.inputs; ++k) {
      const int row = axis_.moment_row + k % codes_.inputs * axis_.bins * kNodes + node;
      Floats products[kRows][2] = {};
      accumulate<RealProduct>(products, Strip<float>{shapes_[k / codes_.inputs][0], kSpan, 1},
                              moments + row * kBlock, kBlock, nodes);
      NVWF_UNROLL
      for (int r = 0; r < kRows; ++r) {
        const Floats sum = mul_add(factors[r][0], products[r][0], sums_[k][r]);
        sums_[k][r] = mul_add(factors[r][1], products[r][1], sum);
      }
    }
  }

  const Codes& codes_;
  Axis axis_;
  int first_;
  int count_;
  alignas(kVectorBytes) float shapes_[2][kRows][kSpan];
  Floats sums_[kMostCodedInputs + 1][kRows] = {};
};

}  // namespace

void fill_code_table(const Codes& codes, int first) {
  for (int column = first; column < least(first + kPadding, codes.units); column += kBlock) {
    scatter_signs(codes, column);
    for (int a = 0; a < codes.axis_count; ++a) {
      sum_signs(codes, codes.axes[a], table_block(codes, column));
    }
  }
}

void add_threshold_gradient(const Codes& codes, const float* part, int first, int count,
                            float* gradient) {
  for (int r = 0; r < count; r += kRows) {
    ThresholdStrip(codes, first + r, least(kRows, count - r)).add_gradient(part, gradient);
  }
}

void add_histogram_gradient(const Codes& codes, float* part, int first, float* gradient) {
  for (int column = first; column < least(first + kPadding, codes.units); column += kBlock) {
    float* block = part_block(codes, part, column);
    for (int a = 0; a < codes.axis_count; ++a) {
      sum_histogram(codes.axes[a], block);
    }
    for (int lane = 0; lane < kBlock; lane += kLanes) {
      gather_gradient(codes, block + lane, column + lane, gradient);
      if (!codes.fixed_first) {
        add_moments_to_head(codes, block + lane, part + column + lane);
      }
    }
    __builtin_memset(block, 0, sizeof(float) * codes.part_rows * kBlock);
  }
}

}  // namespace nvwf::cpu::NVWF_ISA
