#include "cpu/pool.hpp"

#include <chrono>
#include <stdexcept>
#include <utility>

namespace nvwf::cpu {
namespace {

// Waking a sleeper can take 100 microseconds, so a wait for another thread's last tile is spent
// awake. Past the first moments a waiter offers its core to any thread that has none.
constexpr std::chrono::microseconds kSpin{1000};
constexpr std::chrono::microseconds kSelfish{20};

// Whether `ready` came true within the spinning time.
template <class Ready>
bool spin_until(const Ready& ready) {
  const auto start = std::chrono::steady_clock::now();
  for (;;) {
    for (int i = 0; i < 16; ++i) {
      if (ready()) {
        return true;
      }
#if defined(__x86_64__)
      __builtin_ia32_pause();
#elif defined(__aarch64__)
      asm volatile("yield");
#endif
    }
    const auto waited = std::chrono::steady_clock::now() - start;
    if (waited > kSpin) {
      return false;
    }
    if (waited > kSelfish) {
      std::this_thread::yield();
    }
  }
}

}  // namespace

Pool::Pool(int threads) {
  if (threads < 1) {
    throw std::invalid_argument("a pool needs at least one thread");
  }
  try {
    for (int i = 1; i < threads; ++i) {
      workers_.emplace_back([this] { serve(); });
    }
  } catch (...) {
    stop();
    throw;
  }
}

Pool::~Pool() { stop(); }

void Pool::stop() {
  {
    const std::lock_guard<std::mutex> lock(mutex_);
    stopping_ = true;
  }
  started_.notify_all();
  for (std::thread& worker : workers_) {
    worker.join();
  }
}

void Pool::share(int tasks, void* body, Call call) {
  call_ = call;
  body_ = body;
  tasks_ = tasks;
  unfinished_ = tasks;
  unclaimed_ = tasks;
  if (sleeping_workers_ > 0) {
    // Taking the lock orders this after a worker's last look at `unclaimed_`.
    { const std::lock_guard<std::mutex> lock(mutex_); }
    started_.notify_all();
  }
  claim_tasks();
  const auto done = [this] { return unfinished_ == 0; };
  if (!spin_until(done)) {
    std::unique_lock<std::mutex> lock(mutex_);
    caller_sleeps_ = true;
    finished_.wait(lock, done);
    caller_sleeps_ = false;
  }
  if (failure_) {
    std::rethrow_exception(std::exchange(failure_, nullptr));
  }
}

void Pool::claim_tasks() {
  int left = unclaimed_;
  while (left > 0) {
    if (!unclaimed_.compare_exchange_weak(left, left - 1)) {
      continue;
    }
    try {
      call_(body_, tasks_ - left);
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex_);
      if (!failure_) {
        failure_ = std::current_exception();
      }
    }
    if (--unfinished_ == 0 && caller_sleeps_) {
      { const std::lock_guard<std::mutex> lock(mutex_); }
      finished_.notify_one();
    }
    left = unclaimed_;
  }
}

void Pool::serve() {
  const auto has_work = [this] { return unclaimed_ > 0; };
  for (;;) {
    if (!spin_until(has_work)) {
      std::unique_lock<std::mutex> lock(mutex_);
      ++sleeping_workers_;
      started_.wait(lock, [&] { return stopping_ || has_work(); });
      --sleeping_workers_;
      if (stopping_) {
        return;
      }
    }
    claim_tasks();
  }
}

}  // namespace nvwf::cpu
