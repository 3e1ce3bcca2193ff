// What the network kernels see of a layer and of a tile of points, and the kernels themselves.
//
// A tile's matrices have one row a unit and one column a point, so that a vector holds the same
// unit at neighbouring points. Kernels work on whole vectors and whole strips of rows: matrices and
// weights are followed by padding that they may read, and whose results they discard.
#pragma once

#include <cstddef>
#include <cstdint>

#include "cpu/isa.hpp"
#include "shared/adam.hpp"
#include "shared/network_shape.hpp"

namespace nvwf::cpu {

constexpr int kTilePoints = 256;

// The distance between rows. It is no power of two, so that a column spreads over the cache's sets.
constexpr int kTileStride = kTilePoints + 32;

// A multiple of every path's strip of rows and block of columns.
constexpr int kPadding = 32;

// Step's tables hold the 16 sums of every four weights.
constexpr int kTableBits = 4;
constexpr int kTableSize = 1 << kTableBits;

// The instructions that kernels may use.
struct Arithmetic {
  bool mixed;  // 16-bit and 8-bit products in the backward pass
  bool vnni;
  bool popcount;
  bool lookup;  // mixed, with the instructions of kernels/lookup.hpp
};

// Consecutive words of bit inputs, at most a vector's lanes, in which every set bit comes before
// every clear one. See cpu/sorted_units.hpp.
struct Run {
  int first;
  int words;
};
constexpr int kMostRuns = 24;

// A hidden layer. Its first `bit_inputs` inputs are Heaviside units, and the others are real.
struct Layer {
  Kind kind;
  int width;
  int units;
  int fan_in;
  int bit_inputs;
  float scale;           // of QStep's signs; otherwise one
  const float* weights;  // [units][fan_in]; QStep's forward pass does not read them
  const float* biases;

  // QStep: a row's signs for the bit inputs, and after `bit_words` those for the real inputs.
  std::uint32_t* signs;
  int bit_words;  // even
  int sign_words;

  // QStep, if its bit inputs come in runs: for each word of `signs`, the set bits before it in its
  // run.
  const Run* runs;
  int run_count;
  std::uint32_t* signs_before;

  // Step, or null: [strip of rows][group of bit inputs][row][kTableSize].
  float* tables;

  // For the backward pass, or null: the weights as panels of columns, each column's unit, and what
  // its sums start from.
  std::uint32_t* panels;
  float* panel_units;
  std::uint32_t* panel_offsets;

  // QStep's panels then hold index words, and the last ReLU layer has none.
  bool propagates_by_lookup;
};

// One layer's outputs over a tile.
struct Activations {
  // Tanh and ReLU units hold their value, and the others z. The backward pass leaves the deltas.
  float* rows;
  // Step and QStep: H(z), 32 units to a word.
  std::uint32_t* bits;
};

struct ForwardTask {
  const Layer* layer;
  Activations input;
  Activations output;
  int points;       // a multiple of point_multiple()
  bool keep_sums;   // whether Heaviside units store z, which only the backward pass reads
  float* expanded;  // scratch for the bit inputs: a row each for Step without tables, and one for
                    // every 16 for QStep
};

// Sized for the widest layer.
struct BackwardScratch {
  std::uint32_t* deltas;  // kPadding words a unit
  std::uint32_t* inputs;  // kTilePoints words an input
  float* input_units;
  std::uint32_t* partial_sums;  // 16 words a unit or point
};

struct BackwardTask {
  const Layer* layers;
  int depth;
  int lowest;  // the first layer that gets a gradient
  const float* output_weights;
  const Activations* tile;  // the inputs, then each hidden layer
  const float* adjoint;
  int n;
  int points;  // n, rounded up as for the forward pass
  float slope;
  std::uint64_t key;
  float* gradient;
  BackwardScratch scratch;
};

// Consecutive parameters that move at one rate.
struct AdamTask {
  float* parameters;
  float* gradient;  // cleared
  float* m;
  float* v;
  int count;
  bool latent;
};

// clang-format off
NVWF_PER_ISA(
  // What a tile's points are rounded up to.
  int point_multiple(Kind kind, Arithmetic arithmetic);
  void forward_layer(const ForwardTask& task, Arithmetic arithmetic);
  // v = weights . outputs + weights[last.units], for `points` points.
  void forward_output(const Layer& last, const float* weights, Activations outputs, int points,
                      float* v);
  // A float64 Tanh network at n points, with 2 * widest * kPadding doubles of scratch.
  void forward_doubles(const NetworkShape& shape, const double* parameters, const double* x,
                       std::size_t stride, int n, double* scratch, int widest, double* v);
  void backward_tile(const BackwardTask& task, Arithmetic arithmetic);
  // Fills the signs and tables of the kPadding rows, and the panels of the kPadding columns, that
  // start at `first`.
  void pack_layer(const Layer& layer, int first, Arithmetic arithmetic);
  // Adds `from` to `to`, and clears `from`.
  void move_gradient(float* from, float* to, int count);
  void adam(const AdamTask& task, const AdamStep& step))
// clang-format on

}  // namespace nvwf::cpu
