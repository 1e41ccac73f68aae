#include "suite/runner/scheduler.h"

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
  Plan();
  options_.jobs == 0 ? RunHere() : InParallel(batches_.size(), [this] { DriveOneWorker(); });
  if (os::Interrupted() && done_ < numbers_.size()) Stop("interrupted");
  if (options_.jobs > 0 && failed_openings_ < kMostFailedOpenings) RerunNewFailures();
  if (!why_no_data_.empty()) report_.stopped.insert(0, why_no_data_ + (report_.stopped.empty() ? "" : "; "));
  if (report_.unsupported.empty()) return;
  for (CaseResult& result : report_.cases) {
    result.status = Status::kSkip;
    result.message = "nothing could be tested";
  }
}

// Slow cases go first, so that the workers finish together; with --fail-fast, the cheapest go first.
void Scheduler::Plan() {
  Batch order(numbers_.size());
  std::iota(order.begin(), order.end(), size_t{0});
  const auto cost = [&](size_t index) {
    const Case& test = CaseAt(index);
    return options_.fail_fast ? 2 * static_cast<int>(test.depth) + (test.moves_data ? 1 : 0)
           : test.moves_data  ? 0
                              : 1;
  };
  std::stable_sort(order.begin(), order.end(), [&](size_t a, size_t b) { return cost(a) < cost(b); });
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
  const auto run_control = [&](const Trial& control) {
    Outcome outcome = session->Run(control);
    if (outcome.tainted) open();
    return std::move(outcome.result);
  };
  open();
  while (std::optional<Batch> batch = NextBatch()) {
    HoldBackData(*batch, run_control);
    for (size_t i = 0; i < batch->size() && !IsStopping(); ++i) {
      Outcome outcome = session->Run(CaseAt((*batch)[i]));
      if (outcome.tainted) open();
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
  const auto run_control = [&](const Trial& control) { return RunControlIn(worker, control, start); };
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
      if (outcome.tainted) outcome.result.output = std::exchange(worker, nullptr)->LastOutput();
      try {
        controls_.Explain(outcome, run_control);
      } catch (const Cancelled&) {
        // The failure stands without its control.
      }
      Record(batch[next++], std::move(outcome.result));
    }
  } catch (WorkerLost& lost) {
    worker.reset();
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

// By id, and not as they came, so that the report does not depend on the number of workers.
void Scheduler::RerunNewFailures() {
  Batch suspects;
  for (size_t index = 0; index < numbers_.size() && suspects.size() < kMostReruns; ++index) {
    const CaseResult& result = report_.cases[index];
    const bool may_vary =
        result.status == Status::kCrash || (result.status == Status::kFail && CaseAt(index).isolated);
    if (may_vary && !gate_.Knows(result)) suspects.push_back(index);
  }
  std::atomic<size_t> next = 0;
  InParallel(suspects.size(), [&] {
    for (size_t i = next++; i < suspects.size() && !os::Interrupted(); i = next++) {
      report_.cases[suspects[i]].flaky = PassesAlone(suspects[i]);
    }
  });
}

bool Scheduler::PassesAlone(size_t index) const {
  try {
    Worker worker(options_.arguments, options_.timeout, os::Interrupted);
    if (!worker.AwaitOpening().unsupported.empty()) return false;
    worker.Request({&numbers_[index], 1});
    return !IsFailure(worker.Receive<Outcome>().result.status);
  } catch (const WorkerLost&) {
    return false;
  } catch (const Cancelled&) {
    return false;
  } catch (const std::system_error&) {
    return false;  // The result stands without a second opinion.
  }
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

void Scheduler::Record(size_t index, CaseResult result) {
  const std::lock_guard lock(mutex_);
  CaseResult& slot = report_.cases[index];
  result.id = std::move(slot.id);
  result.depth = slot.depth;
  slot = std::move(result);
  ++done_;
  if (slot.status == Status::kPass) crashes_in_a_row_ = 0;
  if (!IsFailure(slot.status)) return;
  ++failures_;
  if (gate_.Knows(slot) || done_ == numbers_.size()) return;
  if (options_.fail_fast) Stop("stopped at the first new failure, as --fail-fast asks");
  if (slot.status == Status::kTimeout && ++timeouts_ == kMostTimeouts) {
    Stop(fmt::format("stopped after {} cases timed out", kMostTimeouts));
  }
  if (slot.status == Status::kCrash && ++crashes_in_a_row_ == kMostCrashesInARow) {
    Stop(fmt::format("stopped after {} crashes with no pass between them", kMostCrashesInARow));
  }
}

void Scheduler::Stop(std::string reason) {
  const std::lock_guard lock(mutex_);
  if (!stopping_.exchange(true)) report_.stopped = std::move(reason);
}

}  // namespace tilecheck
