#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <set>

#include "reports/gate.h"
#include "suite/runner/workers/controls.h"
#include "suite/runner/workers/worker.h"

namespace tilecheck {

// Limits on what one bad driver may cost. Failures that the baseline knows do not count.
inline constexpr size_t kMostTimeouts = 5;
inline constexpr size_t kMostCrashesInARow = 300;  // With no pass between them.
inline constexpr size_t kMostFailedOpenings = 3;
inline constexpr size_t kMostReruns = 10;
inline constexpr size_t kMostSpotChecks = 5;

// Spreads a run's cases over workers, and fills in the report's device, results and reason for stopping.
//
// A worker that found wrong data is suspect, but goes on, since a driver is slow to start. It is given only
// cases whose failure would not turn the run red. reruns.cpp has what keeps it from spoiling their results.
class Scheduler {
 public:
  // `numbers` are this shard's indices in `cases`, and report.cases holds a result for each.
  Scheduler(const Options& options, const Expectations& expectations, const std::vector<Case>& cases,
            std::vector<size_t> numbers, const Gate& gate, Report& report);

  void Run();

 private:
  using Batch = std::vector<size_t>;  // Indices in the report.

  [[nodiscard]] const Case& CaseAt(size_t index) const { return cases_[numbers_[index]]; }
  void PlanBatches(Batch order);
  [[nodiscard]] std::optional<Batch> NextBatch();
  void RunHere();
  // On one thread a job, while this one shows the progress.
  void InParallel(size_t most, const std::function<void()>& drive);
  void DriveOneWorker();
  // Runs the batch's first cases, and removes them from it. Resets `worker` when it must be replaced.
  void Advance(std::unique_ptr<Worker>& worker, Batch& batch);
  [[nodiscard]] std::unique_ptr<Worker> StartWorker(std::function<bool()> stopping);
  // If the batch is a data case and the control fails, gives the case its message and empties the batch.
  void HoldBackData(Batch& batch, const Controls::Runner& run_control);
  [[nodiscard]] bool IsExpectedToFail(size_t index) const;
  [[nodiscard]] bool MayRunInSuspectWorker(size_t index) const;

  // These are in reruns.cpp.
  void RerunFailures();
  [[nodiscard]] Batch FirstNewFailures() const;
  [[nodiscard]] Batch SpotChecks() const;
  [[nodiscard]] std::set<size_t> ThoseThatPassAlone(const std::set<size_t>& indices);
  void RerunDoubtedInReverse();
  // Starts `worker` if there is none, and leaves it only if it can go on.
  [[nodiscard]] bool PassesIn(std::unique_ptr<Worker>& worker, size_t index) const;
  // For a case that was the end of a suspect worker, and so gets a fresh one.
  void NoteSecondTry(size_t index);
  void NoteResultForReruns(size_t index, bool in_suspect_worker);

  void NoteOpening(const Opening& opening);
  void Record(size_t index, CaseResult result, bool in_suspect_worker = false);
  void Stop(std::string reason);
  [[nodiscard]] bool IsStopping() const { return stopping_ || os::Interrupted(); }

  const Options& options_;
  const Expectations& expectations_;
  const std::vector<Case>& cases_;
  std::vector<size_t> numbers_;
  const Gate& gate_;
  Controls controls_;

  std::recursive_mutex mutex_;  // Guards all below that is not atomic.
  Report& report_;
  std::deque<Batch> batches_;
  std::string why_no_data_;
  std::set<size_t> doubted_;  // Failures and warnings of suspect workers.
  std::set<size_t> second_tries_;
  bool opened_ = false;
  size_t timeouts_ = 0;
  size_t crashes_in_a_row_ = 0;
  size_t failed_openings_ = 0;
  std::atomic<size_t> done_ = 0;
  std::atomic<size_t> failures_ = 0;
  std::atomic<bool> has_new_failure_ = false;
  std::atomic<bool> failures_spread_ = false;  // The driver has shown that one failure causes others.
  std::atomic<bool> stopping_ = false;
};

}  // namespace tilecheck
