#pragma once

#include <fmt/format.h>

#include "reports/report.h"

namespace tilecheck {

// Limits on what one bad driver may cost. It must be given the results in the plan's order, so that a run
// stops at the same case with any number of workers.
class StopRules {
 public:
  explicit StopRules(bool fail_fast) : fail_fast_(fail_fast) {}

  // Why the run must stop after this result, or empty.
  [[nodiscard]] std::string After(const CaseResult& result, bool is_known) {
    failed_openings_ = result.message.starts_with(kWhileOpening) ? failed_openings_ + 1 : 0;
    if (failed_openings_ == kMostFailedOpenings) {
      return fmt::format("stopped: the device failed to open {} times in a row", kMostFailedOpenings);
    }
    if (result.status == Status::kPass) crashes_ = 0;
    if (!IsFailure(result.status) || is_known) return "";
    if (fail_fast_) return "stopped at the first new failure, as --fail-fast asks";
    if (result.status == Status::kTimeout && ++timeouts_ == kMostTimeouts) {
      return fmt::format("stopped after {} cases timed out", kMostTimeouts);
    }
    if (result.status == Status::kCrash && ++crashes_ == kMostCrashes) {
      return fmt::format("stopped after {} crashes with no pass between them", kMostCrashes);
    }
    return "";
  }

 private:
  static constexpr size_t kMostTimeouts = 5;
  static constexpr size_t kMostCrashes = 300;
  static constexpr size_t kMostFailedOpenings = 3;

  bool fail_fast_;
  size_t timeouts_ = 0;
  size_t crashes_ = 0;
  size_t failed_openings_ = 0;
};

}  // namespace tilecheck
