// The scheduler's second look at failures: which of them are flaky, and which were the work of an earlier
// one.
#include <algorithm>
#include <iterator>

#include "suite/runner/workers/scheduler.h"

namespace tilecheck {

void Scheduler::RerunFailures() {
  Batch first = FirstNewFailures();
  Batch indices = SpotChecks();
  indices.insert(indices.end(), first.begin(), first.end());
  std::set<size_t> passing = ThoseThatPassAlone({indices.begin(), indices.end()});
  const auto is_doubted = [&](size_t index) { return doubted_.contains(index); };
  if (std::any_of(passing.begin(), passing.end(), is_doubted)) failures_spread_ = true;
  if (!failures_spread_) RerunDoubtedInReverse();

  if (failures_spread_ && !doubted_.empty() && !IsStopping()) {
    const Batch again(doubted_.begin(), doubted_.end());
    done_ -= again.size();
    for (const size_t index : again) failures_ -= IsFailure(report_.cases[index].status) ? 1 : 0;
    doubted_.clear();
    PlanBatches(again);
    InParallel(batches_.size(), [this] { DriveOneWorker(); });
    first = FirstNewFailures();
    passing = ThoseThatPassAlone({first.begin(), first.end()});
  }
  for (const size_t index : first) report_.cases[index].flaky = passing.contains(index);
}

// By id, and not as they came, so that the report does not depend on the number of workers.
Scheduler::Batch Scheduler::FirstNewFailures() const {
  Batch first;
  for (size_t index = 0; index < numbers_.size() && first.size() < kMostReruns; ++index) {
    const CaseResult& result = report_.cases[index];
    const bool may_vary =
        result.status == Status::kCrash || (result.status == Status::kFail && CaseAt(index).isolated);
    if (may_vary && !gate_.Knows(result)) first.push_back(index);
  }
  return first;
}

// Corruption lasts, and spreads to rules that would pass. So these are the last doubted cases of rules from
// all over the run, down to its end.
Scheduler::Batch Scheduler::SpotChecks() const {
  Batch lasts;
  for (const size_t index : doubted_) {
    if (lasts.empty() || CaseAt(lasts.back()).rule != CaseAt(index).rule) lasts.emplace_back();
    lasts.back() = index;
  }
  Batch checks(std::min(lasts.size(), kMostSpotChecks));
  for (size_t i = 0; i < checks.size(); ++i) checks[i] = lasts[(i + 1) * lasts.size() / checks.size() - 1];
  return checks;
}

// Corruption may also spoil just a few cases, which no sample finds. In reverse, they run before their cause.
void Scheduler::RerunDoubtedInReverse() {
  Batch reversed;
  std::copy_if(doubted_.rbegin(), doubted_.rend(), std::back_inserter(reversed),
               [&](size_t index) { return !gate_.Knows(report_.cases[index]); });
  std::atomic<size_t> next = 0;
  InParallel(reversed.size(), [&] {
    std::unique_ptr<Worker> worker;
    for (size_t i = next++; i < reversed.size() && !failures_spread_ && !IsStopping(); i = next++) {
      if (PassesIn(worker, reversed[i])) failures_spread_ = true;
    }
  });
}

std::set<size_t> Scheduler::ThoseThatPassAlone(const std::set<size_t>& indices) {
  const Batch all(indices.begin(), indices.end());
  std::set<size_t> passing;
  std::atomic<size_t> next = 0;
  InParallel(all.size(), [&] {
    for (size_t i = next++; i < all.size() && !os::Interrupted(); i = next++) {
      std::unique_ptr<Worker> fresh;
      if (!PassesIn(fresh, all[i])) continue;
      const std::lock_guard lock(mutex_);
      passing.insert(all[i]);
    }
  });
  return passing;
}

bool Scheduler::PassesIn(std::unique_ptr<Worker>& worker, size_t index) const {
  std::unique_ptr<Worker> used = std::move(worker);
  try {
    if (!used) {
      used = std::make_unique<Worker>(options_.arguments, options_.timeout, os::Interrupted);
      if (!used->AwaitOpening().unsupported.empty()) return false;
    }
    used->Request({&numbers_[index], 1});
    const auto outcome = used->Receive<Outcome>();
    if (!outcome.tainted) worker = std::move(used);
    return !IsFailure(outcome.result.status) && outcome.result.status != report_.cases[index].status;
  } catch (const WorkerLost&) {
    return false;
  } catch (const Cancelled&) {
    return false;
  } catch (const std::system_error&) {
    return false;  // The result stands without a second opinion.
  }
}

void Scheduler::NoteSecondTry(size_t index) {
  const std::lock_guard lock(mutex_);
  second_tries_.insert(index);
}

void Scheduler::NoteResultForReruns(size_t index, bool in_suspect_worker) {
  const Status status = report_.cases[index].status;
  if (in_suspect_worker && (status == Status::kFail || status == Status::kWarn)) doubted_.insert(index);
  if (second_tries_.contains(index) && !IsFailure(status) && status != Status::kError)
    failures_spread_ = true;
}

}  // namespace tilecheck
