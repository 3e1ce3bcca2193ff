// A tile of rows in host memory, and the phases that fill it.
#pragma once

#include <cstdint>
#include <vector>

#include "cpu/buffer.hpp"
#include "host/problem.hpp"
#include "shared/rows.hpp"

namespace nvwf::cpu {

// Draws the frames that the tiles of one step share.
void draw_frames(const RowSpec& spec, std::uint64_t step, std::vector<double>& frames);

class Rows {
 public:
  // Room for up to `capacity` rows of one class.
  Rows(const Problem& problem, RowClass kind, int capacity);
  Rows(const Rows&) = delete;
  Rows& operator=(const Rows&) = delete;
  Rows(Rows&&) = default;
  Rows& operator=(Rows&&) = default;
  ~Rows() = default;

  // How many rows make about `points` points; at least one.
  static int rows_for(const RowSpec& spec, RowClass kind, int points);

  const Tile& tile() const { return tile_; }
  int capacity() const { return static_cast<int>(ids_.size()); }

  // Makes the given rows of a step: everything that does not depend on the network.
  void build(std::uint64_t step, const double* frames, RowRange rows);
  void build(std::uint64_t step, const double* frames, const int* ids, int count);

  // Where U goes, at every point, before `close`.
  double* values() const { return &tile_.x(problem_->spec().dimension, 0); }

  // Computes the residuals, losses and adjoints. Returns the sum of the losses.
  double close();

 private:
  void build_interior();
  void build_sides();
  void evaluate(Slot slot, int begin, int count, double* out) const;
  void evaluate_load() const;

  const Problem* problem_;
  std::vector<int> ids_;
  Buffer<double> memory_;
  double* scratch_ = nullptr;
  Tile tile_{};
};

}  // namespace nvwf::cpu
