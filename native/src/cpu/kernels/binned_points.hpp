// From the deltas of a batch to the histogram and the moments of one axis.
#pragma once

#include "cpu/kernels/codes.hpp"

namespace nvwf::cpu::NVWF_ISA {

// Each node's Lagrange polynomial on each piece of a bin, in powers of the place from its middle.
template <int Pieces, int Powers>
struct NodePolynomials {
  constexpr NodePolynomials() {
    for (int piece = 0; piece < Pieces; ++piece) {
      for (int node = 0; node < kNodes; ++node) {
        double product[kNodes] = {1};
        for (int shift = 1; shift < kNodes; ++shift) {
          const double root = kNodeAt[(node + shift) % kNodes];
          for (int power = kNodes - 1; power >= 0; --power) {
            const double lower = power > 0 ? product[power - 1] : 0;
            product[power] = (product[power] * (piece + 0.5 - root * Pieces) + lower) /
                             ((kNodeAt[node] - root) * Pieces);
          }
        }
        // Between -1/2 and 1/2, the quadratic nearest to x^3 is 3 x / 16.
        product[1] += Powers < kNodes ? product[3] * 3 / 16 : 0;
        for (int power = 0; power < Powers; ++power) {
          terms[piece][node][power] = static_cast<float>(product[power]);
        }
      }
    }
  }

  float terms[Pieces][kNodes][Powers] = {};
};

// A batch's points by their cells on one axis, so that a code's sum and a bin's moments add up in
// registers. The moments are summed as `Powers` powers on each of a bin's `Pieces`.
template <int Pieces, int Powers>
class BinnedPoints {
 public:
  BinnedPoints(const Codes& codes, int axis, const CodedPoints& batch, const BatchScratch& scratch)
      : codes_(codes),
        index_(axis),
        axis_(codes.axes[axis]),
        batch_(batch),
        deltas_(scratch.deltas),
        sorted_(scratch.sorted[axis]),
        weights_(scratch.weights + axis * codes.inputs * kBatchPoints * kNodes),
        places_(scratch.places) {}

  // A counting sort. A point's weights are each input times the powers of its place in its piece.
  void sort() const {
    const CodedPoints batch = batch_;
    const int* offsets = batch.offsets + index_;
    const int axes = codes_.axis_count;
    float place[kBatchPoints];
    int key[kBatchPoints];
    project(codes_, axis_, batch, place);
    const float density = Pieces / codes_.bin_width;
    const auto pieces = static_cast<float>(axis_.bins * Pieces);
    // Pieces and codes both rise along the axis, so their sum tells its cells apart.
    for (int p = 0; p < batch.n; ++p) {
      const float at = (place[p] - axis_.bins_from) * density;
      place[p] = at >= 0 ? (at < pieces ? at : pieces) : -1;
      key[p] = static_cast<int>(place[p]) + 1 + offsets[p * axes] / kLanes - axis_.code_row;
    }
    const int keys = axis_.bins * Pieces + axis_.count + 2;
    __builtin_memset(places_, 0, keys * sizeof(int));
    for (int p = 0; p < batch.n; ++p) {
      ++places_[key[p]];
    }
    int cells = 0;
    for (int k = 0, count = 0; k < keys; ++k) {
      const int size = places_[k];
      places_[k] = count;
      count += size;
      sorted_.cells[cells].end = count;
      cells += size > 0 ? 1 : 0;
    }
    for (int p = 0, inputs = codes_.inputs; p < batch.n; ++p) {
      const int s = places_[key[p]]++;
      sorted_.points[s] = p * kBlock;
      const float at = place[p] - static_cast<float>(static_cast<int>(place[p])) - 0.5F;
      const Quad basis = {1, at, at * at, Powers > 3 ? at * at * at : 0};
      store(weights_ + s * kNodes, basis);
      for (int k = 1; k < inputs; ++k) {
        store(weights_ + (k * kBatchPoints + s) * kNodes, basis * batch.x[k * batch.stride + p]);
      }
    }
    for (Cell* cell = sorted_.cells; cell < sorted_.cells + cells; ++cell) {
      const int p = sorted_.points[cell->end - 1] / kBlock;
      cell->piece = place[p] < 0 ? axis_.bins * Pieces : static_cast<int>(place[p]);
      cell->row = offsets[p * axes] / kLanes;
    }
    sorted_.cells[cells].piece = -1;
  }

