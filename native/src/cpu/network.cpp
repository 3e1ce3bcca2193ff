#include "cpu/network.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>
#include <vector>

#include "cpu/buffer.hpp"
#include "cpu/coded_network.hpp"
#include "cpu/flush_denormals.hpp"
#include "cpu/layer.hpp"
#include "cpu/packed_network.hpp"

namespace nvwf::cpu {
namespace {

// The parameters of one piece of an update: few enough to stay in cache from the sum to Adam.
constexpr std::int64_t kPieceSize = 4096;

// On a cache line of its own, since each is written by another thread.
struct alignas(64) Shard {
  std::vector<LayerTile> tiles;  // made when first needed
  int n = 0;                     // points that await a backward pass

  Buffer<std::uint32_t> packed_deltas;
  Buffer<std::uint32_t> packed_inputs;
  Buffer<float> input_units;
  Buffer<std::uint32_t> partial_sums;
};

struct Piece {
  std::int64_t first;
  int count;
  bool latent;
};

std::vector<Piece> split_parameters(const NetworkShape& shape) {
  std::vector<Piece> pieces;
  const auto add = [&](std::int64_t first, std::int64_t end, bool latent) {
    for (; first < end; first += kPieceSize) {
      pieces.push_back({first, static_cast<int>(std::min(kPieceSize, end - first)), latent});
    }
  };
  std::int64_t done = 0;
  for (int l = 0; shape.kind == Kind::kQStep && l < shape.depth; ++l) {
    add(done, shape.weights_at(l), false);
    done = shape.biases_at(l);
    add(shape.weights_at(l), done, true);
  }
  add(done, shape.parameters(), false);
  return pieces;
}

class TiledNetwork final : public Network {
 public:
  TiledNetwork(const NetworkShape& shape, int shards, int capacity, Use use, Isa isa,
               Extensions extensions)
      : shape_(shape),
        count_(shape.parameters()),
        capacity_(capacity),
        isa_(isa),
        packed_(shape, use, isa, extensions),
        pieces_(split_parameters(shape)),
        parameters_(padded_parameters(shape)),
        moments_(2 * count_),
        gradients_(count_, shards, isa),
        shards_(shards) {
    const std::size_t widest = padded_width(shape);
    for (Shard& shard : shards_) {
      shard.packed_deltas = Buffer<std::uint32_t>(widest * kPadding);
      shard.packed_inputs = Buffer<std::uint32_t>(widest * kTilePoints);
      shard.partial_sums = Buffer<std::uint32_t>(16 * (widest + kTilePoints));
      shard.input_units = Buffer<float>(widest);
    }
    if (CodedNetwork::suits(shape)) {
      codes_ =
          std::make_unique<CodedNetwork>(shape, shards, capacity, use == Use::kMixedTraining, isa);
    }
    Pool caller(1);
    pack(caller);
  }

  void load(const float* parameters, Pool& pool) override {
    decode_gradient(pool);
    std::copy_n(parameters, count_, parameters_.data());
    pack(pool);
  }

  void set_slope(float slope, Pool& pool) override {
    if (std::exchange(slope_, slope) != slope && codes_) {
      decode_gradient(pool);
      pack(pool);
    }
  }

  [[nodiscard]] bool is_coded() const override { return coded_; }

  void store(float* parameters) const override {
    std::copy_n(parameters_.data(), count_, parameters);
  }

  float* moments() override { return moments_.data(); }

  void forward(int shard, const float* x, std::size_t stride, int n, float* v) override {
    if (n < 0 || n > capacity_) {
      throw std::invalid_argument("more points than the network's capacity");
    }
    const FlushDenormals mode;
    Shard& own = shards_.at(shard);
    own.n = n;
    if (coded_) {
      codes_->forward(shard, x, stride, n, v);
      return;
    }
    for (int first = 0; first < n; first += kTilePoints) {
      const std::size_t index = first / kTilePoints;
      if (index == own.tiles.size()) {
        own.tiles.push_back(packed_.make_tile());
      }
      const LayerTile& tile = own.tiles[index];
      const int count = std::min(kTilePoints, n - first);
      for (int i = 0; i < shape_.inputs; ++i) {
        std::copy_n(x + i * stride + first, count, tile.input(i));
      }
      packed_.forward(tile, count);
      std::copy_n(tile.values, count, v + first);
    }
  }

