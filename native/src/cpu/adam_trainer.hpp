// Adam on the CPU.
#pragma once

#include <array>
#include <memory>
#include <vector>

#include "cpu/chunks.hpp"
#include "cpu/network.hpp"
#include "cpu/pool.hpp"
#include "cpu/rows.hpp"
#include "host/problem.hpp"
#include "host/ranks.hpp"
#include "host/trainer.hpp"

namespace nvwf::cpu {

class AdamTrainer final : public Trainer {
 public:
  AdamTrainer(const Problem& problem, const NetworkShape& shape, int threads, bool mixed_precision,
              Ranks& ranks, Isa isa);

  std::int64_t parameters() const override { return parameters_; }
  void load(const float* parameters, const float* moments) override;
  void store(float* parameters, float* moments) override;
  void step(std::uint64_t step, const AdamStep& adam, float slope) override;
  TrainerReading read() override;

 private:
  struct TileRows {
    int kind;  // an index into Shard::rows
    RowRange range;
  };

  // One thread's worth of a step: a fixed share of the rows, and room to work on one tile. Each
  // chunk has its own loss and part of the gradient, so any thread gets the same bits from it.
  struct alignas(64) Shard {
    std::vector<TileRows> tiles;
    Chunks chunks;
    std::array<double, kGradientParts> losses{};

    std::vector<Rows> rows;   // one for each class that has any
    std::vector<int> active;  // the tile's points at which the network runs
    std::vector<float> inputs;
    std::vector<float> values;
    std::vector<double> squares;  // of the points' lengths, for a radial input
    double network_seconds = 0;
    double total_seconds = 0;
  };

  void share_rows();
  void run_shard(int index, std::uint64_t step);
  double run_tile(int index, Rows& rows, GradientPart into);

  const Problem& problem_;
  Ranks& ranks_;
  std::int64_t parameters_;
  Pool pool_;
  std::vector<Shard> shards_;
  std::size_t stride_ = 0;
  std::unique_ptr<Network> network_;
  std::vector<double> frames_;
  std::int64_t unread_steps_ = 0;
  double update_seconds_ = 0;
  double frame_seconds_ = 0;
};

}  // namespace nvwf::cpu
