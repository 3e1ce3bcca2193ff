// The forward pass. A layer is a way to form a block of sums, followed by a way to finish them.
#include "cpu/kernels/activation.hpp"
#include "cpu/kernels/binary_product.hpp"
#include "cpu/kernels/nibble_product.hpp"
#include "cpu/kernels/product.hpp"
#include "cpu/kernels/shuffle.hpp"
#include "cpu/layer.hpp"

namespace nvwf::cpu::NVWF_ISA {
namespace {

using Block = Floats[kRows][2];

NVWF_INLINE void start_from_biases(Block& z, const float* biases) {
  NVWF_UNROLL
  for (int r = 0; r < kRows; ++r) {
    z[r][0] = z[r][1] = splat(biases[r]);
  }
}

// Real weights and real inputs.
struct DenseSums {
  NVWF_INLINE void start_strip(int /*j*/) const {}

  NVWF_INLINE void form(Block& z, int j, int p) const {
    start_from_biases(z, layer.biases + j);
    accumulate<RealProduct>(z, Strip<float>{layer.weights + j * layer.fan_in, layer.fan_in, 1},
                            inputs + p, kTileStride, layer.fan_in);
  }

  Layer layer;
  const float* inputs;
};

#if defined(NVWF_ISA_AVX512)
// Real weights and bit inputs. Four bits pick one of 16 sums, all of which fit in a register, so a
// permutation and an addition do the work of four multiply-adds.
struct TableSums {
  NVWF_INLINE void start_strip(int /*j*/) const {}

  NVWF_INLINE void form(Block& z, int j, int p) const {
    constexpr int kPerWord = 32 / kTableBits;
    start_from_biases(z, layer.biases + j);
    const int groups = groups_of(kTableBits, layer.bit_inputs);
    const float* table = layer.tables + j * groups * kTableSize;
    const Word* word = input.bits + p;
    for (int first = 0; first < groups; first += kPerWord, word += kTileStride) {
      Words left = load(word);
      Words right = load(word + kLanes);
      for (int g = least(kPerWord, groups - first); g > 0; --g) {
        NVWF_UNROLL
        for (int r = 0; r < kRows; ++r, table += kTableSize) {
          const Floats sums = in_register(load(table));
          z[r][0] += _mm512_permutexvar_ps(bits_as<__m512i>(left), sums);
          z[r][1] += _mm512_permutexvar_ps(bits_as<__m512i>(right), sums);
        }
        left >>= kTableBits;
        right >>= kTableBits;
      }
    }
    const int first = layer.bit_inputs;
    accumulate<RealProduct>(
        z, Strip<float>{layer.weights + j * layer.fan_in + first, layer.fan_in, 1},
        input.rows + first * kTileStride + p, kTileStride, layer.fan_in - first);
  }

  Layer layer;
  Activations input;
};
#endif

// The bits that a block's points share with its rows of signs.
#if defined(NVWF_ISA_AVX2)
template <bool Hardware>
using SignProduct = NibbleProduct;
#else
template <bool Hardware>
struct SignProduct {
  explicit SignProduct(const ForwardTask& task) : layer(*task.layer), bits(task.input.bits) {}

  NVWF_INLINE void start_strip(int /*j*/) const {}

  NVWF_INLINE void count(Words (&shared)[kRows][2], int j, int p) const {
    count_shared_bits<Hardware>(shared, {layer.signs + j * layer.sign_words, layer.sign_words, 1},
                                bits + p, kTileStride, layer.bit_words);
  }

  Layer layer;
  const Word* bits;
};
#endif

// Weights of one bit. Over the bit inputs a, a sum is 2 popcount(a & signs) - popcount(a).
template <bool Hardware>
class SignSums {
 public:
  explicit SignSums(const ForwardTask& task)
      : layer_(*task.layer), input_(task.input), product_(task) {
    for (int p = 0; p < task.points; p += kLanes) {
      Words count{};
      for (int k = 0; k < groups_of(32, layer_.bit_inputs); ++k) {
        count += count_bits<Hardware>(load(input_.bits + k * kTileStride + p));
      }
      store(active_ + p, count);
      for (int run = 0; run < layer_.run_count; ++run) {
        find_edge(layer_.runs[run], p, edges_[run]);
      }
    }
  }

