// Trains a QStep network of two layers and few inputs in O(width) a point.
//
// With weights of +-1, the first layer's units lie on a few axes, and those of one axis are a
// thermometer code of where a point lies along it. So:
//
// - the second layer's sums are one row of a table for each axis, which prefix sums fill;
// - the gradient of its weights is a histogram of its deltas over the codes, and a prefix sum;
// - a threshold's gradient weighs those deltas by a smooth function of the place along its axis.
//   Cubics interpolate that function in short bins, so a few moments of each bin serve all units.
//
// Only the work of once a step is quadratic in the width.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "cpu/buffer.hpp"
#include "cpu/codes.hpp"
#include "cpu/gradients.hpp"
#include "cpu/pool.hpp"
#include "shared/network_shape.hpp"

namespace nvwf::cpu {

// Shards, and calls from several threads, are as in Network.
class CodedNetwork {
 public:
  static bool suits(const NetworkShape& shape);

  CodedNetwork(const NetworkShape& shape, int shards, int capacity, bool mixed_precision, Isa isa);

  // Follows `parameters`, a padded array. False if matrix products would be quicker, since there
  // are too many axes or bins; no pass may then follow.
  bool pack(const float* parameters, float slope, Pool& pool);

  void forward(int shard, const float* x, std::size_t stride, int n, float* v);
  // Points wait in their shard until it has a batch of them, or turns to another part.
  void backward(int shard, const float* adjoint, GradientPart into);
  void finish(int shard);
  void fold(int shard);

  // Adds what the backward passes found to `gradient`, and forgets it.
  void move_gradient(float* gradient, Pool& pool);

 private:
  struct alignas(64) Shard {
    CodedPoints points{};  // of the last forward pass
    Buffer<int> offsets;

    int waiting = 0;  // points in the batch
    GradientPart into{};
    Buffer<float> batch_x;
    Buffer<int> batch_offsets;
    Buffer<float> batch_adjoint;

    Buffer<float> deltas;
    Buffer<SortedBatch> sorted;
    Buffer<float> weights;
    Buffer<int> places;
  };

  bool find_axes(const float* parameters);
  bool place_bins();
  void fold_linear_units(const float* parameters);
  void add_head_gradient(const float* head, float* gradient) const;
  [[nodiscard]] std::int64_t part_size(int rows) const;

  NetworkShape shape_;
  Isa isa_;
  Codes codes_;
  int most_axes_;
  int most_rows_;
  int batch_points_;
  const float* parameters_ = nullptr;
  std::vector<Axis> axes_;
  std::vector<float> thresholds_;
  std::vector<Threshold> sorted_;
  std::vector<Threshold> unsorted_;
  std::vector<float> affine_;
  std::vector<float> output_weights_;
  std::vector<float> factors_;
  Buffer<std::uint32_t> table_;
  Gradients parts_;
  std::vector<Shard> shards_;
};

}  // namespace nvwf::cpu
