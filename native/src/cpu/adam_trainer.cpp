#include "cpu/adam_trainer.hpp"

#include <algorithm>
#include <chrono>
#include <stdexcept>
#include <utility>

#include "shared/rows_loss.hpp"

namespace nvwf::cpu {
namespace {

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Lists the points at which the network must run. Returns their number, and in `leading` whether
// they are simply the tile's first ones.
int list_active(const RowSpec& spec, const Tile& tile, int* active, bool* leading) {
  if (tile.kind == RowClass::kInterior && spec.formulation != Formulation::kFlux) {
    *leading = true;
    return spec.reacts ? tile.points() : tile.size(kOperator);
  }
  *leading = false;
  int count = 0;
  for (int p = 0; p < tile.points(); ++p) {
    active[count] = p;
    count += needs_value(spec, tile, p) ? 1 : 0;
  }
  return count;
}

// Calls f(place among the active points, place in the tile).
template <class F>
void for_active(int count, const int* active, bool leading, const F& f) {
  if (leading) {
    for (int k = 0; k < count; ++k) {
      f(k, k);
    }
  } else {
    for (int k = 0; k < count; ++k) {
      f(k, active[k]);
    }
  }
}

}  // namespace

AdamTrainer::AdamTrainer(const Problem& problem, const NetworkShape& shape, int threads,
                         bool mixed_precision, Ranks& ranks, Isa isa)
    : problem_(problem), ranks_(ranks), parameters_(shape.parameters()), pool_(threads) {
  const RowSpec& spec = problem.spec();
  if (shape.inputs != spec.inputs() || problem.outputs(Slot::kFeatures) > 0) {
    throw std::invalid_argument("the network does not fit the problem");
  }
  // A shard with only a few points would spend longer on its gradient than on them.
  constexpr std::int64_t kLeastPoints = 128;
  const RowShape interior = row_shape(spec, RowClass::kInterior);
  const std::int64_t own = spec.rows[0] / ranks.size();
  shards_ = std::vector<Shard>(
      std::clamp<std::int64_t>(std::min(own, own * interior.points() / kLeastPoints), 1, threads));

  // In very many dimensions, a whole tile's coordinates would not stay in the cache.
  constexpr int kTileCoordinates = 1 << 17;
  constexpr int kLeastTile = 64;
  const int cached = std::max(kLeastTile, kTileCoordinates / spec.dimension);
  int capacity = 1;
  for (int c = 0; c < kRowClasses; ++c) {
    const auto kind = static_cast<RowClass>(c);
    const RowShape row = row_shape(spec, kind);
    const int running = row.points() - (spec.reacts ? 0 : row.count[kMass]);
    const int rows = std::min(
        {spec.rows[c], preferred_groups(shape, running), Rows::rows_for(spec, kind, cached)});
    capacity = std::max(capacity, rows * running);
    for (Shard& shard : shards_) {
      if (rows > 0) {
        shard.rows.emplace_back(problem, kind, rows);
        shard.active.resize(std::max<std::size_t>(shard.active.size(), rows * row.points() + 1));
      }
    }
  }
  stride_ = 16 * (static_cast<std::size_t>(capacity + 15) / 16 | 1U);
  for (Shard& shard : shards_) {
    shard.inputs.resize(stride_ * shape.inputs);
    shard.values.resize(stride_);
    shard.squares.resize(spec.radial_scale > 0 ? stride_ : 0);
  }
  NetworkShape trained = shape;
  trained.fixed_first = spec.mixtures > 0;
  network_ =
      make_network(trained, static_cast<int>(shards_.size()), capacity, mixed_precision, isa);
  share_rows();
}

void AdamTrainer::share_rows() {
  // Beyond this, a further part of the gradient costs more in memory traffic than it saves.
  constexpr std::int64_t kMostChunkedParameters = std::int64_t{1} << 19U;
  const int shards = static_cast<int>(shards_.size());
  const bool chunked = shards > 1 && parameters_ <= kMostChunkedParameters;
  for (int index = 0; index < shards; ++index) {
    Shard& shard = shards_[index];
    for (int kind = 0; kind < static_cast<int>(shard.rows.size()); ++kind) {
      const Rows& rows = shard.rows[kind];
      const RowRange own = RowRange{0, problem_.spec().rows[static_cast<int>(rows.tile().kind)]}
                               .share(ranks_.rank(), ranks_.size())
                               .share(index, shards);
      for (int begin = own.begin; begin < own.end; begin += rows.capacity()) {
        shard.tiles.push_back({kind, {begin, std::min(own.end, begin + rows.capacity())}});
      }
    }
    shard.chunks.cut(static_cast<int>(shard.tiles.size()), chunked ? kGradientParts : 1);
  }
}

void AdamTrainer::load(const float* parameters, const float* moments) {
  network_->load(parameters, pool_);
  if (moments != nullptr) {
    std::copy_n(moments, 2 * parameters_, network_->moments());
  }
}

void AdamTrainer::store(float* parameters, float* moments) {
  network_->store(parameters);
  if (moments != nullptr) {
    std::copy_n(network_->moments(), 2 * parameters_, moments);
  }
}

void AdamTrainer::step(std::uint64_t step, const AdamStep& adam, float slope) {
  const double start = now();
  draw_frames(problem_.spec(), step, frames_);
  frame_seconds_ += now() - start;
  network_->set_slope(slope, pool_);
  for (Shard& shard : shards_) {
    shard.chunks.offer();
  }
  pool_.run(static_cast<int>(shards_.size()), [&](int index) { run_shard(index, step); });
  if (ranks_.size() > 1) {
    ranks_.sum(network_->gradient(pool_), parameters_);
  }
  const double summed = now();
  network_->update(adam, pool_);
  update_seconds_ += now() - summed;
  ++unread_steps_;
}

void AdamTrainer::run_shard(int index, std::uint64_t step) {
  const double start = now();
  Shard& shard = shards_[index];
  const auto run_chunk = [&](int chunk, GradientPart into) {
    Shard& owner = shards_[into.shard];
    for (int t = owner.chunks.begin(chunk); t < owner.chunks.end(chunk); ++t) {
      Rows& rows = shard.rows[owner.tiles[t].kind];
      rows.build(step, frames_.data(), owner.tiles[t].range);
      owner.losses[chunk] += run_tile(index, rows, into);
    }
    const double built = now();
    network_->finish(index);
    shard.network_seconds += now() - built;
  };
  while (const std::optional<int> chunk = shard.chunks.claim_front()) {
    run_chunk(*chunk, {index, std::min(*chunk, 1)});
    if (*chunk > 0) {
      network_->fold(index);
    }
  }
  const int shards = static_cast<int>(shards_.size());
  for (int other = (index + 1) % shards; other != index; other = (other + 1) % shards) {
    while (const std::optional<int> chunk = shards_[other].chunks.claim_back()) {
      run_chunk(*chunk, {other, *chunk});
    }
  }
  shard.total_seconds += now() - start;
}

double AdamTrainer::run_tile(int index, Rows& rows, GradientPart into) {
  const RowSpec& spec = problem_.spec();
  const Tile tile = rows.tile();
  Shard& shard = shards_[index];
  const int* active = shard.active.data();
  float* values = shard.values.data();
  bool leading = false;
  const int count = list_active(spec, tile, shard.active.data(), &leading);

  for (int i = 0; i < spec.inputs(); ++i) {
    float* input = shard.inputs.data() + i * stride_;
    // network_input, in forms that vectorise
    if (spec.mixtures > 0) {
      std::fill_n(input, count, 0.0F);
      for (int axis = 0; axis < spec.dimension; ++axis) {
        const double* x = &tile.x(axis, 0);
        const double scale = mixing_sign(i, axis) * spec.input_scales[axis];
        for_active(count, active, leading,
                   [=](int k, int p) { input[k] += static_cast<float>(x[p] * scale); });
      }
    } else if (i < spec.dimension) {
      const double* x = &tile.x(i, 0);
      const double scale = spec.input_scales[i];
      for_active(count, active, leading,
                 [=](int k, int p) { input[k] = static_cast<float>(x[p] * scale); });
    } else if (i < spec.dimension + spec.regions) {
      for_active(count, active, leading, [&](int k, int p) {
        input[k] = static_cast<float>(network_input(spec, tile, i, p));
      });
    } else {
      double* squares = shard.squares.data();
      std::fill_n(squares, count, 0.0);
      for (int axis = 0; axis < spec.dimension; ++axis) {
        const double* x = &tile.x(axis, 0);
        for_active(count, active, leading, [=](int k, int p) { squares[k] += x[p] * x[p]; });
      }
      std::transform(squares, squares + count, input,
                     [&](double square) { return static_cast<float>(spec.radial_input(square)); });
    }
  }
  const double start = now();
  if (count > 0) {
    network_->forward(index, shard.inputs.data(), stride_, count, values);
  }
  shard.network_seconds += now() - start;

  double* u = rows.values();
  if (!leading) {
    std::fill_n(u, tile.points(), 0.0);
  }
  for_active(count, active, leading, [&](int k, int p) { u[p] = tile.factor[p] * values[k]; });
  const double loss = rows.close();
  for_active(count, active, leading,
             [&](int k, int p) { values[k] = static_cast<float>(tile.adjoint[p]); });

  const double closed = now();
  if (count > 0) {
    network_->backward(index, values, row_random(spec, tile, 0).child(kSections + 1).bits(), into);
  }
  shard.network_seconds += now() - closed;
  return loss;
}

TrainerReading AdamTrainer::read() {
  TrainerReading reading = {0, update_seconds_, frame_seconds_};
  const auto shards = static_cast<double>(shards_.size());
  for (Shard& shard : shards_) {
    for (const double loss : std::exchange(shard.losses, {})) {
      reading.loss += loss / static_cast<double>(std::max<std::int64_t>(unread_steps_, 1));
    }
    reading.network_seconds += shard.network_seconds / shards;
    reading.row_seconds += (shard.total_seconds - shard.network_seconds) / shards;
  }
  unread_steps_ = 0;
  ranks_.sum(&reading.loss, 1);
  return reading;
}

}  // namespace nvwf::cpu
