#include "cpu/packed_network.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "cpu/flush_denormals.hpp"

namespace nvwf::cpu {
namespace {

// Tables take four times the room of their weights, so huge layers do without.
constexpr std::size_t kMostTabledWeights = std::size_t{5} << 20U;

// Below this, handing the work to other threads takes longer than doing it.
constexpr std::int64_t kLeastSharedParameters = 8192;

int round_up(int n, int multiple) { return (n + multiple - 1) / multiple * multiple; }

bool has_bits(Kind kind) { return kind == Kind::kStep || kind == Kind::kQStep; }

Arithmetic choose_arithmetic(Use use, Isa isa, Extensions wanted) {
  const std::vector<Isa> isas = available_isas();
  if (std::find(isas.begin(), isas.end(), isa) == isas.end()) {
    throw std::invalid_argument("this CPU cannot run the chosen path");
  }
  const Extensions present = available_extensions();
  Arithmetic arithmetic{};
  arithmetic.mixed = use == Use::kMixedTraining && (isa == Isa::kAvx2 || isa == Isa::kAvx512);
  arithmetic.vnni = isa == Isa::kAvx512 && wanted.vnni && present.vnni;
  arithmetic.popcount = isa == Isa::kAvx512 && wanted.popcount && present.popcount;
  arithmetic.lookup = arithmetic.mixed && arithmetic.vnni && wanted.vbmi && present.vbmi;
  return arithmetic;
}

}  // namespace

int padded_width(const NetworkShape& shape) {
  int widest = 0;
  for (int l = 0; l <= shape.depth; ++l) {
    widest = std::max(widest, shape.fan_in(l));
  }
  return round_up(widest, kPadding);
}

std::size_t padded_parameters(const NetworkShape& shape) {
  return shape.parameters() + 8 * padded_width(shape) + kPadding;
}

PackedNetwork::PackedNetwork(const NetworkShape& shape, Use use, Isa isa, Extensions extensions,
                             std::vector<Run> runs)
    : shape_(shape),
      use_(use),
      isa_(isa),
      runs_(std::move(runs)),
      arithmetic_(choose_arithmetic(use, isa, extensions)),
      point_multiple_(NVWF_DISPATCH(isa, point_multiple)(shape.kind, arithmetic_)),
      output_weights_(new_floats(shape.fan_in(shape.depth) + kPadding)) {
  for (int l = 0; l < shape.depth; ++l) {
    add_layer(l);
  }
}

float* PackedNetwork::new_floats(std::size_t count) { return floats_.emplace_back(count).data(); }

std::uint32_t* PackedNetwork::new_words(std::size_t count) {
  return words_.emplace_back(count).data();
}

void PackedNetwork::add_layer(int l) {
  Layer layer{};
  layer.kind = shape_.kind;
  layer.width = shape_.widths[l];
  layer.units = shape_.units(l);
  layer.fan_in = shape_.fan_in(l);
  layer.bit_inputs = has_bits(layer.kind) && l > 0 ? shape_.widths[l - 1] : 0;
  layer.scale = layer.kind == Kind::kQStep ? shape_.scales[l] : 1;
  const std::size_t rows = round_up(layer.units, kPadding);
  const std::size_t columns = round_up(layer.fan_in, kPadding);
  layer.biases = biases_.emplace_back(new_floats(rows));
  if (layer.kind == Kind::kQStep) {
    layer.bit_words = round_up(layer.bit_inputs, 64) / 32;
    layer.sign_words = layer.bit_words + round_up(layer.fan_in - layer.bit_inputs, 32) / 32;
    layer.signs = new_words(rows * layer.sign_words + kPadding);
    if (l == 1 && !runs_.empty()) {
      layer.runs = runs_.data();
      layer.run_count = static_cast<int>(runs_.size());
      layer.signs_before = new_words(rows * layer.sign_words + kPadding);
    }
  }
  if (layer.kind == Kind::kStep && isa_ == Isa::kAvx512 && rows * columns <= kMostTabledWeights) {
    layer.tables =
        new_floats(rows * round_up(layer.bit_inputs, kTableBits) / kTableBits * kTableSize);
  }
  const bool last_relu = layer.kind == Kind::kRelu && l == shape_.depth - 1;
  layer.propagates_by_lookup =
      arithmetic_.lookup && l > 0 && (layer.kind == Kind::kQStep || last_relu);
  if (use_ != Use::kInference && l > 0 && !(layer.propagates_by_lookup && last_relu)) {
    layer.panels = new_words(columns * rows / (arithmetic_.mixed ? 2 : 1));
    layer.panel_units = new_floats(columns);
    layer.panel_offsets = new_words(columns);
  }
  if (layer.signs != nullptr || layer.tables != nullptr || layer.panels != nullptr) {
    for (int first = 0; first < std::max(layer.units, layer.fan_in); first += kPadding) {
      bands_.push_back({l, first});
    }
  }
  layers_.push_back(layer);
}

void PackedNetwork::pack(const float* parameters, Pool& pool) {
  for (int l = 0; l < shape_.depth; ++l) {
    layers_[l].weights = parameters + shape_.weights_at(l);
    std::copy_n(parameters + shape_.biases_at(l), layers_[l].units, biases_[l]);
  }
  std::copy_n(parameters + shape_.weights_at(shape_.depth), layers_.back().units + 1,
              output_weights_);
  const int bands = static_cast<int>(bands_.size());
  const int tasks = shape_.parameters() < kLeastSharedParameters ? 1 : pool.threads();
  pool.run(tasks, [&](int task) {
    const FlushDenormals mode;
    for (int band = task; band < bands; band += tasks) {
      NVWF_DISPATCH(isa_, pack_layer)(layers_[bands_[band].layer], bands_[band].first, arithmetic_);
    }
  });
  if (use_ == Use::kInference && shape_.kind == Kind::kQStep) {
    for (Layer& layer : layers_) {
      layer.weights = nullptr;
    }
  }
}

LayerTile PackedNetwork::make_tile() const {
  // Training keeps every layer. Inference, and the bits, go back and forth between two matrices.
  const int widest = padded_width(shape_);
  std::vector<int> first_rows = {0};
  int rows = shape_.inputs;
  for (int l = 0; l < shape_.depth; ++l) {
    const bool reused = use_ == Use::kInference && l >= 2;
    first_rows.push_back(reused ? first_rows[l - 1] : rows);
    if (!reused) {
      rows += use_ == Use::kInference ? widest : round_up(shape_.units(l), kPadding);
    }
  }
  const bool expands = std::any_of(layers_.begin(), layers_.end(), [](const Layer& layer) {
    return layer.kind == Kind::kStep && layer.bit_inputs > 0 && layer.tables == nullptr;
  });
  const int expanded = expands ? widest : shape_.kind == Kind::kQStep ? widest / 16 : 0;
  const std::size_t bit_rows = has_bits(shape_.kind) ? round_up(widest, 64) / 32 : 0;
  LayerTile tile;
  tile.floats = Buffer<float>(std::size_t{kTileStride} * (rows + 1 + expanded));
  tile.words = Buffer<std::uint32_t>(2 * bit_rows * kTileStride);
  for (std::size_t l = 0; l < first_rows.size(); ++l) {
    tile.layers.push_back({tile.floats.data() + first_rows[l] * kTileStride,
                           tile.words.data() + l % 2 * bit_rows * kTileStride});
  }
  tile.values = tile.floats.data() + rows * kTileStride;
  tile.expanded = tile.values + kTileStride;
  return tile;
}

int PackedNetwork::padded_points(int n) const { return round_up(n, point_multiple_); }

void PackedNetwork::forward(const LayerTile& tile, int n) const {
  const int points = padded_points(n);
  for (int i = 0; i < shape_.inputs; ++i) {
    std::fill(tile.input(i) + n, tile.input(i) + points, 0.0F);
  }
  for (int l = 0; l < shape_.depth; ++l) {
    const ForwardTask task = {&layers_[l], tile.layers[l],          tile.layers[l + 1],
                              points,      use_ != Use::kInference, tile.expanded};
    NVWF_DISPATCH(isa_, forward_layer)(task, arithmetic_);
  }
  const auto output = NVWF_DISPATCH(isa_, forward_output);
  output(layers_.back(), output_weights_, tile.layers.back(), points, tile.values);
}

}  // namespace nvwf::cpu
