// The vector types of the path being compiled, and the few operations that need intrinsics.
// Arithmetic, comparisons and `?:` are the compiler's own vector extensions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#if defined(NVWF_ISA_AVX2) || defined(NVWF_ISA_AVX512)
// GCC 12 warns of the placeholder values in its own AVX-512 intrinsics.
#pragma GCC diagnostic push
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#pragma GCC diagnostic ignored "-Wuninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#elif defined(NVWF_ISA_NEON)
#include <arm_neon.h>
#endif

#define NVWF_INLINE inline __attribute__((always_inline))
#define NVWF_UNROLL _Pragma("GCC unroll 32")

namespace nvwf::cpu::NVWF_ISA {

#if defined(NVWF_ISA_AVX512)
constexpr int kVectorBytes = 64;
#elif defined(NVWF_ISA_AVX2)
constexpr int kVectorBytes = 32;
#else
constexpr int kVectorBytes = 16;
#endif

using Word = std::uint32_t;
using Floats = float __attribute__((vector_size(kVectorBytes)));
using Doubles = double __attribute__((vector_size(kVectorBytes)));
using Words = Word __attribute__((vector_size(kVectorBytes)));
using Ints = std::int32_t __attribute__((vector_size(kVectorBytes)));
using Shorts = std::uint16_t __attribute__((vector_size(kVectorBytes)));
using Longs = std::uint64_t __attribute__((vector_size(kVectorBytes)));

constexpr int kLanes = kVectorBytes / 4;
constexpr int kDoubleLanes = kVectorBytes / 8;

template <class V>
using Lane = std::decay_t<decltype(std::declval<V>()[0])>;

template <class To, class From>
NVWF_INLINE To bits_as(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  __builtin_memcpy(&to, &from, sizeof(To));
  return to;
}

template <class V>
NVWF_INLINE V load_as(const void* from) {
  V v;
  __builtin_memcpy(&v, from, sizeof(V));
  return v;
}

NVWF_INLINE Floats load(const float* from) { return load_as<Floats>(from); }
NVWF_INLINE Doubles load(const double* from) { return load_as<Doubles>(from); }
NVWF_INLINE Words load(const Word* from) { return load_as<Words>(from); }

template <class V>
NVWF_INLINE void store(Lane<V>* to, V v) {
  using Unaligned __attribute__((aligned(sizeof(Lane<V>)))) = V;
  *reinterpret_cast<Unaligned*>(to) = v;
}

// Keeps the compiler from leaving v in memory.
template <class V>
NVWF_INLINE V in_register(V v) {
#if defined(NVWF_ISA_AVX2) || defined(NVWF_ISA_AVX512)
  asm("" : "+v"(v));
#endif
  return v;
}

// Subtracting zero changes no value, not even -0, so only the broadcast is left.
NVWF_INLINE Floats splat(float x) { return x - Floats{}; }
NVWF_INLINE Doubles splat(double x) { return x - Doubles{}; }
NVWF_INLINE Words splat(Word x) { return x - Words{}; }

NVWF_INLINE Floats to_floats(Words v) { return __builtin_convertvector(bits_as<Ints>(v), Floats); }
NVWF_INLINE Floats magnitude(Floats v) { return bits_as<Floats>(bits_as<Words>(v) & 0x7fffffffU); }

// mul_add(a, b, c) is a * b + c. at_least(v, low) and at_most(v, high) keep a NaN in v.
#if defined(NVWF_ISA_AVX512)
NVWF_INLINE Floats mul_add(Floats a, Floats b, Floats c) { return _mm512_fmadd_ps(a, b, c); }
NVWF_INLINE Doubles mul_add(Doubles a, Doubles b, Doubles c) { return _mm512_fmadd_pd(a, b, c); }
NVWF_INLINE Floats at_least(Floats v, Floats low) { return _mm512_max_ps(low, v); }
NVWF_INLINE Floats at_most(Floats v, Floats high) { return _mm512_min_ps(high, v); }
NVWF_INLINE Floats square_root(Floats v) { return _mm512_sqrt_ps(v); }
#elif defined(NVWF_ISA_AVX2)
NVWF_INLINE Floats mul_add(Floats a, Floats b, Floats c) { return _mm256_fmadd_ps(a, b, c); }
NVWF_INLINE Doubles mul_add(Doubles a, Doubles b, Doubles c) { return _mm256_fmadd_pd(a, b, c); }
NVWF_INLINE Floats at_least(Floats v, Floats low) { return _mm256_max_ps(low, v); }
NVWF_INLINE Floats at_most(Floats v, Floats high) { return _mm256_min_ps(high, v); }
NVWF_INLINE Floats square_root(Floats v) { return _mm256_sqrt_ps(v); }
#elif defined(NVWF_ISA_NEON)
NVWF_INLINE Floats mul_add(Floats a, Floats b, Floats c) { return vfmaq_f32(c, a, b); }
NVWF_INLINE Doubles mul_add(Doubles a, Doubles b, Doubles c) { return vfmaq_f64(c, a, b); }
NVWF_INLINE Floats square_root(Floats v) { return vsqrtq_f32(v); }
#else
NVWF_INLINE Floats mul_add(Floats a, Floats b, Floats c) { return a * b + c; }
NVWF_INLINE Doubles mul_add(Doubles a, Doubles b, Doubles c) { return a * b + c; }
NVWF_INLINE Floats square_root(Floats v) {
  return Floats{__builtin_sqrtf(v[0]), __builtin_sqrtf(v[1]), __builtin_sqrtf(v[2]),
                __builtin_sqrtf(v[3])};
}
#endif

template <class V>
NVWF_INLINE V at_least(V v, V low) {
  return v < low ? low : v;
}

template <class V>
NVWF_INLINE V at_most(V v, V high) {
  return v > high ? high : v;
}

// 1 / v to at least 11 bits.
NVWF_INLINE Floats rough_reciprocal(Floats v) {
#if defined(NVWF_ISA_AVX512)
  return _mm512_rcp14_ps(v);
#elif defined(NVWF_ISA_AVX2)
  return _mm256_rcp_ps(v);
#else
  return 1.0F / v;
#endif
}

// One bit a lane, set where the comparison that made `mask` held.
NVWF_INLINE Word lane_bits(Ints mask) {
#if defined(NVWF_ISA_AVX512)
  return _mm512_movepi32_mask(bits_as<__m512i>(mask));
#elif defined(NVWF_ISA_AVX2)
  return _mm256_movemask_ps(bits_as<__m256>(mask));
#else
  return (mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8);
#endif
}

}  // namespace nvwf::cpu::NVWF_ISA
