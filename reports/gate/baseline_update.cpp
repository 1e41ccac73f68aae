#include "reports/gate/baseline_update.h"

#include <fmt/format.h>

#include <functional>
#include <tuple>

#include "reports/gate/gate.h"

namespace tilecheck {
namespace {

class Update {
 public:
  Update(const Baseline& old, const Report& report, std::span<const CaseResult> suite)
      : old_(old), gate_(old), report_(report), suite_(suite), is_whole_(SawEveryCase(report)) {}

  [[nodiscard]] std::optional<std::unordered_set<std::string>> Coverage() const {
    // Without coverage the gate watches all the cases of a pattern. A part of a run must not end that.
    const auto has_patterns = [](const KnownFailure& entry) {
      return !entry.flaky && !entry.patterns.empty();
    };
    if (!old_.coverage && !is_whole_ && std::ranges::any_of(old_.known, has_patterns)) return std::nullopt;
    std::unordered_set<std::string> ids = old_.coverage.value_or(std::unordered_set<std::string>());
    // Without coverage, the gate takes each case that an entry names by its id for checked.
    for (const KnownFailure& entry : old_.coverage ? std::span<const KnownFailure>() : old_.known) {
      std::ranges::copy_if(entry.ids, std::inserter(ids, ids.end()),
                           [&](const std::string& id) { return !old_.unconfirmed.contains(id); });
    }
    // What one model checks, the baseline's other models may skip.
    const bool may_grow = !old_.coverage || !old_.ServesAnyModel();
    for (const CaseResult& result : report_.cases) {
      if (may_grow && result.WasChecked()) ids.insert(result.id);
    }
    std::erase_if(ids, [&](const std::string& id) { return IsNoLongerChecked(id); });
    return ids;
  }

  void Correct(KnownFailure& entry) const {
    std::erase_if(entry.ids, [&](const std::string& id) {
      const CaseResult* result = FindCase(report_.cases, id);
      const bool may_fail_on_another_model = old_.ServesAnyModel() && result != nullptr;
      return (IsNoLongerChecked(id) && !may_fail_on_another_model) || Contradicts(result, entry);
    });
    std::erase_if(entry.patterns,
                  [&](const IdPattern& pattern) { return !entry.flaky && IsFixed(pattern, entry); });
    for (const IdPattern& pattern : entry.patterns) {
      for (const CaseResult* result : pattern.MatchesIn(report_.cases)) {
        if (!entry.flaky && Contradicts(result, entry)) entry.except.insert(result->id);
      }
    }
    std::erase_if(entry.except, [&](const std::string& id) {
      return std::ranges::none_of(entry.patterns,
                                  [&](const IdPattern& pattern) { return pattern.Matches(id); });
    });
  }

 private:
  // Only a whole run shows that a case is gone: the user's expectations may give cases that `suite` lacks.
  [[nodiscard]] bool IsNoLongerChecked(const std::string& id) const {
    const CaseResult* result = FindCase(report_.cases, id);
    if (result == nullptr) return is_whole_ && FindCase(suite_, id) == nullptr;
    return LosesCoverage(*result);
  }

  // A failure that another entry knows, such as a random crash, says nothing against this one.
  [[nodiscard]] bool Contradicts(const CaseResult* result, const KnownFailure& entry) const {
    if (result == nullptr || !result->WasChecked()) return false;
    return result->Passed() ? !entry.flaky : !entry.Allows(result->status) && !gate_.Knows(*result);
  }

  // Whether the run shows that none of the pattern's cases fails in the entry's way any more.
  [[nodiscard]] bool IsFixed(const IdPattern& pattern, const KnownFailure& entry) const {
    bool saw_one = false;
    for (const CaseResult* result : pattern.MatchesIn(report_.cases)) {
      if (!result->WasChecked()) continue;
      if (!Contradicts(result, entry)) return false;
      saw_one = true;
    }
    const auto may_still_fail = [&](const CaseResult* test) {
      const CaseResult* result = FindCase(report_.cases, test->id);
      const bool counts = test->depth <= report_.depth || (old_.coverage ? old_.coverage->contains(test->id)
                                                                         : test->depth <= Depth::kDefault);
      return counts && (result == nullptr || !result->HasResult()) && !entry.except.contains(test->id);
    };
    return saw_one && std::ranges::none_of(pattern.MatchesIn(suite_), may_still_fail);
  }

  const Baseline& old_;
  Gate gate_;
  const Report& report_;
  std::span<const CaseResult> suite_;
  bool is_whole_;
};

// A reason comes only from the baseline that the run had, and only if that knew the failure as it is.
void AddNewFailures(const Report& report, Baseline& baseline) {
  std::vector<const CaseResult*> failures;
  const Gate gate(baseline);
  for (const CaseResult& result : report.cases) {
    if (IsFailure(result.status) && result.HasResult() && !gate.Knows(result)) failures.push_back(&result);
  }
  for (const CaseResult* result : failures) {
    const bool has_reason = result->standing == Standing::kKnown && !result->reason.empty();
    KnownFailure wanted{
        has_reason ? result->reason : fmt::format("Not yet traced: fails {}.", result->rule()),
        {result->status},
        result->flaky};
    const auto key = [](const KnownFailure& entry) {
      return std::tie(entry.reason, entry.statuses, entry.flaky);
    };
    auto entry = std::ranges::find(baseline.known, key(wanted), key);
    if (entry == baseline.known.end()) entry = baseline.known.insert(entry, std::move(wanted));
    entry->ids.insert(result->id);
  }
}

}  // namespace

Baseline Updated(const Baseline& old, const Report& report, std::span<const CaseResult> suite) {
  const Update update(old, report, suite);
  Baseline baseline{report.device, report.profile, old.known, update.Coverage()};
  if (old.ServesAnyModel()) baseline.device.name.clear();
  for (KnownFailure& entry : baseline.known) update.Correct(entry);
  AddNewFailures(report, baseline);
  std::erase_if(baseline.known, std::mem_fn(&KnownFailure::IsEmpty));
  return baseline;
}

}  // namespace tilecheck
