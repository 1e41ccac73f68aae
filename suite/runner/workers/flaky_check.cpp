#include "suite/runner/workers/flaky_check.h"

#include "suite/runner/workers/lane.h"

namespace tilecheck {

// By id, so that the report does not depend on the number of workers.
void MarkFlakyFailures(const Options& options, const Expectations& expectations, std::span<const Case> cases,
                       const Gate& gate, Journal& journal, Report& report) {
  constexpr size_t kMostFlakyChecks = 10;
  size_t checks = 0;
  for (size_t index = 0; index < cases.size() && checks < kMostFlakyChecks && options.jobs != 0U; ++index) {
    CaseResult& result = report.cases[index];
    const bool may_vary =
        result.status == Status::kCrash || (result.status == Status::kFail && cases[index].isolated);
    if (!may_vary || !result.HasResult() || gate.Knows(result) || gate.WantsSecondTry(result)) continue;
    ++checks;
    if (journal.PastOf(result.id).was_tried_again) continue;
    journal.NoteStart({&cases[index]});
    Lane lane(
        options, expectations, [](const Opening&) {}, os::Interrupted);
    lane.Request({&cases[index]});
    try {
      result.flaky = !lane.Open() && lane.NextOutcome().result.Passed();
    } catch (const Cancelled&) {
      return;
    } catch (const CannotOpen&) {
      return;
    }
    journal.NoteResult(result);
  }
}

}  // namespace tilecheck
