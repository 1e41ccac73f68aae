#include "suite/harness/case.h"

#include <algorithm>

#include "support/text.h"

namespace tilecheck {

CaseList::CaseList(const Expectations& expectations, Selection selection)
    : expectations_(expectations), selection_(std::move(selection)) {
  // Every worker makes the list, and growing it would be most of that time. Memory that is not used is not
  // touched.
  cases_.reserve(selection_.depth == Depth::kFull ? 400'000 : 40'000);
}

bool CaseList::MayWant(std::string_view prefix) const {
  const auto overlaps = [&](const std::string& filter) {
    const std::string_view literal = LiteralPrefix(filter);
    return literal.starts_with(prefix) || prefix.starts_with(literal);
  };
  return selection_.filters.empty() ||
         std::any_of(selection_.filters.begin(), selection_.filters.end(), overlaps);
}

bool CaseList::MayWant(std::string_view rule, CaseKind kind) const {
  static_cast<void>(expectations_.RuleNamed(rule));  // A misspelt rule shows whatever the selection.
  return selection_.only.value_or(kind) == kind && MayWant(std::string(rule) + ".");
}

Case* CaseList::Add(std::string_view rule, std::string_view parameters, Depth depth, bool moves_data) {
  auto known = rules_.find(rule);
  if (known == rules_.end()) known = rules_.emplace(rule, &expectations_.RuleNamed(rule)).first;
  if (depth > selection_.depth) return nullptr;
  if (selection_.only && moves_data != (selection_.only == CaseKind::kData)) return nullptr;
  std::string id;
  id.reserve(rule.size() + 1 + parameters.size());
  id.append(rule).append(".").append(parameters);
  const auto selects = [&](const std::string& filter) { return GlobMatches(filter, id); };
  if (!selection_.filters.empty() &&
      std::none_of(selection_.filters.begin(), selection_.filters.end(), selects)) {
    return nullptr;
  }
  Case& added = cases_.emplace_back(Case{std::move(id), known->second, depth, moves_data, {}});
  added.edition = edition_;
  return &added;
}

std::vector<Case> CaseList::Take() {
  // Pointers are sorted: cases are large to move, and every worker makes the list.
  std::vector<Case*> order;
  order.reserve(cases_.size());
  for (Case& test : cases_) order.push_back(&test);
  std::stable_sort(order.begin(), order.end(), [](const Case* a, const Case* b) {
    const int by_id = a->id.compare(b->id);
    return by_id != 0 ? by_id < 0 : a->depth < b->depth;
  });
  std::vector<Case> sorted;
  sorted.reserve(order.size());
  for (Case* test : order) {
    const uint32_t edition = test->edition;
    if (sorted.empty() || sorted.back().id != test->id) sorted.push_back(std::move(*test));
    sorted.back().edition = std::min(sorted.back().edition, edition);
  }
  cases_ = std::vector<Case>();
  return sorted;
}

}  // namespace tilecheck
