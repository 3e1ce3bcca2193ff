// What the kernels see of a QStep network that is trained by its codes, and those kernels.
// cpu/coded_network.hpp explains the method.
//
// Here lanes are units of the second layer. A matrix over those units is cut into blocks of two
// vectors, and lies as [block][row][unit of the block].
#pragma once

#include <cstddef>
#include <cstdint>

#include "cpu/isa.hpp"
#include "cpu/layer.hpp"

namespace nvwf::cpu {

constexpr int kMostCodedInputs = 8;
constexpr int kMostAxes = 16;
constexpr int kMostBins = 1024;  // of an axis

// The nodes of a bin, through which the surrogate derivative is interpolated.
constexpr int kNodes = 4;

// At mixed precision a bin has this many pieces, in each of which a quadratic stands for the cubic.
constexpr int kRoughPieces = 3;

// The backward pass takes up to this many points at once, so that many share a code.
constexpr int kBatchPoints = 8192;

// A point is compared with this many neighbouring thresholds at once. As many numbers must be
// readable after the last threshold.
constexpr int kThresholdRun = 16;

// The units of the first layer whose weights are `signs`, or their opposites. A point lies at
// t = signs . x along the axis, and its code is the number of thresholds that are at most t.
struct Axis {
  float signs[kMostCodedInputs];  // the first is +1
  int first;                      // of its thresholds
  int count;
  int code_row;  // that of code 0, in the table and the histogram

  // The moments of input k in bin b are the kNodes rows from moment_row + (k * bins + b) * kNodes.
  // Input 0 follows from t and the others, so its rows hold the moments of 1.
  float bins_from;
  int bins;
  int moment_row;
};

// Where a unit of the first layer stands among the thresholds.
struct Threshold {
  int unit;
  int axis;
  int row;     // that of the last code before the threshold
  int active;  // +1 if the unit is active beyond the threshold, and -1 if before it
};

struct Codes {
  // The head of a gradient's part: the sums of delta times 1 and each input, then the gradient of
  // the output weights, each a row of `columns`, and then that of the output's bias.
  [[nodiscard]] __attribute__((always_inline)) int head() const {
    return (inputs + 2) * columns + kPadding;
  }

  int inputs;
  int bits;     // Heaviside units of the first layer
  int fan_in;   // of the second layer
  int width;    // its Heaviside units
  int units;    // and all its units
  int columns;  // `units`, padded
  float scales[2];
  float slope;
  bool fixed_first;  // if so, there are no moments
  bool rough;        // whether the surrogate derivative may be RoughHeaviside's
  float bin_width;   // along an axis
  float reach;       // from a threshold, beyond which that derivative counts as zero

  const Axis* axes;
  int axis_count;
  const float* thresholds;      // axis after axis, each rising
  const Threshold* sorted;      // in the same order
  const Threshold* unsorted;    // in the order of the units
  const float* weights;         // of the second layer, [units][fan_in]
  const float* affine;          // what its sums get from biases and linear units, by 1 and input
  const float* output_weights;  // padded with zeros
  float output_bias;
  const float* factors;  // of each unit's deltas, which a gradient's part leaves out

  // For each code of an axis, the sum of the signs of its active units. A block's row is one
  // vector, with its first half's sums in the low 16 bits of the words and its second's in the
  // high.
  std::uint32_t* table;
  int code_rows;
  int part_rows;  // of a gradient's part, after its head: the histogram, then the moments
};

struct CodedPoints {
  const float* x;
  std::size_t stride;
  int n;
  int* offsets;  // [point][axis]: where its codes' rows lie in a block of the table
};

// Points of a batch that share a code and a piece of a bin, on one axis.
struct Cell {
  int end;    // the place after their last
  int piece;  // or the number of pieces, for points beyond the reach of every threshold
  int row;    // of the histogram
};

// A batch in the order of one axis.
struct SortedBatch {
  int points[kBatchPoints];      // where their deltas lie
  Cell cells[kBatchPoints + 1];  // that are not empty, and then one of piece -1
};

// What the backward pass needs for a batch, unless the first layer is fixed.
struct BatchScratch {
  float* deltas;        // [point][unit of a block]
  SortedBatch* sorted;  // [axis]
  float* weights;       // [axis][input][place][power]
  int* places;          // one for each code and each piece of an axis
};

// clang-format off
NVWF_PER_ISA(
  // For up to kTilePoints points. Sets their offsets.
  void forward_codes(const Codes& codes, const CodedPoints& tile, float* v);
  // For up to kBatchPoints points.
  void backward_codes(const Codes& codes, const CodedPoints& batch, const float* adjoint,
                      const BatchScratch& scratch, float* part);
  // Fills the table's kPadding columns that start at `first`.
  void fill_code_table(const Codes& codes, int first);
  // Adds to the first layer's gradient, for up to kPadding sorted units of one axis.
  void add_threshold_gradient(const Codes& codes, const float* part, int first, int count,
                              float* gradient);
  // Adds to the gradient of the second layer's weights for its bit inputs, for the kPadding units
  // that start at `first`, and clears their histogram and moments.
  void add_histogram_gradient(const Codes& codes, float* part, int first, float* gradient))
// clang-format on

}  // namespace nvwf::cpu