  NVWF_INLINE void start_strip(int j) {
    product_.start_strip(j);
    const Word* signs = layer_.signs + j * layer_.sign_words + layer_.bit_words;
    for (int i = 0; i < layer_.fan_in - layer_.bit_inputs; ++i) {
#pragma GCC unroll 1
      for (int r = 0; r < kRows; ++r) {
        static constexpr float kSigns[2] = {-1, 1};
        real_signs_[i * kRows + r] =
            kSigns[(signs[r * layer_.sign_words + i / 32] >> (i % 32)) & 1U];
      }
    }
  }

  NVWF_INLINE void form(Block& z, int j, int p) const {
    if (layer_.bit_inputs > 0) {
      Words shared[kRows][2];
      if (layer_.run_count > 0) {
        count_in_runs(shared, j, p);
      } else {
        product_.count(shared, j, p);
      }
      NVWF_UNROLL
      for (int r = 0; r < kRows; ++r) {
        z[r][0] = to_floats(shared[r][0] + shared[r][0] - load(active_ + p));
        z[r][1] = to_floats(shared[r][1] + shared[r][1] - load(active_ + p + kLanes));
      }
    } else {
      NVWF_UNROLL
      for (auto& row : z) {
        row[0] = row[1] = Floats{};
      }
    }
    accumulate<RealProduct>(z, Strip<float>{real_signs_, 1, kRows},
                            input_.rows + layer_.bit_inputs * kTileStride + p, kTileStride,
                            layer_.fan_in - layer_.bit_inputs);
    NVWF_UNROLL
    for (int r = 0; r < kRows; ++r) {
      z[r][0] = mul_add(z[r][0], splat(layer_.scale), splat(layer_.biases[j + r]));
      z[r][1] = mul_add(z[r][1], splat(layer_.scale), splat(layer_.biases[j + r]));
    }
  }

 private:
  // For each point, the word of a run in which its set bits end.
  struct Edge {
    alignas(kVectorBytes) Word index[kTilePoints];
    alignas(kVectorBytes) Word bits[kTilePoints];
  };

  void find_edge(Run run, int p, Edge& edge) const {
    const Word* words = input_.bits + run.first * kTileStride + p;
    Words index{};
    Words bits = load(words);
    for (int k = 1; k < run.words; ++k) {
      const Words word = load(words + k * kTileStride);
      index = word != 0 ? splat(static_cast<Word>(k)) : index;
      bits = word != 0 ? word : bits;
    }
    store(edge.index + p, index);
    store(edge.bits + p, bits);
  }

  // The words before an edge are full, so only the edge itself needs counting.
  NVWF_INLINE void count_in_runs(Words (&shared)[kRows][2], int j, int p) const {
    NVWF_UNROLL
    for (auto& row : shared) {
      row[0] = row[1] = Words{};
    }
    for (int run = 0; run < layer_.run_count; ++run) {
      NVWF_UNROLL
      for (int r = 0; r < kRows; ++r) {
        const int at = (j + r) * layer_.sign_words + layer_.runs[run].first;
        const Words signs = load(layer_.signs + at);
        const Words before = load(layer_.signs_before + at);
        NVWF_UNROLL
        for (int half = 0; half < 2; ++half) {
          const Words index = load(edges_[run].index + p + half * kLanes);
          const Words bits = load(edges_[run].bits + p + half * kLanes);
          shared[r][half] +=
              select_lanes(before, index) + count_bits<Hardware>(select_lanes(signs, index) & bits);
        }
      }
    }
  }

