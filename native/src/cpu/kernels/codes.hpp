// What the kernels of cpu/codes.hpp share.
#pragma once

#include "cpu/codes.hpp"
#include "cpu/kernels/product.hpp"

namespace nvwf::cpu::NVWF_ISA {

// Chebyshev's nodes, in a bin from 0 to 1.
constexpr float kNodeAt[kNodes] = {0.03806023F, 0.30865828F, 0.69134172F, 0.96193977F};

// The table's block that holds `column`.
NVWF_INLINE Word* table_block(const Codes& codes, int column) {
  return codes.table + static_cast<std::ptrdiff_t>(column / kBlock) * codes.code_rows * kLanes;
}

// The same for the histogram and the moments in a gradient's part.
template <class T>
NVWF_INLINE T* part_block(const Codes& codes, T* part, int column) {
  return part + codes.head() + static_cast<std::ptrdiff_t>(column) * codes.part_rows;
}

// 2^16 times the first or second half of a row of the table, or of a sum of its rows.
NVWF_INLINE Floats scaled_half(Shorts row, int half) {
  return to_floats(half == 0 ? bits_as<Words>(row) << 16 : bits_as<Words>(row) & 0xffff0000U);
}

// Where the points lie along an axis.
inline void project(const Codes& codes, const Axis& axis, const CodedPoints points, float* t) {
  __builtin_memcpy(t, points.x, points.n * sizeof(float));
  for (int k = 1; k < codes.inputs; ++k) {
    const float* x = points.x + k * points.stride;
    const float sign = axis.signs[k];
    for (int p = 0; p < points.n; ++p) {
      t[p] += sign * x[p];
    }
  }
}

// Whether to ask for a point's rows in the next block. A small table stays in the cache anyway.
NVWF_INLINE bool prefetches(const Codes& codes, int column) {
  return column + kBlock < codes.columns && codes.code_rows * codes.columns > (1 << 17);
}

template <int Halves>
NVWF_INLINE void add_row(float* to, const Floats (&values)[Halves]) {
  NVWF_UNROLL
  for (int half = 0; half < Halves; ++half) {
    store(to + half * kLanes, load(to + half * kLanes) + values[half]);
  }
}

}  // namespace nvwf::cpu::NVWF_ISA
