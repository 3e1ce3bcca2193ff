// A network in training: points to values, adjoints to gradients, and Adam.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "cpu/gradients.hpp"
#include "cpu/isa.hpp"
#include "cpu/pool.hpp"
#include "shared/adam.hpp"
#include "shared/network_shape.hpp"

namespace nvwf::cpu {

// A shard holds one tile's activations, and has a gradient. Different shards may run `forward`,
// `backward`, `finish` and `fold` at the same time; every other call needs the network to itself.
// Results depend on which part of the gradient got which tiles in which order, and not on who ran
// them.
class Network {
 public:
  Network() = default;
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  Network(Network&&) = delete;
  Network& operator=(Network&&) = delete;
  virtual ~Network() = default;

  virtual void load(const float* parameters, Pool& pool) = 0;
  virtual void store(float* parameters) const = 0;

  // Adam's m and then v, each in the parameters' order. They start at zero.
  virtual float* moments() = 0;

  // In `backward`, Heaviside's derivative is that of sigmoid(slope * z). The slope starts at 1.
  virtual void set_slope(float slope, Pool& pool) = 0;

  // Whether passes now go by codes (cpu/coded_network.hpp) in place of matrix products.
  [[nodiscard]] virtual bool is_coded() const = 0;

  // Evaluates one tile of n <= capacity points. Input i of point p is x[i * stride + p].
  virtual void forward(int shard, const float* x, std::size_t stride, int n, float* v) = 0;

  // Adds the sum of adjoint[p] * dv[p]/dparameters over the shard's last `forward`, whose x must
  // still be valid, and uses that tile up. The derivative of sign is 1. `key` seeds the dithering
  // of mixed precision.
  virtual void backward(int shard, const float* adjoint, std::uint64_t key, GradientPart into) = 0;

  // Does now whatever the shard's backward passes have put off. It is otherwise done when needed,
  // but then by one thread for all shards.
  virtual void finish(int shard) = 0;

  // As Gradients::fold.
  virtual void fold(int shard) = 0;

  // Sums the shards' gradients in order. The caller may change the result before `update`.
  virtual float* gradient(Pool& pool) = 0;

  // One step of Adam on the summed gradient, which is then cleared.
  virtual void update(const AdamStep& step, Pool& pool) = 0;
};

// `mixed_precision` allows 16-bit and 8-bit products in the backward pass.
std::unique_ptr<Network> make_network(const NetworkShape& shape, int shards, int capacity,
                                      bool mixed_precision, Isa isa,
                                      Extensions extensions = available_extensions());

// The number of points a tile at which this network runs fastest.
int preferred_tile(const NetworkShape& shape);

// How many groups of `points` points to give each call, so that little is lost to padding.
int preferred_groups(const NetworkShape& shape, int points);

}  // namespace nvwf::cpu