  void backward(int shard, const float* adjoint, std::uint64_t key, GradientPart into) override {
    const FlushDenormals mode;
    Shard& own = shards_.at(shard);
    if (own.n == 0) {
      throw std::logic_error("a backward pass needs a forward pass of its own");
    }
    if (coded_) {
      codes_->backward(shard, adjoint, into);
      own.n = 0;
      return;
    }
    BackwardTask task{};
    task.layers = packed_.layers().data();
    task.depth = shape_.depth;
    task.lowest = shape_.fixed_first ? 1 : 0;
    task.output_weights = packed_.output_weights();
    task.slope = slope_;
    task.key = key;
    task.gradient = gradients_.open(into);
    task.scratch = {own.packed_deltas.data(), own.packed_inputs.data(), own.input_units.data(),
                    own.partial_sums.data()};
    // The last tile is the likeliest to be in cache.
    for (int index = (own.n - 1) / kTilePoints; index >= 0; --index) {
      task.tile = own.tiles[index].layers.data();
      task.adjoint = adjoint + index * kTilePoints;
      task.n = std::min(kTilePoints, own.n - index * kTilePoints);
      task.points = packed_.padded_points(task.n);

      NVWF_DISPATCH(isa_, backward_tile)(task, packed_.arithmetic());
    }
    own.n = 0;
  }

  void finish(int shard) override {
    if (coded_) {
      codes_->finish(shard);
    }
  }

  void fold(int shard) override {
    if (coded_) {
      codes_->fold(shard);
    } else {
      gradients_.fold(shard);
    }
  }

  float* gradient(Pool& pool) override {
    sum_gradients(pool, [](const Piece& /*piece*/) {});
    return gradients_.total();
  }

  void update(const AdamStep& step, Pool& pool) override {
    sum_gradients(pool, [&](const Piece& piece) {
      float* m = moments_.data() + piece.first;
      const AdamTask task = {parameters_.data() + piece.first,
                             gradients_.total() + piece.first,
                             m,
                             m + count_,
                             piece.count,
                             piece.latent};
      NVWF_DISPATCH(isa_, adam)(task, step);
    });
    pack(pool);
  }

 private:
  void pack(Pool& pool) {
    coded_ = codes_ && codes_->pack(parameters_.data(), slope_, pool);
    if (!coded_) {
      packed_.pack(parameters_.data(), pool);
    }
  }

  void decode_gradient(Pool& pool) {
    if (coded_) {
      codes_->move_gradient(gradients_.total(), pool);
    }
  }

  // Sums the gradients, and hands each finished piece to `then`.
  template <class Then>
  void sum_gradients(Pool& pool, const Then& then) {
    decode_gradient(pool);
    const std::size_t pieces = pieces_.size();
    const int tasks =
        static_cast<int>(std::clamp<std::int64_t>(count_ / kPieceSize, 1, pool.threads()));
    pool.run(tasks, [&](int task) {
      const FlushDenormals mode;
      for (std::size_t i = task * pieces / tasks; i < (task + 1) * pieces / tasks; ++i) {
        gradients_.sum(pieces_[i].first, pieces_[i].count);
        then(pieces_[i]);
      }
    });
    gradients_.close();
  }

  NetworkShape shape_;
  std::int64_t count_;
  int capacity_;
  Isa isa_;
  float slope_ = 1;
  PackedNetwork packed_;
  std::unique_ptr<CodedNetwork> codes_;  // if the shape suits them
  bool coded_ = false;
  std::vector<Piece> pieces_;
  Buffer<float> parameters_;
  Buffer<float> moments_;
  Gradients gradients_;
  std::vector<Shard> shards_;
};

}  // namespace

std::unique_ptr<Network> make_network(const NetworkShape& shape, int shards, int capacity,
                                      bool mixed_precision, Isa isa, Extensions extensions) {
  if (shards < 1 || capacity < 1) {
    throw std::invalid_argument("a network needs at least one shard and room for one point");
  }
  const Use use = mixed_precision ? Use::kMixedTraining : Use::kFullTraining;
  return std::make_unique<TiledNetwork>(shape, shards, capacity, use, isa, extensions);
}

int preferred_tile(const NetworkShape& /*shape*/) { return kTilePoints; }

int preferred_groups(const NetworkShape& shape, int points) {
  // Costs in points: a tile's fixed work, and the misses once a second tile shares the cache.
  constexpr int kPerTile = 24;
  constexpr int kPerSecondTile = 16;
  constexpr int kMultiple = 64;
  int best = 1;
  double least_cost = std::numeric_limits<double>::infinity();
  for (int groups = 1; points > 0 && groups * points <= 2 * preferred_tile(shape); ++groups) {
    const int n = groups * points;
    const int cost = (n + kMultiple - 1) / kMultiple * kMultiple + kPerTile +
                     (n > kTilePoints ? kPerTile + kPerSecondTile : 0);
    if (static_cast<double>(cost) / n < least_cost) {
      least_cost = static_cast<double>(cost) / n;
      best = groups;
    }
  }
  return best;
}

}  // namespace nvwf::cpu
