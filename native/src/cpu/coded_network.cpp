#include "cpu/coded_network.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "cpu/flush_denormals.hpp"
#include "cpu/sorted_units.hpp"

namespace nvwf::cpu {
namespace {

// In units of the surrogate's argument. The interpolation's error falls with the fourth power of a
// bin's width, and the surrogate derivative as exp(-reach).
constexpr float kMixedBin = 1.9F;
constexpr float kMixedReach = 8;
constexpr float kFullBin = 0.4F;
constexpr float kFullReach = 16;

constexpr int kMostMomentRows = 16384;

// An odd number of cache lines.
constexpr std::size_t kBatchStride = kBatchPoints + 16;

// One input of one axis costs a point about as much as this many bits do in matrix products.
int bits_per_moment(bool mixed_precision, Isa isa) {
  if (mixed_precision && isa == Isa::kAvx512) {
    return 16;
  }
  return mixed_precision && isa == Isa::kAvx2 ? 8 : 4;
}

// A smaller batch stays in the cache, but a larger one passes less often over a large histogram.
int batch_points(const Codes& codes) { return codes.bits > 512 ? kBatchPoints : kBatchPoints / 2; }

float sign_of(float weight) { return is_negative_weight(weight) ? -1 : 1; }

Codes describe(const NetworkShape& shape, bool mixed_precision) {
  Codes codes{};
  codes.inputs = shape.inputs;
  codes.bits = shape.widths[0];
  codes.fan_in = shape.fan_in(1);
  codes.width = shape.widths[1];
  codes.units = shape.units(1);
  codes.columns = (codes.units + kPadding - 1) / kPadding * kPadding;
  std::copy_n(shape.scales, 2, codes.scales);
  codes.fixed_first = shape.fixed_first;
  codes.rough = mixed_precision;
  return codes;
}

// Calls f(0), ..., f(count - 1), with each thread on a stretch of its own.
template <class F>
void share(Pool& pool, int count, const F& f) {
  const int tasks = std::min(count, pool.threads());
  pool.run(tasks, [&](int task) {
    const FlushDenormals mode;
    for (int i = task * count / tasks; i < (task + 1) * count / tasks; ++i) {
      f(i);
    }
  });
}

}  // namespace

bool CodedNetwork::suits(const NetworkShape& shape) {
  return shape.kind == Kind::kQStep && shape.depth == 2 && shape.inputs <= kMostCodedInputs;
}

CodedNetwork::CodedNetwork(const NetworkShape& shape, int shards, int capacity,
                           bool mixed_precision, Isa isa)
    : shape_(shape),
      isa_(isa),
      codes_(describe(shape, mixed_precision)),
      most_axes_(shape.fixed_first
                     ? kMostAxes
                     : std::min(kMostAxes, codes_.bits / (bits_per_moment(mixed_precision, isa) *
                                                          shape.inputs))),
      most_rows_(codes_.bits + kMostAxes + (shape.fixed_first ? 0 : kMostMomentRows)),
      batch_points_(batch_points(codes_)),
      thresholds_(codes_.bits + kThresholdRun),
      sorted_(codes_.bits),
      unsorted_(codes_.bits),
      affine_(std::size_t{1} * (shape.inputs + 1) * codes_.columns),
      output_weights_(codes_.columns),
      factors_(codes_.columns),
      table_(std::size_t{1} * (codes_.bits + kMostAxes) * codes_.columns / 2),
      parts_(part_size(most_rows_), shards, isa),
      shards_(shards) {
  for (Shard& shard : shards_) {
    shard.offsets = Buffer<int>(std::size_t{kMostAxes} * capacity);
    shard.batch_x = Buffer<float>(kBatchStride * shape.inputs);
    shard.batch_offsets = Buffer<int>(kBatchStride * most_axes_);
    shard.batch_adjoint = Buffer<float>(kBatchStride);
    if (!shape.fixed_first) {
      shard.deltas = Buffer<float>(kBatchStride * kPadding);
      shard.sorted = Buffer<SortedBatch>(most_axes_);
      shard.weights = Buffer<float>(kBatchStride * kNodes * most_axes_ * shape.inputs);
      shard.places = Buffer<int>(codes_.bits + kMostBins * kRoughPieces + 2);
    }
  }
  codes_.thresholds = thresholds_.data();
  codes_.sorted = sorted_.data();
  codes_.unsorted = unsorted_.data();
  codes_.affine = affine_.data();
  codes_.output_weights = output_weights_.data();
  codes_.factors = factors_.data();
  codes_.table = table_.data();
}

std::int64_t CodedNetwork::part_size(int rows) const {
  return codes_.head() + std::int64_t{rows} * codes_.columns;
}

bool CodedNetwork::pack(const float* parameters, float slope, Pool& pool) {
  codes_.slope = slope;
  if (!find_axes(parameters) || (!codes_.fixed_first && !place_bins())) {
    return false;
  }
  parts_.resize(part_size(codes_.part_rows));
  parameters_ = parameters;
  codes_.weights = parameters + shape_.weights_at(1);
  std::copy_n(parameters + shape_.weights_at(2), codes_.units, output_weights_.begin());
  codes_.output_bias = parameters[shape_.biases_at(2)];
  for (int j = 0; j < codes_.units; ++j) {
    factors_[j] = output_weights_[j] * (j < codes_.width ? slope : 1);
  }
  fold_linear_units(parameters);
  share(pool, codes_.columns / kPadding, [&](int band) {
    NVWF_DISPATCH(isa_, fill_code_table)(codes_, band * kPadding);
  });
  return true;
}

bool CodedNetwork::find_axes(const float* parameters) {
  const int inputs = codes_.inputs;
  const float* biases = parameters + shape_.biases_at(0);
  std::vector<std::tuple<int, float, int>> order(codes_.bits);  // direction, threshold, unit
  for (int unit = 0; unit < codes_.bits; ++unit) {
    const float* weights = parameters + unit * inputs;
    const bool opposite = is_negative_weight(weights[0]);
    int direction = 0;
    for (int k = 1; k < inputs; ++k) {
      direction |= (is_negative_weight(weights[k]) != opposite ? 1 : 0) << k;
    }
    // An opposite unit is still active at t = edge, and at no float beyond. Denormals count as 0.
    const float edge = biases[unit] / codes_.scales[0];
    const float beyond = edge == 0 ? std::numeric_limits<float>::min()
                                   : std::nextafter(edge, std::numeric_limits<float>::infinity());
    if (!std::isfinite(beyond) || !std::isfinite(edge)) {
      return false;
    }
    order[unit] = {direction, opposite ? beyond : -edge, unit};
  }
  std::sort(order.begin(), order.end());

  axes_.clear();
  for (int place = 0; place < codes_.bits; ++place) {
    const auto [direction, threshold, unit] = order[place];
    if (place == 0 || direction != std::get<0>(order[place - 1])) {
      Axis axis{};
      for (int k = 0; k < inputs; ++k) {
        axis.signs[k] = (direction >> k & 1) != 0 ? -1 : 1;
      }
      axis.first = place;
      axis.code_row = place + static_cast<int>(axes_.size());
      axes_.push_back(axis);
    }
    ++axes_.back().count;
    const int axis = static_cast<int>(axes_.size()) - 1;
    thresholds_[place] = threshold;
    unsorted_[unit] = {unit, axis, place + axis,
                       is_negative_weight(parameters[unit * inputs]) ? -1 : 1};
    sorted_[place] = unsorted_[unit];
  }
  codes_.axes = axes_.data();
  codes_.axis_count = static_cast<int>(axes_.size());
  codes_.part_rows = codes_.code_rows = codes_.bits + codes_.axis_count;
  return codes_.axis_count <= most_axes_;
}

bool CodedNetwork::place_bins() {
  const float unit = 1 / (codes_.slope * codes_.scales[0]);
  codes_.bin_width = unit * (codes_.rough ? kMixedBin : kFullBin);
  codes_.reach = unit * (codes_.rough ? kMixedReach : kFullReach);
  for (Axis& axis : axes_) {
    axis.bins_from = thresholds_[axis.first] - codes_.reach;
    const float last = thresholds_[axis.first + axis.count - 1] + codes_.reach;
    const float bins = std::ceil((last - axis.bins_from) / codes_.bin_width);
    if (!(bins >= 1 && bins <= kMostBins)) {
      return false;
    }
    axis.bins = static_cast<int>(bins);
    axis.moment_row = codes_.part_rows;
    codes_.part_rows += axis.bins * codes_.inputs * kNodes;
  }
  return codes_.part_rows <= most_rows_;
}

// The first layer's linear units are affine in the inputs, and so is their share of each sum.
void CodedNetwork::fold_linear_units(const float* parameters) {
  const int inputs = codes_.inputs;
  std::fill(affine_.begin(), affine_.end(), 0.0F);
  std::copy_n(parameters + shape_.biases_at(1), codes_.units, affine_.begin());
  for (int i = codes_.bits; i < codes_.fan_in; ++i) {
    for (int k = 0; k <= inputs; ++k) {
      const float coefficient = k == 0 ? parameters[shape_.biases_at(0) + i]
                                       : codes_.scales[0] * sign_of(parameters[i * inputs + k - 1]);
      for (int j = 0; j < codes_.units; ++j) {
        affine_[k * codes_.columns + j] +=
            codes_.scales[1] * coefficient * sign_of(codes_.weights[j * codes_.fan_in + i]);
      }
    }
  }
}

void CodedNetwork::forward(int shard, const float* x, std::size_t stride, int n, float* v) {
  Shard& own = shards_.at(shard);
  own.points = {x, stride, n, own.offsets.data()};
  for (int first = 0; first < n; first += kTilePoints) {
    const CodedPoints tile = {x + first, stride, std::min(kTilePoints, n - first),
                              own.offsets.data() + first * codes_.axis_count};
    NVWF_DISPATCH(isa_, forward_codes)(codes_, tile, v + first);
  }
}

void CodedNetwork::backward(int shard, const float* adjoint, GradientPart into) {
  Shard& own = shards_.at(shard);
  if (own.into.shard != into.shard || own.into.index != into.index) {
    finish(shard);
    own.into = into;
  }
  const CodedPoints& points = own.points;
  const int axes = codes_.axis_count;
  for (int first = 0; first < points.n;) {
    const int count = std::min(points.n - first, batch_points_ - own.waiting);
    for (int k = 0; k < codes_.inputs; ++k) {
      std::copy_n(points.x + k * points.stride + first, count,
                  own.batch_x.data() + k * kBatchStride + own.waiting);
    }
    std::copy_n(points.offsets + first * axes, count * axes,
                own.batch_offsets.data() + own.waiting * axes);
    std::copy_n(adjoint + first, count, own.batch_adjoint.data() + own.waiting);
    first += count;
    own.waiting += count;
    if (own.waiting == batch_points_) {
      finish(shard);
    }
  }
}

void CodedNetwork::finish(int shard) {
  Shard& own = shards_.at(shard);
  if (own.waiting == 0) {
    return;
  }
  const FlushDenormals mode;
  const CodedPoints batch = {own.batch_x.data(), kBatchStride, std::exchange(own.waiting, 0),
                             own.batch_offsets.data()};
  const BatchScratch scratch = {own.deltas.data(), own.sorted.data(), own.weights.data(),
                                own.places.data()};
  const auto kernel = NVWF_DISPATCH(isa_, backward_codes);
  kernel(codes_, batch, own.batch_adjoint.data(), scratch, parts_.open(own.into));
}

void CodedNetwork::fold(int shard) {
  finish(shard);
  parts_.fold(shard);
}

void CodedNetwork::move_gradient(float* gradient, Pool& pool) {
  for (int shard = 0; shard < static_cast<int>(shards_.size()); ++shard) {
    finish(shard);
  }
  if (!parts_.is_open()) {
    return;
  }
  const int bands = codes_.columns / kPadding;
  const std::int64_t size = part_size(codes_.part_rows);
  share(pool, bands, [&](int band) {
    const std::int64_t first = size / kPadding * band / bands * kPadding;
    parts_.sum(first, static_cast<int>(size / kPadding * (band + 1) / bands * kPadding - first));
  });
  parts_.close();
  float* total = parts_.total();

  std::vector<std::pair<int, int>> strips;
  for (const Axis& axis : axes_) {
    for (int done = 0; !codes_.fixed_first && done < axis.count; done += kPadding) {
      strips.emplace_back(axis.first + done, std::min(kPadding, axis.count - done));
    }
  }
  share(pool, static_cast<int>(strips.size()), [&](int s) {
    const auto kernel = NVWF_DISPATCH(isa_, add_threshold_gradient);
    kernel(codes_, total, strips[s].first, strips[s].second, gradient);
  });
  share(pool, bands, [&](int band) {
    const auto kernel = NVWF_DISPATCH(isa_, add_histogram_gradient);
    kernel(codes_, total, band * kPadding, gradient + shape_.weights_at(1));
  });
  const FlushDenormals mode;
  add_head_gradient(total, gradient);
  std::fill_n(total, codes_.head(), 0.0F);
}

// The gradients of the output, of the second layer's biases, and of all that touches a linear unit
// of the first layer.
void CodedNetwork::add_head_gradient(const float* head, float* gradient) const {
  const int inputs = codes_.inputs;
  float* weights = gradient + shape_.weights_at(1);
  float* biases = gradient + shape_.biases_at(1);
  float* outputs = gradient + shape_.weights_at(2);
  for (int j = 0; j < codes_.units; ++j) {
    biases[j] += factors_[j] * head[j];
    outputs[j] += head[(inputs + 1) * codes_.columns + j];
  }
  outputs[codes_.units] += head[(inputs + 2) * codes_.columns];
  for (int i = codes_.bits; i < codes_.fan_in; ++i) {
    for (int k = 0; k <= inputs; ++k) {
      const std::int64_t at = k == 0 ? shape_.biases_at(0) + i : i * inputs + k - 1;
      const float coefficient =
          k == 0 ? parameters_[at] : codes_.scales[0] * sign_of(parameters_[at]);
      float sum = 0;
      for (int j = 0; j < codes_.units; ++j) {
        const float moment = codes_.scales[1] * factors_[j] * head[k * codes_.columns + j];
        weights[j * codes_.fan_in + i] += coefficient * moment;
        sum += sign_of(codes_.weights[j * codes_.fan_in + i]) * moment;
      }
      if (!codes_.fixed_first) {
        gradient[at] += k == 0 ? sum : codes_.scales[0] * sum;
      }
    }
  }
}

}  // namespace nvwf::cpu
