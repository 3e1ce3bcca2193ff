// A thread's share of a step, cut so that faster threads can take over its end.
#pragma once

#include <atomic>
#include <optional>
#include <vector>

namespace nvwf::cpu {

// Consecutive items in chunks that halve in size, or are single where enough are allowed. The cuts
// are fixed, so what is computed for a chunk does not depend on who claims it. Its owner claims
// from the front and others from the back, all at the same time.
class Chunks {
 public:
  void cut(int items, int most_chunks) {
    starts_ = {0};
    for (int left = items; left > 0;) {
      const int chunks_left = most_chunks - count();
      left = chunks_left == 1 ? 0 : left <= chunks_left ? left - 1 : left / 2;
      starts_.push_back(items - left);
    }
  }

  int count() const { return static_cast<int>(starts_.size()) - 1; }
  int begin(int chunk) const { return starts_[chunk]; }
  int end(int chunk) const { return starts_[chunk + 1]; }

  // Makes every chunk unclaimed. No claim may be under way.
  void offer() {
    front_ = 0;
    back_ = count();
    unclaimed_ = count();
  }

  std::optional<int> claim_front() { return claim() ? std::optional(front_++) : std::nullopt; }
  std::optional<int> claim_back() { return claim() ? std::optional(--back_) : std::nullopt; }

 private:
  bool claim() { return unclaimed_ > 0 && unclaimed_-- > 0; }

  std::vector<int> starts_ = {0};
  int front_ = 0;
  std::atomic<int> back_{0};
  std::atomic<int> unclaimed_{0};
};

}  // namespace nvwf::cpu
