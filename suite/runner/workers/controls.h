#pragma once

#include <functional>
#include <map>
#include <mutex>

#include "suite/runner/workers/session.h"

namespace tilecheck {

// The message of each data case that a failed control keeps from running.
inline constexpr std::string_view kControlFailed = "the control run failed";
// After so many, failures get no control: each would cost the whole timeout.
inline constexpr size_t kMostControlTimeouts = 2;

// Decides which controls a run needs, runs each once, and words what they show. Threads may share it.
class Controls {
 public:
  // Runs a round trip in a worker in which nothing has failed. A crash or a hang is a result.
  using Runner = std::function<CaseResult(const RoundTrip&)>;

  // Why no data case can run, or empty. Only the first call runs anything.
  [[nodiscard]] std::string WhyNoData(const Runner& run);
  // Adds the control to a failed case's result. Does nothing to an outcome that asks for none.
  void Explain(Outcome& outcome, const Runner& run);

 private:
  std::mutex first_mutex_;
  std::optional<std::string> why_no_data_;

  std::mutex mutex_;  // Guards all below.
  std::map<std::string, CaseResult> results_;
  size_t timeouts_ = 0;
};

}  // namespace tilecheck
