#include "suite/repro/case_runner.h"

#include "support/text.h"

namespace tilecheck::repro {
namespace {

void AddToResult(Note& note, AttemptResult& attempt) {
  if (note.kind != Note::Kind::kStatement) {
    attempt.items.at(static_cast<size_t>(note.kind)).push_back(note.number);
  } else if (note.number < attempt.statements.size()) {
    attempt.statements[note.number] = std::move(note.statement);
  } else {
    attempt.statements.push_back(std::move(note.statement));
  }
}

Verdict VerdictOnLoss(const CaseResult& loss) {
  const bool crashed = loss.status == Status::kCrash;
  return {.kind = crashed ? Verdict::Kind::kCrash : Verdict::Kind::kTimeout,
          // A driver's own thread may crash before or after the submission has returned.
          .key = Replaced(loss.message, "vkWaitForFences", "vkQueueSubmit"),
          .may_shrink = crashed,
          .message = loss.message};
}

}  // namespace

CaseResult CaseRunner::RunWhole() {
  worker_.reset();
  try {
    Request(Mode::kPlain, {});
    CaseResult result = worker_->Receive<Outcome>().result;
    worker_.reset();
    return result;
  } catch (WorkerLost& lost) {
    worker_.reset();
    return std::move(lost.result);
  }
}

AttemptResult CaseRunner::RunInNewWorker(Mode mode, const std::set<Item>& left_out) {
  worker_.reset();
  return Run(mode, left_out);
}

AttemptResult CaseRunner::Run(Mode mode, const std::set<Item>& left_out) {
  AttemptResult attempt;
  try {
    Request(mode, left_out);
    Note note;
    while ((note = worker_->Receive<Note>()).kind != Note::Kind::kVerdict) AddToResult(note, attempt);
    attempt.verdict = std::move(note.verdict);
  } catch (const WorkerLost& lost) {
    attempt.verdict = VerdictOnLoss(lost.result);
  }
  // After a pass or a failed check, the device can still be used for the next run.
  const Verdict::Kind kind = attempt.verdict.kind;
  const bool is_fit = kind == Verdict::Kind::kPassed || kind == Verdict::Kind::kComparison ||
                      kind == Verdict::Kind::kMismatch;
  if (mode == Mode::kRecord || !is_fit) worker_.reset();
  return attempt;
}

void CaseRunner::Request(Mode mode, const std::set<Item>& left_out) {
  const bool is_new = !worker_;
  if (is_new) worker_.emplace(options_.arguments, options_.timeout, [] { return false; });
  std::vector<size_t> numbers{static_cast<size_t>(mode), left_out.size()};
  numbers.insert(numbers.end(), left_out.begin(), left_out.end());
  worker_->Request(numbers);
  if (!is_new) return;
  try {
    const Opening opening = worker_->AwaitOpening();
    if (!opening.unsupported.empty()) throw Untestable(opening.unsupported);
    device_ = opening.device;
  } catch (const WorkerLost& lost) {
    throw Untestable(lost.result.message);
  }
}

}  // namespace tilecheck::repro
