#include "suite/runner/workers/scheduler.h"

#include <algorithm>
#include <future>
#include <thread>

namespace tilecheck {
namespace {

// A race that hits many cases of a run will now and then hit one of them twice.
constexpr unsigned kMostTriesOfAFlakyCase = 4;
// A GPU takes a while to come back from a reset.
constexpr int kTriesToReopen = 3;
constexpr std::chrono::seconds kPauseToReopen{1};

}  // namespace

Scheduler::Scheduler(const Options& options, const Expectations& expectations, std::span<const Case> cases,
                     const Gate& gate, Journal& journal, Report& report)
    : options_(options),
      expectations_(expectations),
      cases_(cases),
      gate_(gate),
      first_lane_(NewLane()),
      journal_(journal),
      report_(report),
      stop_rules_(options.fail_fast) {}

Lane Scheduler::NewLane() {
  return {options_, expectations_, [this](const Opening& opening) { NoteOpening(opening); },
          [this] { return RoundIsOver(); }};
}

void Scheduler::Run(std::span<const size_t> indices) {
  for (const size_t index : indices) AddToPlan(cases_[index]);
  // Even with nothing to run, the report names its device.
  while (!IsStopping() && (plan_.waiting() > 0 || jobs_ == 0)) {
    if (OpenFirstLane()) RunRound();
  }
  ApplyStopRules();
  // What other workers got past the limit is dropped, since one worker would not have come so far.
  for (size_t place = std::max(judged_, plan_.size() - indices.size());
       !limit_.empty() && place < plan_.size(); ++place) {
    report_.cases[IndexOf(place)] = {.id = plan_[place].id, .depth = plan_[place].depth};
  }
  if (os::Interrupted() && done_ < plan_.size()) Stop("interrupted");
  if (limit_.empty()) RecordWhatCouldNotRunAgain();
  report_.stopped = why_no_data_ + (why_no_data_.empty() || why_stopped_.empty() ? "" : "; ") + why_stopped_;
  if (report_.unsupported.empty()) return;
  for (const size_t index : indices) {
    CaseResult& result = report_.cases[index];
    result = {.id = result.id,
              .status = Status::kSkip,
              .depth = result.depth,
              .message = "nothing could be tested"};
  }
}

void Scheduler::AddToPlan(const Case& test) {
  const Journal::Past past = journal_.PastOf(test.id);
  has_result_.push_back(false);
  if (!past.result)
    return plan_.Add(test, past.was_in_flight ? Plan::Start::kFirstAndAlone : Plan::Start::kInTurn);
  plan_.Add(test, Plan::Start::kNever);
  Record(plan_.size() - 1, *past.result);
}

// With no other worker, a refusal is the device's last word, and stops the run.
std::optional<Outcome> Scheduler::OpenAlone() {
  for (int tries = 1;; ++tries) {
    try {
      return first_lane_.Open();
    } catch (const CannotOpen& refusal) {
      if (jobs_ > 0 && tries < kTriesToReopen && !IsStopping()) {
        std::this_thread::sleep_for(kPauseToReopen);
        continue;
      }
      const char* const again = jobs_ > 0 ? " again" : "";
      Stop(report_.unsupported.empty()
               ? fmt::format("stopped: the device could not be opened{}: {}", again, refusal.why)
               : "");
      throw Cancelled{};
    }
  }
}

bool Scheduler::OpenFirstLane() {
  try {
    std::optional<Outcome> lost = OpenAlone();
    if (!lost) return true;
    const Plan::Batch batch = plan_.Take(plan_.NextIsAlone());
    batch.empty() ? Stop(lost->result.message) : Accept(batch.front(), std::move(lost->result));
    for (size_t i = 1; i < batch.size(); ++i) plan_.PutBack(batch[i], false);
  } catch (const Cancelled&) {
    // The run is stopping.
  }
  return false;
}

void Scheduler::RunRound() {
  ApplyStopRules();
  alone_ = plan_.NextIsAlone();
  const size_t lanes = alone_ ? 1 : std::min<size_t>(jobs_, plan_.waiting());
  std::vector<std::future<void>> others;
  while (others.size() + 1 < lanes) {
    others.push_back(std::async([this] {
      Lane lane = NewLane();
      Drive(lane);
    }));
  }
  Drive(first_lane_);
  for (std::future<void>& other : others) other.get();
  // A reset kills the device of an idle worker too.
  if (disturbed_.exchange(false) || plan_.NextIsAlone()) first_lane_.Close();
}

void Scheduler::Drive(Lane& lane) {
  for (bool retired = false; !retired;) {
    std::unique_lock lock(mutex_);
    Plan::Batch batch = RoundIsOver() ? Plan::Batch() : plan_.Take(alone_);
    if (batch.empty()) return;
    const uint64_t number = batches_begun_++;
    batches_in_flight_.insert(number);
    lock.unlock();
    try {
      RunBatch(lane, batch);
    } catch (const Cancelled&) {
      lane.Close();
    } catch (const CannotOpen&) {
      retired = true;
    }
    lock.lock();
    // The last worker cannot retire. Its case goes back to run alone, where a refusal is final.
    if (retired && jobs_ == 1) Disturb();
    if (retired && jobs_ > 1) --jobs_;
    EndBatch(number, batch);
  }
}

// A driver may refuse one user too many by crashing, so that too retires a worker while there are others.
std::optional<Outcome> Scheduler::Open(Lane& lane) {
  if (alone_) return OpenAlone();
  std::optional<Outcome> lost = lane.Open();
  if (!lost || lost->disturbs) return lost;
  const std::lock_guard lock(mutex_);
  if (jobs_ == 1) return lost;
  warnings_.push_back("a worker was lost beside others, and not replaced, " + lost->result.message);
  throw CannotOpen{};
}

// Takes each case out of the batch as it gets an outcome.
void Scheduler::RunBatch(Lane& lane, Plan::Batch& batch) {
  std::deque<const Case*> cases;
  for (const size_t place : batch) cases.push_back(&plan_[place]);
  journal_.NoteStart(cases);
  const auto run_control = [&](const RoundTrip& control) {
    std::optional<Outcome> lost = Open(lane);
    Outcome outcome = lost ? std::move(*lost) : lane.Run(control);
    if (outcome.disturbs && !alone_) Disturb();
    if (disturbed_) throw Cancelled{};
    return std::move(outcome.result);
  };
  if (std::string why = cases.front()->moves_data ? controls_.WhyNoData(run_control) : ""; !why.empty()) {
    const std::lock_guard lock(mutex_);
    why_no_data_ = std::move(why);
    return Deliver(batch, {{.message = std::string(kControlFailed)}});
  }
  lane.Request(std::move(cases));
  while (lane.HasRequests()) {
    if (RoundIsOver()) throw Cancelled{};
    std::optional<Outcome> lost = Open(lane);
    Outcome outcome = lost ? std::move(*lost) : lane.NextOutcome();
    try {
      if (alone_ || !outcome.disturbs) controls_.Explain(outcome, run_control);
    } catch (const Cancelled&) {
      lane.Close();
    } catch (const CannotOpen&) {
      // The failure stands without its control.
    }
    Deliver(batch, std::move(outcome));
  }
}

void Scheduler::Deliver(Plan::Batch& batch, Outcome outcome) {
  const std::lock_guard lock(mutex_);
  const size_t place = batch.front();
  if (outcome.disturbs && !alone_) {
    if (IsFailure(outcome.result.status)) set_aside_[place] = outcome.result;
    Disturb();
  }
  if (disturbed_) return;
  batch.pop_front();
  const Status status = outcome.result.status;
  if (status == Status::kPass || status == Status::kSkip) return Accept(place, std::move(outcome.result));
  held_.push_back({place, std::move(outcome.result), batches_begun_});
}

void Scheduler::Disturb() {
  const std::lock_guard lock(mutex_);
  disturbed_ = true;
  for (Held& held : std::exchange(held_, {})) {
    plan_.PutBack(held.place, true);
    if (IsFailure(held.result.status)) set_aside_[held.place] = std::move(held.result);
  }
}

void Scheduler::EndBatch(uint64_t number, const Plan::Batch& unfinished) {
  for (const size_t place : unfinished) plan_.PutBack(place, disturbed_ && place == unfinished.front());
  batches_in_flight_.erase(number);
  const uint64_t oldest = batches_in_flight_.empty() ? batches_begun_ : *batches_in_flight_.begin();
  for (; !held_.empty() && held_.front().batches_begun <= oldest; held_.pop_front()) {
    Accept(held_.front().place, std::move(held_.front().result));
  }
}

void Scheduler::NoteOpening(const Opening& opening) {
  const std::lock_guard lock(mutex_);
  if (jobs_ > 0) {
    if (opening.unsupported.empty() && report_.device != opening.device) {
      Stop("stopped: a worker got another device: " + opening.device.Text());
    }
    return;
  }
  report_.device = opening.device;
  report_.unsupported = opening.unsupported;
  if (!opening.unsupported.empty()) return;
  journal_.NoteDevice(opening.device);
  jobs_ = std::max(1U, options_.jobs.value_or(DefaultJobs(opening.is_software, os::CoreCount())));
}

void Scheduler::Accept(size_t place, CaseResult result) {
  result.id = plan_[place].id;
  result.depth = plan_[place].depth;
  if (const auto doubted = set_aside_.extract(place); doubted && !IsFailure(result.status)) {
    const std::string& before = doubted.mapped().message;
    result.flaky = true;
    result.output = "did not fail when it ran alone; before that: " + before.substr(0, before.find('\n'));
    warnings_.push_back(result.id + " " + result.output);
  }
  if (gate_.WantsSecondTry(result) && ++flaky_failures_[place] < kMostTriesOfAFlakyCase) {
    first_tries_.try_emplace(place, std::move(result));
    return plan_.PutBack(place, true);
  }
  if (auto first = first_tries_.extract(place))
    result = gate_.AfterSecondTry(std::move(first.mapped()), std::move(result));
  journal_.NoteResult(result);
  Record(place, std::move(result));
  ApplyStopRules();
}

void Scheduler::Record(size_t place, CaseResult result) {
  result.depth = plan_[place].depth;
  ++done_;
  if (IsFailure(result.status)) ++failures_;
  report_.cases[IndexOf(place)] = std::move(result);
  has_result_[place] = true;
}

// The run stopped first, perhaps because the device never came back. These failures are then all that is
// known.
void Scheduler::RecordWhatCouldNotRunAgain() {
  for (auto& [place, result] : set_aside_) {
    result.id = plan_[place].id;
    result.message += "\nit could not be run again alone, so another case may be to blame";
  }
  first_tries_.merge(set_aside_);
  set_aside_.clear();
  for (auto& [place, result] : std::exchange(first_tries_, {})) Record(place, std::move(result));
}

void Scheduler::ApplyStopRules() {
  for (; limit_.empty() && judged_ < plan_.size() && has_result_[judged_]; ++judged_) {
    const CaseResult& result = report_.cases[IndexOf(judged_)];
    limit_ = stop_rules_.After(result, gate_.Knows(result));
  }
  if (limit_.empty() || judged_ == plan_.size()) return;
  Stop(limit_);
}

void Scheduler::Stop(std::string reason) {
  const std::lock_guard lock(mutex_);
  if (!stopping_.exchange(true)) why_stopped_ = std::move(reason);
}

}  // namespace tilecheck
