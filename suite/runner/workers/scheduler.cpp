#include "suite/runner/workers/scheduler.h"

#include <algorithm>
#include <future>
#include <numeric>

namespace tilecheck {
namespace {

constexpr size_t kQueriesInABatch = 256;

}  // namespace

Scheduler::Scheduler(const Options& options, const Expectations& expectations, const std::vector<Case>& cases,
                     std::vector<size_t> numbers, const Gate& gate, Report& report)
    : options_(options),
      expectations_(expectations),
      cases_(cases),
      numbers_(std::move(numbers)),
      gate_(gate),
      report_(report) {}

void Scheduler::Run() {
  Batch all(numbers_.size());
  std::iota(all.begin(), all.end(), size_t{0});
  PlanBatches(std::move(all));
  options_.jobs == 0 ? RunHere() : InParallel(batches_.size(), [this] { DriveOneWorker(); });
  if (options_.jobs > 0 && failed_openings_ < kMostFailedOpenings) RerunFailures();
  if (os::Interrupted() && done_ < numbers_.size()) Stop("interrupted");
  if (!why_no_data_.empty()) report_.stopped.insert(0, why_no_data_ + (report_.stopped.empty() ? "" : "; "));
  if (report_.unsupported.empty()) return;
  for (CaseResult& result : report_.cases) {
    result.status = Status::kSkip;
    result.message = "nothing could be tested";
  }
}

// Slow cases go first, so that the workers finish together; with --fail-fast, the cheapest go first.
// Known failures of data stay together, so that they can share a suspect worker.
void Scheduler::PlanBatches(Batch order) {
  std::vector<int> ranks(numbers_.size());
  for (const size_t index : order) {
    const Case& test = CaseAt(index);
    const int rank = !test.moves_data ? (options_.fail_fast ? 0 : 3) : IsExpectedToFail(index) ? 2 : 1;
    ranks[index] = rank + (options_.fail_fast ? 3 * static_cast<int>(test.depth) : 0);
  }
  std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) { return ranks[a] < ranks[b]; });
  // Even a shard without cases opens the device, so that its report can be merged.
  batches_.emplace_back();
  for (const size_t index : order) {
    const Batch& last = batches_.back();
    if (!last.empty() &&
        (CaseAt(index).isolated || CaseAt(last.front()).isolated || last.size() == kQueriesInABatch)) {
      batches_.emplace_back();
    }
    batches_.back().push_back(index);
  }
}

std::optional<Scheduler::Batch> Scheduler::NextBatch() {
  const std::lock_guard lock(mutex_);
  if (batches_.empty() || IsStopping()) return std::nullopt;
  Batch batch = std::move(batches_.front());
  batches_.pop_front();
  return batch;
}

void Scheduler::RunHere() {
  std::optional<Session> session;
  const auto open = [&] { NoteOpening(session.emplace(options_, expectations_).opening()); };
  const auto run_control = [&](const RoundTrip& control) {
    Outcome outcome = session->Run(control);
    if (outcome.tainted) open();
    return std::move(outcome.result);
  };
  open();
  while (std::optional<Batch> batch = NextBatch()) {
    HoldBackData(*batch, run_control);
    for (size_t i = 0; i < batch->size() && !IsStopping(); ++i) {
      const Case& test = CaseAt((*batch)[i]);
      Outcome outcome = session->Run(test);
      if (outcome.CastsDoubt(test)) open();
      controls_.Explain(outcome, run_control);
      Record((*batch)[i], std::move(outcome.result));
    }
  }
}

void Scheduler::InParallel(size_t most, const std::function<void()>& drive) {
  std::vector<std::future<void>> drivers(std::min<size_t>(options_.jobs, most));
  for (std::future<void>& driver : drivers) driver = std::async(std::launch::async, drive);
  const bool shows_progress = os::IsTerminal(stderr);
  for (std::future<void>& driver : drivers) {
    while (driver.wait_for(std::chrono::milliseconds(100)) != std::future_status::ready) {
      if (shows_progress) {
        fmt::print(stderr, "\r{} of {} cases, {} failed", done_.load(), numbers_.size(), failures_.load());
      }
    }
    driver.get();
  }
  if (shows_progress) fmt::print(stderr, "\r{:50}\r", "");
}

void Scheduler::DriveOneWorker() {
  try {
    std::unique_ptr<Worker> worker;
    while (std::optional<Batch> batch = NextBatch()) {
      do {
        Advance(worker, *batch);
      } while (!batch->empty() && !IsStopping());
    }
  } catch (const Cancelled&) {
    // Its cases stay `not_run`.
  } catch (const std::system_error& error) {
    Stop(error.what());
  }
}