  Edge edges_[kMostRuns];
  Layer layer_;
  Activations input_;
  SignProduct<Hardware> product_;
  alignas(kVectorBytes) Word active_[kTilePoints];
  // The current strip's weights for the real inputs.
  float real_signs_[kRows * (kMaxInputs > kMaxLinearUnits ? kMaxInputs : kMaxLinearUnits)];
};

template <class Activation>
struct StoreValues {
  NVWF_INLINE void finish(const Block& z, int j, int p) const {
    constexpr int kTogether = kRows / 2;
    float* to = rows + j * kTileStride + p;
    NVWF_UNROLL
    for (int first = 0; first < kRows; first += kTogether) {
      Floats values[2 * kTogether];
      NVWF_UNROLL
      for (int i = 0; i < 2 * kTogether; ++i) {
        values[i] = z[first + i / 2][i % 2];
      }
      Activation::apply(values);
      NVWF_UNROLL
      for (int i = 0; i < 2 * kTogether; ++i) {
        store(to + (first + i / 2) * kTileStride + i % 2 * kLanes, values[i]);
      }
    }
    if (j + kRows > width) {
      NVWF_UNROLL
      for (int r = 0; r < kRows; ++r) {
        if (j + r >= width) {
          store(to + r * kTileStride, z[r][0]);
          store(to + r * kTileStride + kLanes, z[r][1]);
        }
      }
    }
  }

  float* rows;
  int width;
};

struct StoreBits {
  NVWF_INLINE void finish(const Block& z, int j, int p) const {
    if (keep_sums || j + kRows > width) {
      NVWF_UNROLL
      for (int r = 0; r < kRows; ++r) {
        store(output.rows + (j + r) * kTileStride + p, z[r][0]);
        store(output.rows + (j + r) * kTileStride + p + kLanes, z[r][1]);
      }
    }
    if (j >= width) {
      return;
    }
    const Word wanted = (1U << least(kRows, width - j)) - 1;
    NVWF_UNROLL
    for (int half = 0; half < 2; ++half) {
      Words bits{};
      NVWF_UNROLL
      for (int r = 0; r < kRows; ++r) {
        bits = z[r][half] >= 0 ? bits | (1U << r) : bits;
      }
      bits = (bits & wanted) << (j % 32);
      Word* word = output.bits + j / 32 * kTileStride + p + half * kLanes;
      store(word, j % 32 == 0 ? bits : bits | load(word));
    }
  }