  // Adds a block's deltas to its histogram and moments.
  template <int Halves>
  __attribute__((noinline)) void add_to(float* part, int column) const {
    constexpr int kTogether = Halves * Powers * 2 <= 3 * kRows ? 2 : 1;
    float* block = part_block(codes_, part, column);
    const int ahead = prefetches(codes_, column) ? codes_.part_rows * kBlock : 0;
    int begin = 0;
    for (const Cell* cell = sorted_.cells; cell->piece >= 0; begin = cell[-1].end) {
      if (cell->piece == axis_.bins * Pieces) {
        add_unreached<Halves>(*cell++, begin, block, part + column);
        continue;
      }
      const Cell* first = cell;
      int k = kTogether;
      if (codes_.inputs % kTogether == 0) {
        cell = add_piece<kTogether, true, Halves>(0, first, begin, block, ahead);
      } else {
        k = 1;
        cell = add_piece<1, true, Halves>(0, first, begin, block, ahead);
      }
      for (; k < codes_.inputs; k += kTogether) {
        add_piece<kTogether, false, Halves>(k, cell - 1, begin, block, 0);
      }
    }
  }

 private:
  using Quad = float __attribute__((vector_size(kNodes * sizeof(float))));

  static constexpr NodePolynomials<Pieces, Powers> kPolynomials{};

  // Such points have no moments, from which the head could get its sums.
  template <int Halves>
  void add_unreached(const Cell cell, int s, float* block, float* head) const {
    for (; s < cell.end; ++s) {
      const int p = sorted_.points[s] / kBlock;
      for (int lane = 0; lane < Halves * kLanes; lane += kLanes) {
        const Floats delta = load(deltas_ + p * kBlock + lane);
        add_row<1>(block + cell.row * kBlock + lane, {delta});
        for (int k = 0; index_ == 0 && k <= codes_.inputs; ++k) {
          const float x = k == 0 ? 1 : batch_.x[(k - 1) * batch_.stride + p];
          add_row<1>(head + k * codes_.columns + lane, {x * delta});
        }
      }
    }
  }

  // Adds the moments of `Inputs` inputs from `first` on, from place s to the end of a cell's piece.
  // With `Histogram` it adds to that too, and without it `cell` must be the piece's last. Returns
  // the next piece's first cell.
  template <int Inputs, bool Histogram, int Halves>
  NVWF_INLINE const Cell* add_piece(int first, const Cell* cell, int s, float* block,
                                    int ahead) const {
    constexpr int kSums = Inputs * Powers;
    const float* weights = weights_ + (first * kBatchPoints + s) * kNodes;
    const float* deltas = deltas_;
    const int* point = sorted_.points + s;
    const int piece = cell->piece;
    Floats sums[kSums][Halves] = {};
    do {
      Floats of_code[Halves] = {};
      const int* end = sorted_.points + cell->end;
      do {
        Floats delta[Halves];
        NVWF_UNROLL
        for (int half = 0; half < Halves; ++half) {
          delta[half] = in_register(load(deltas + *point + half * kLanes));
          of_code[half] += delta[half];
        }
        NVWF_UNROLL
        for (int r = Histogram ? 1 : 0; r < kSums; ++r) {
          const Floats weight = splat(weights[r / Powers * kBatchPoints * kNodes + r % Powers]);
          NVWF_UNROLL
          for (int half = 0; half < Halves; ++half) {
            sums[r][half] = mul_add(weight, delta[half], sums[r][half]);
          }
        }
        weights += kNodes;
      } while (++point < end);
      if (Histogram) {
        add_row(block + cell->row * kBlock, of_code);
        for (int i = 0; ahead > 0 && i < Halves * kLanes; i += 16) {
          __builtin_prefetch(block + cell->row * kBlock + ahead + i, 1, 2);
        }
        NVWF_UNROLL
        for (int half = 0; half < Halves; ++half) {
          sums[0][half] += of_code[half];
        }
      }
    } while ((++cell)->piece == piece && Histogram);
    const auto& terms = kPolynomials.terms[piece % Pieces];
    NVWF_UNROLL
    for (int k = 0; k < Inputs; ++k) {
      float* rows =
          block +
          (axis_.moment_row + ((first + k) * axis_.bins + piece / Pieces) * kNodes) * kBlock;
      NVWF_UNROLL
      for (int i = 0; i < kNodes * Halves; ++i) {
        float* to = rows + i / Halves * kBlock + i % Halves * kLanes;
        Floats moment = load(to);
        NVWF_UNROLL
        for (int power = 0; power < Powers; ++power) {
          moment = mul_add(splat(terms[i / Halves][power]), sums[k * Powers + power][i % Halves],
                           moment);
        }
        store(to, moment);
      }
    }
    return cell;
  }

  const Codes& codes_;
  int index_;
  Axis axis_;
  CodedPoints batch_;
  const float* deltas_;
  SortedBatch& sorted_;
  float* weights_;
  int* places_;
};

}  // namespace nvwf::cpu::NVWF_ISA