void Scheduler::Advance(std::unique_ptr<Worker>& worker, Batch& batch) {
  const auto start = [this] { return StartWorker([this] { return IsStopping(); }); };
  const auto run_control = [&](const RoundTrip& control) { return RunControlIn(worker, control, start); };
  if (worker && worker->suspect() && !MayRunInSuspectWorker(batch.front())) worker.reset();
  const bool suspect = worker && worker->suspect();  // The batch then has one case.
  size_t next = 0;
  try {
    if (!worker) worker = start();
    if (!IsStopping()) HoldBackData(batch, run_control);
    if (batch.empty()) return;
    if (!worker) worker = start();
    if (IsStopping()) return;
    Batch numbers = batch;
    for (size_t& number : numbers) number = numbers_[number];
    worker->Request(numbers);
    while (next < batch.size() && worker && !IsStopping()) {
      auto outcome = worker->Receive<Outcome>();
      if (suspect && (outcome.tainted || outcome.result.status == Status::kError)) {
        worker.reset();
        return NoteSecondTry(batch.front());
      }
      if (outcome.CastsDoubt(CaseAt(batch[next]))) {
        outcome.result.output = worker->LastOutput();
        outcome.tainted ? worker.reset() : worker->Suspect();
      }
      try {
        controls_.Explain(outcome, run_control);
      } catch (const Cancelled&) {
        // The failure stands without its control.
      }
      Record(batch[next++], std::move(outcome.result), suspect);
    }
  } catch (WorkerLost& lost) {
    worker.reset();
    if (suspect) return NoteSecondTry(batch.front());
    batch.empty() ? Stop(lost.result.message) : Record(batch[next++], std::move(lost.result));
  }
  batch.erase(batch.begin(), batch.begin() + static_cast<ptrdiff_t>(next));
}

void Scheduler::HoldBackData(Batch& batch, const Controls::Runner& run_control) {
  if (batch.empty() || !CaseAt(batch.front()).moves_data) return;
  std::string why = controls_.WhyNoData(run_control);
  if (why.empty()) return;
  const std::lock_guard lock(mutex_);
  why_no_data_ = std::move(why);
  for (const size_t index : std::exchange(batch, {})) Record(index, {.message = std::string(kControlFailed)});
}

std::unique_ptr<Worker> Scheduler::StartWorker(std::function<bool()> stopping) {
  auto worker = std::make_unique<Worker>(options_.arguments, options_.timeout, std::move(stopping));
  try {
    NoteOpening(worker->AwaitOpening());
  } catch (const WorkerLost&) {
    const std::lock_guard lock(mutex_);
    if (++failed_openings_ == kMostFailedOpenings) {
      Stop(fmt::format("stopped: the device failed to open {} times in a row", kMostFailedOpenings));
    }
    throw;
  }
  return worker;
}

bool Scheduler::IsExpectedToFail(size_t index) const {
  return gate_.EntryFor(report_.cases[index]) != nullptr;
}

bool Scheduler::MayRunInSuspectWorker(size_t index) const {
  return CaseAt(index).moves_data && !failures_spread_ &&
         ((has_new_failure_ && !options_.fail_fast) || IsExpectedToFail(index));
}

void Scheduler::NoteOpening(const Opening& opening) {
  const std::lock_guard lock(mutex_);
  if (!stopping_) failed_openings_ = 0;
  if (!opened_) report_.device = opening.device;
  if (!opening.unsupported.empty()) {
    if (opened_ && report_.unsupported.empty()) {
      return Stop("stopped: the device could not be opened again: " + opening.unsupported);
    }
    report_.unsupported = opening.unsupported;
    stopping_ = true;
  } else if (report_.device != opening.device) {
    Stop("stopped: a worker got another device: " + opening.device.Text());
  }
  opened_ = true;
}

void Scheduler::Record(size_t index, CaseResult result, bool in_suspect_worker) {
  const std::lock_guard lock(mutex_);
  CaseResult& heap_tile = report_.cases[index];
  result.id = std::move(heap_tile.id);
  result.depth = heap_tile.depth;
  heap_tile = std::move(result);
  ++done_;
  NoteResultForReruns(index, in_suspect_worker);
  if (heap_tile.status == Status::kPass) crashes_in_a_row_ = 0;
  if (!IsFailure(heap_tile.status)) return;
  ++failures_;
  if (gate_.Knows(heap_tile)) return;
  has_new_failure_ = true;
  if (done_ == numbers_.size()) return;
  if (options_.fail_fast) Stop("stopped at the first new failure, as --fail-fast asks");
  if (heap_tile.status == Status::kTimeout && ++timeouts_ == kMostTimeouts) {
    Stop(fmt::format("stopped after {} cases timed out", kMostTimeouts));
  }
  if (heap_tile.status == Status::kCrash && ++crashes_in_a_row_ == kMostCrashesInARow) {
    Stop(fmt::format("stopped after {} crashes with no pass between them", kMostCrashesInARow));
  }
}

void Scheduler::Stop(std::string reason) {
  const std::lock_guard lock(mutex_);
  if (!stopping_.exchange(true)) report_.stopped = std::move(reason);
}

}  // namespace tilecheck
