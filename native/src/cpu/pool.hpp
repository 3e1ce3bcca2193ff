// A fixed set of threads that run numbered tasks.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace nvwf::cpu {

// Tasks are claimed one at a time and the caller works too. A run waits for its tasks, never for a
// thread, so a thread that the system has not scheduled holds nobody up. Idle threads spin for a
// millisecond and then sleep. One thread at a time may call `run`, and not from inside a task.
class Pool {
 public:
  explicit Pool(int threads);
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  Pool(Pool&&) = delete;
  Pool& operator=(Pool&&) = delete;
  ~Pool();

  [[nodiscard]] int threads() const { return static_cast<int>(workers_.size()) + 1; }

  // Calls f(0), ..., f(tasks - 1). If any call throws, one of the exceptions reaches the caller
  // once no task is running.
  template <class F>
  void run(int tasks, F&& f) {
    if (tasks <= 1 || workers_.empty()) {
      for (int task = 0; task < tasks; ++task) {
        f(task);
      }
      return;
    }
    auto body = [&f](int task) { f(task); };
    share(tasks, &body, [](void* self, int task) { (*static_cast<decltype(body)*>(self))(task); });
  }

 private:
  using Call = void (*)(void* body, int task);

  void share(int tasks, void* body, Call call);
  void claim_tasks();
  void serve();
  void stop();

  // The current run. It is written before `unclaimed_` and read only after a claim.
  Call call_ = nullptr;
  void* body_ = nullptr;
  int tasks_ = 0;
  std::atomic<int> unclaimed_{0};
  std::atomic<int> unfinished_{0};

  std::atomic<int> sleeping_workers_{0};
  std::atomic<bool> caller_sleeps_{false};
  std::mutex mutex_;
  std::condition_variable started_;
  std::condition_variable finished_;
  bool stopping_ = false;
  std::exception_ptr failure_;
  std::vector<std::thread> workers_;
};

}  // namespace nvwf::cpu
