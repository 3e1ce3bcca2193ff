// The product of two matrices of bits on AVX2, which has no population count.
//
// A vector holds one byte of the inputs of 16 points, with the low nibbles in its first half and
// the high ones in its second. A byte of signs picks a table of the bits that it shares with each
// nibble, so a byte permutation and an addition do the work of 128 multiply-adds.
#pragma once

#include "cpu/kernels/product.hpp"
#include "cpu/layer.hpp"

#if defined(NVWF_ISA_AVX2)
namespace nvwf::cpu::NVWF_ISA {

struct SharedBitTables {
  constexpr SharedBitTables() {
    for (unsigned signs = 0; signs < 256; ++signs) {
      for (unsigned nibble = 0; nibble < 16; ++nibble) {
        counts[signs][nibble] = __builtin_popcount(signs & nibble);
        counts[signs][16 + nibble] = __builtin_popcount(signs >> 4U & nibble);
      }
    }
  }

  alignas(kVectorBytes) std::uint8_t counts[256][kVectorBytes] = {};
};

class NibbleProduct {
 public:
  // A layer whose inputs come in runs needs no product.
  explicit NibbleProduct(const ForwardTask& task)
      : signs_(task.layer->signs),
        row_words_(task.layer->sign_words),
        bytes_(task.layer->run_count > 0 ? 0 : groups_of(8, task.layer->bit_inputs)),
        points_(bytes_ > 0 ? task.points : 0),
        nibbles_(task.expanded) {
    float* to = task.expanded;
    for (int p = 0; p < points_; p += kPoints) {
      for (int k = 0; k < bytes_; ++k, to += 2 * kLanes) {
        const Word* words = task.input.bits + k / 4 * kTileStride + p;
        store(to, split(words, k % 4));
        store(to + kLanes, split(words + kBlock, k % 4));
      }
    }
  }

  // Counts for all points at once.
  __attribute__((noinline)) void start_strip(int j) {
    for (int p = 0; p < points_; p += kPoints) {
      count_block<false>(j, p, 0);
      for (int first = kRun; first < bytes_; first += kRun) {
        count_block<true>(j, p, first);
      }
    }
  }

  NVWF_INLINE void count(Words (&shared)[kRows][2], int /*j*/, int p) const {
    NVWF_UNROLL
    for (int i = 0; i < 2 * kRows; ++i) {
      const auto counts = load_as<__m128i>(counts_[i / 2] + p + i % 2 * kLanes);
      shared[i / 2][i % 2] = bits_as<Words>(_mm256_cvtepu16_epi32(counts));
    }
  }

 private:
  using Bytes = std::uint8_t __attribute__((vector_size(kVectorBytes)));

  static constexpr int kPoints = 2 * kBlock;
  static constexpr int kRun = 255 / 4;  // of bytes, whose counts then still fit in one
  static constexpr SharedBitTables kTables{};

  // The nibbles of one byte of 16 words.
  static NVWF_INLINE Floats split(const Word* words, int byte) {
    const auto nibbles = [&](int shift) {
      return _mm256_packus_epi32(bits_as<__m256i>(load(words) >> shift & 15U),
                                 bits_as<__m256i>(load(words + kLanes) >> shift & 15U));
    };
    const __m256i mixed = _mm256_packus_epi16(nibbles(8 * byte), nibbles(8 * byte + 4));
    return bits_as<Floats>(
        _mm256_permutevar8x32_epi32(mixed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7)));
  }

  template <bool Adds>
  NVWF_INLINE void count_block(int j, int p, int first) {
    const float* nibbles = nibbles_ + (p / kPoints * bytes_ + first) * 2 * kLanes;
    const auto* row = reinterpret_cast<const std::uint8_t*>(signs_ + j * row_words_) + first;
    Bytes sums[kRows][2] = {};
    for (int k = least(kRun, bytes_ - first); k > 0; --k, ++row, nibbles += 2 * kLanes) {
      const __m256i indices[2] = {in_register(load_as<__m256i>(nibbles)),
                                  in_register(load_as<__m256i>(nibbles + kLanes))};
      NVWF_UNROLL
      for (int r = 0; r < kRows; ++r) {
        const auto table = load_as<__m256i>(kTables.counts[row[4 * r * row_words_]]);
        sums[r][0] =
            in_register(sums[r][0] + bits_as<Bytes>(_mm256_shuffle_epi8(table, indices[0])));
        sums[r][1] =
            in_register(sums[r][1] + bits_as<Bytes>(_mm256_shuffle_epi8(table, indices[1])));
      }
    }
    NVWF_UNROLL
    for (int i = 0; i < 2 * kRows; ++i) {
      const auto both = bits_as<__m256i>(sums[i / 2][i % 2]);
      const auto total = bits_as<Shorts>(_mm256_cvtepu8_epi16(_mm256_castsi256_si128(both))) +
                         bits_as<Shorts>(_mm256_cvtepu8_epi16(_mm256_extracti128_si256(both, 1)));
      std::uint16_t* to = counts_[i / 2] + p + i % 2 * kBlock;
      store(to, Adds ? total + load_as<Shorts>(to) : total);
    }
  }

  const Word* signs_;
  std::ptrdiff_t row_words_;
  int bytes_;
  int points_;
  const float* nibbles_;
  alignas(kVectorBytes) std::uint16_t counts_[kRows][kTilePoints];
};

}  // namespace nvwf::cpu::NVWF_ISA
#endif