  Activations output;
  int width;
  bool keep_sums;
};

// Takes `span` points at a time through every strip of rows. A short span keeps the inputs in the
// nearest cache, and a long one the weights.
template <class Sums, class Finish>
__attribute__((noinline)) void run_layer(const ForwardTask& task, int span, Sums&& sums,
                                         const Finish finish) {
  const int units = task.layer->units;
  for (int first = 0; first < task.points; first += span) {
    const int last = least(first + span, task.points);
    for (int j = 0; j < units; j += kRows) {
      sums.start_strip(j);
      for (int p = first; p < last; p += kBlock) {
        Block z;
        sums.form(z, j, p);
        finish.finish(z, j, p);
      }
    }
  }
}

// With 16 registers, tanh's constants would push the sums out of theirs, so it gets a pass of its
// own.
[[maybe_unused]] void apply_tanh(float* rows, int width, int points) {
  for (int j = 0; j < width; ++j, rows += kTileStride) {
    for (int p = 0; p < points; p += kBlock) {
      Floats values[2] = {load(rows + p), load(rows + p + kLanes)};
      Tanh::apply(values);
      store(rows + p, values[0]);
      store(rows + p + kLanes, values[1]);
    }
  }
}

template <class Finish>
void run_dense(const ForwardTask& task, const float* inputs, const Finish finish) {
  const int fan_in = task.layer->fan_in;
  const int span = fan_in <= 16 ? kTilePoints : fan_in <= 192 ? 32 : 64;
  run_layer(task, span, DenseSums{*task.layer, inputs}, finish);
}

NVWF_INLINE Floats where_bit(const Word* bits, int unit, int p, Floats value) {
  const Words word = load(bits + unit / 32 * kTileStride + p);
  return (word & (1U << (unit % 32))) != 0 ? value : Floats{};
}

void expand_inputs(const ForwardTask& task) {
  for (int i = 0; i < task.layer->fan_in; ++i) {
    for (int p = 0; p < task.points; p += kLanes) {
      store(task.expanded + i * kTileStride + p, i < task.layer->bit_inputs
                                                     ? where_bit(task.input.bits, i, p, splat(1.0F))
                                                     : load(task.input.rows + i * kTileStride + p));
    }
  }
}

void forward_step(const ForwardTask& task, const StoreBits& finish) {
  if (task.layer->bit_inputs == 0) {
    run_dense(task, task.input.rows, finish);
    return;
  }
#if defined(NVWF_ISA_AVX512)
  if (task.layer->tables != nullptr) {
    run_layer(task, kTilePoints, TableSums{*task.layer, task.input}, finish);
    return;
  }
#endif
  expand_inputs(task);
  run_dense(task, task.expanded, finish);
}

void forward_qstep(const ForwardTask& task, [[maybe_unused]] bool popcount,
                   const StoreBits& finish) {
#if defined(NVWF_ISA_AVX512)
  if (popcount) {
    run_layer(task, kTilePoints, SignSums<true>(task), finish);
    return;
  }
#endif
  run_layer(task, kTilePoints, SignSums<false>(task), finish);
}

}  // namespace

int point_multiple(Kind kind, Arithmetic arithmetic) {
  // A word of bytes takes four vectors of points.
  const bool bytes =
      kind == Kind::kRelu ? arithmetic.lookup : kind != Kind::kTanh && arithmetic.mixed;
  return bytes ? 2 * kBlock : kBlock;
}

void forward_layer(const ForwardTask& task, Arithmetic arithmetic) {
  const int width = task.layer->width;
  switch (task.layer->kind) {
    case Kind::kTanh:
      if constexpr (kRows >= 8) {
        run_dense(task, task.input.rows, StoreValues<Tanh>{task.output.rows, width});
      } else {
        run_dense(task, task.input.rows, StoreValues<Identity>{task.output.rows, width});
        apply_tanh(task.output.rows, width, task.points);
      }
      break;
    case Kind::kRelu:
      run_dense(task, task.input.rows, StoreValues<Relu>{task.output.rows, width});
      break;
    case Kind::kStep:
      forward_step(task, {task.output, width, task.keep_sums});
      break;
    case Kind::kQStep:
      forward_qstep(task, arithmetic.popcount, {task.output, width, task.keep_sums});
      break;
  }
}

void forward_output(const Layer& last, const float* weights, Activations outputs, int points,
                    float* v) {
  const int bits = last.kind == Kind::kStep || last.kind == Kind::kQStep ? last.width : 0;
  for (int p = 0; p < points; p += kBlock) {
    // Four chains a vector are quicker than one, and round less.
    Floats sums[4][2] = {};
    const auto add_real = [&](Floats(&sum)[2], int j) {
      const float* row = outputs.rows + j * kTileStride + p;
      sum[0] = mul_add(splat(weights[j]), load(row), sum[0]);
      sum[1] = mul_add(splat(weights[j]), load(row + kLanes), sum[1]);
    };
    for (int first = 0; first < bits; first += 32) {
      const Word* word = outputs.bits + first / 32 * kTileStride + p;
      Words words[2] = {load(word), load(word + kLanes)};
      // The bits beyond the last unit are clear.
      for (int j = first; j < least(first + 32, bits); j += 4, words[0] >>= 4, words[1] >>= 4) {
        NVWF_UNROLL
        for (int i = 0; i < 8; ++i) {
          Floats& sum = sums[i / 2][i % 2];
          sum = (words[i % 2] & (1U << (i / 2))) != 0 ? sum + weights[j + i / 2] : sum;
        }
      }
    }
    int j = bits;
    for (; j + 4 <= last.units; j += 4) {
      NVWF_UNROLL
      for (int i = 0; i < 4; ++i) {
        add_real(sums[i], j + i);
      }
    }
    for (; j < last.units; ++j) {
      add_real(sums[0], j);
    }
    NVWF_UNROLL
    for (int half = 0; half < 2; ++half) {
      store(v + p + half * kLanes, (sums[0][half] + sums[1][half]) +
                                       (sums[2][half] + sums[3][half]) + weights[last.units]);
    }
  }
}

}  // namespace nvwf::cpu::NVWF_ISA
