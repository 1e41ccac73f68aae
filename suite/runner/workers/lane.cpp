#include "suite/runner/workers/lane.h"

#include <system_error>

namespace tilecheck {
namespace {

Outcome OutcomeOf(WorkerLost lost) {
  const bool disturbs = lost.was_killed || lost.result.status == Status::kTimeout;
  return {.result = std::move(lost.result), .tainted = true, .disturbs = disturbs};
}

}  // namespace

Lane::Lane(const Options& options, const Expectations& expectations,
           std::function<void(const Opening&)> opened, std::function<bool()> stopping)
    : options_(options),
      expectations_(expectations),
      opened_(std::move(opened)),
      stopping_(std::move(stopping)) {}

std::optional<Outcome> Lane::Open() {
  if (worker_ || session_) return std::nullopt;
  Opening opening;
  try {
    opening = options_.jobs == 0U
                  ? session_.emplace(options_, expectations_).opening()
                  : worker_.emplace(options_.arguments, options_.timeout, stopping_).AwaitOpening();
    opened_(opening);
  } catch (WorkerLost& lost) {
    Close();
    return OutcomeOf(std::move(lost));
  } catch (const std::system_error& error) {
    opening.unsupported = error.what();
  }
  if (opening.unsupported.empty()) return std::nullopt;
  Close();
  throw CannotOpen{opening.unsupported};
}

void Lane::Close() {
  worker_.reset();
  session_.reset();
  requests_.clear();
}

void Lane::Request(std::deque<const Case*> cases) {
  requests_ = std::move(cases);
  sent_ = false;
}

Outcome Lane::NextOutcome() {
  if (worker_ && !std::exchange(sent_, true)) {
    std::string lines;
    for (const Case* test : requests_) lines.append(test->id).append("\n");
    worker_->Request(lines);
  }
  const Case& test = *requests_.front();
  requests_.pop_front();
  return Finish(session_ ? session_->Run(test) : Receive());
}

Outcome Lane::Run(const RoundTrip& control) {
  if (worker_) worker_->Request(Encode(control));
  return Finish(session_ ? session_->Run(control) : Receive());
}

Outcome Lane::Receive() {
  std::optional<Outcome> unshrunk;
  try {
    auto outcome = worker_->Receive<Outcome>();
    while (outcome.unshrunk) {
      unshrunk = std::exchange(outcome, {});
      outcome = worker_->Receive<Outcome>();
    }
    if (outcome.tainted) outcome.result.output = worker_->LastOutput();
    return outcome;
  } catch (WorkerLost& lost) {
    Outcome outcome = OutcomeOf(std::move(lost));
    if (!unshrunk) return outcome;
    unshrunk->result.message +=
        "\nthese steps were not shrunk, since a shorter try failed worse: " + outcome.result.message;
    outcome.result = std::move(unshrunk->result);
    return outcome;
  }
}

Outcome Lane::Finish(Outcome outcome) {
  if (outcome.tainted) Close();
  return outcome;
}

}  // namespace tilecheck
