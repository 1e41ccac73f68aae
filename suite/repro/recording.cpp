#include "suite/repro/recording.h"

#include <algorithm>

#include "suite/repro/shrink.h"

namespace tilecheck::repro {
namespace {

using Kind = Verdict::Kind;

constexpr std::chrono::seconds kTimeToShrink{30};

// A race does not show in every run, and whether a stray access crashes depends on the memory's layout.
class Retries {
 public:
  [[nodiscard]] bool Next() {
    ++made_;
    return made_ <= kFewest || (made_ <= kMost && std::chrono::steady_clock::now() < deadline_);
  }

 private:
  static constexpr int kFewest = 3;
  static constexpr int kMost = 40;
  static constexpr std::chrono::seconds kTimeLimit{5};

  int made_ = 0;
  std::chrono::steady_clock::time_point deadline_ = std::chrono::steady_clock::now() + kTimeLimit;
};

// Whether `next` has met a part or a step that comes after the failure of `whole`.
bool RanFurther(const AttemptResult& whole, const AttemptResult& next) {
  for (size_t kind = 0; kind < next.items.size(); ++kind) {
    const auto is_new = [&](Item item) { return std::ranges::count(whole.items.at(kind), item) == 0; };
    if (std::ranges::any_of(next.items.at(kind), is_new)) return true;
  }
  return false;
}

bool FailsAlike(const AttemptResult& whole, const AttemptResult& next) {
  return next.verdict.kind == whole.verdict.kind && next.verdict.key == whole.verdict.key &&
         next.verdict.unmapped_accesses <= whole.verdict.unmapped_accesses && !RanFurther(whole, next);
}

// Prefers any other failure to a crash. Every program reports a crash, but one with no check would pass
// whenever the same defect gave wrong data instead.
AttemptResult BestFailure(CaseRunner& runner, Mode mode, bool& sometimes_passes) {
  AttemptResult best;
  for (Retries retries; retries.Next();) {
    AttemptResult next = runner.RunInNewWorker(mode, {});
    const Kind kind = next.verdict.kind;
    if (kind != Kind::kCrash && kind != Kind::kPassed) return next;
    if (kind == Kind::kPassed) sometimes_passes = true;
    if (kind == Kind::kCrash || best.verdict.kind != Kind::kCrash) best = std::move(next);
  }
  return best;
}

std::optional<AttemptResult> RecordShrunk(CaseRunner& runner, bool& sometimes_passes) {
  const AttemptResult whole = BestFailure(runner, Mode::kRoundTrip, sometimes_passes);
  if (!whole.verdict.may_shrink) return std::nullopt;
  const std::set<Item> left_out =
      Shrink(std::span(whole.items).first(whole.verdict.parts_only ? 1 : whole.items.size()), kTimeToShrink,
             [&](const std::set<Item>& items) { return FailsAlike(whole, runner.RunAgain(items)); });
  for (Retries retries; retries.Next();) {
    AttemptResult shrunk = runner.RunInNewWorker(Mode::kRecord, left_out);
    if (FailsAlike(whole, shrunk)) return shrunk;
  }
  return std::nullopt;
}

}  // namespace

Recording RecordFailure(CaseRunner& runner, const Case& test, const CaseResult& result) {
  bool sometimes_passes = false;
  std::optional<AttemptResult> attempt;
  if (test.moves_data && result.status != Status::kTimeout) attempt = RecordShrunk(runner, sometimes_passes);
  if (!attempt) attempt = BestFailure(runner, Mode::kRecord, sometimes_passes);
  if (attempt->verdict.kind == Kind::kPassed) {
    const std::string& why = attempt->verdict.message;
    throw ExportError("it does not fail so while its calls are recorded" + (why.empty() ? "" : ": " + why));
  }
  return {std::move(attempt->statements), std::move(attempt->verdict), sometimes_passes};
}

}  // namespace tilecheck::repro
