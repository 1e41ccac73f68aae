#pragma once

#include <atomic>
#include <mutex>

#include "reports/gate/gate.h"
#include "suite/runner/journal.h"
#include "suite/runner/workers/controls.h"
#include "suite/runner/workers/lane.h"
#include "suite/runner/workers/plan.h"
#include "suite/runner/workers/stop_rules.h"

namespace tilecheck {

// Without --jobs. The workers on a GPU share its memory and its queues, and more than a few gain nothing.
[[nodiscard]] constexpr unsigned DefaultJobs(bool is_software, unsigned cores) {
  return is_software ? cores : std::min(cores, 4U);
}

// Runs cases in workers, and fills in the report's device, results and reason for stopping.
//
// It works in rounds. A round runs cases either alone or side by side, until the plan's next case is of the
// other kind. An outcome that disturbs a shared device ends the round, and all that was in flight goes back
// to run alone.
class Scheduler {
 public:
  // `report.cases` has a blank result for each of `cases`. Use it on one thread only: a worker ends with that
  // thread.
  Scheduler(const Options& options, const Expectations& expectations, std::span<const Case> cases,
            const Gate& gate, Journal& journal, Report& report);

  // Runs the cases with these indices, in this order. It may be called again with more.
  void Run(std::span<const size_t> indices);

  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
  // Any thread may ask.
  [[nodiscard]] size_t done() const { return done_; }
  [[nodiscard]] size_t failures() const { return failures_; }

 private:
  // A result that a disturbance may yet prove to be another case's doing.
  struct Held {
    size_t place;
    CaseResult result;
    uint64_t batches_begun;  // It stands once those batches have ended.
  };

  [[nodiscard]] size_t IndexOf(size_t place) const {
    return static_cast<size_t>(&plan_[place] - cases_.data());
  }
  [[nodiscard]] bool IsStopping() const { return stopping_ || os::Interrupted(); }
  [[nodiscard]] bool RoundIsOver() const { return disturbed_ || IsStopping(); }
  [[nodiscard]] Lane NewLane();

  void AddToPlan(const Case& test);
  [[nodiscard]] std::optional<Outcome> OpenAlone();
  [[nodiscard]] std::optional<Outcome> Open(Lane& lane);
  [[nodiscard]] bool OpenFirstLane();
  void RunRound();
  void Drive(Lane& lane);
  void RunBatch(Lane& lane, Plan::Batch& batch);
  void Deliver(Plan::Batch& batch, Outcome outcome);
  void Disturb();
  void EndBatch(uint64_t number, const Plan::Batch& unfinished);

  void NoteOpening(const Opening& opening);
  void Accept(size_t place, CaseResult result);
  void Record(size_t place, CaseResult result);
  void RecordWhatCouldNotRunAgain();
  void ApplyStopRules();
  void Stop(std::string reason);

  const Options& options_;
  const Expectations& expectations_;
  std::span<const Case> cases_;
  const Gate& gate_;
  Controls controls_;
  bool alone_ = false;  // The kind of the round.
  Lane first_lane_;

  std::recursive_mutex mutex_;  // Guards all below that is not atomic.
  Journal& journal_;
  Report& report_;
  Plan plan_;
  std::vector<bool> has_result_;  // By place.
  unsigned jobs_ = 0;             // 0 until the device has been opened.
  uint64_t batches_begun_ = 0;
  std::set<uint64_t> batches_in_flight_;
  std::deque<Held> held_;
  std::map<size_t, CaseResult> first_tries_;   // Of cases that the baseline gives a second try.
  std::map<size_t, unsigned> flaky_failures_;  // How often each of those has failed.
  std::map<size_t, CaseResult> set_aside_;     // The failures that a disturbance put in doubt.
  StopRules stop_rules_;
  size_t judged_ = 0;  // The places that the stop rules have seen.
  std::string limit_;  // The rule that was met.
  std::string why_no_data_;
  std::string why_stopped_;
  std::vector<std::string> warnings_;
  std::atomic<size_t> done_ = 0;
  std::atomic<size_t> failures_ = 0;
  std::atomic<bool> disturbed_ = false;
  std::atomic<bool> stopping_ = false;
};

}  // namespace tilecheck
