#include "reports/findings/trigger.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <set>
#include <tuple>
#include <unordered_map>

#include "reports/findings/vocabulary.h"
#include "support/text.h"

namespace tilecheck::findings {
namespace {

constexpr size_t kLeastFailures = 20;
constexpr size_t kFailuresPerPass = 9;
constexpr int kMostConditions = 3;
constexpr size_t kMostValues = 5;

bool MeetsCondition(const CaseResult& result, std::string_view condition) {
  const size_t equals = condition.find('=');
  if (equals == std::string_view::npos) return HasWord(result.traits, condition);
  const std::vector<std::string> values = Split(condition.substr(equals + 1), '|');
  return std::ranges::find(values, ParameterOf(result, condition.substr(0, equals))) != values.end();
}

std::vector<std::string_view> TraitsAndParameters(const CaseResult& result) {
  std::vector<std::string_view> words = WordsOf(result.traits);
  std::ranges::copy(WordsOf(result.parameters), std::back_inserter(words));
  return words;
}

// A set of candidates, with one bit for each.
using Mask = uint64_t;
// How many cases meet exactly each set of candidates.
using MaskCounts = std::vector<std::pair<Mask, size_t>>;

// The conditions that at least `least` of the cases meet, the plainest first.
std::vector<std::string_view> Candidates(const Cases& cases, size_t least) {
  std::map<std::string_view, size_t> counts;
  for (const CaseResult* result : cases) {
    for (const std::string_view word : TraitsAndParameters(*result)) ++counts[word];
  }
  std::vector<std::string_view> candidates;
  for (const auto& [word, count] : counts) {
    if (count >= least && CanTrigger(word)) candidates.push_back(word);
  }
  std::ranges::stable_sort(candidates, {}, RankOf);
  candidates.resize(std::min(candidates.size(), 8 * sizeof(Mask)));
  return candidates;
}

MaskCounts CountMasks(const Cases& cases, const std::vector<std::string_view>& candidates) {
  std::unordered_map<std::string_view, Mask> bits;
  for (size_t i = 0; i < candidates.size(); ++i) bits[candidates[i]] = Mask{1} << i;
  std::map<Mask, size_t> counts;
  for (const CaseResult* result : cases) {
    Mask mask = 0;
    for (const std::string_view word : TraitsAndParameters(*result)) {
      if (const auto bit = bits.find(word); bit != bits.end()) mask |= bit->second;
    }
    ++counts[mask];
  }
  return {counts.begin(), counts.end()};
}

size_t CountWith(const MaskCounts& counts, Mask wanted) {
  size_t sum = 0;
  for (const auto& [mask, count] : counts) sum += (mask & wanted) == wanted ? count : 0;
  return sum;
}

// The kinds of resource that all the cases share, and each parameter of which they have only a few values.
Trigger SharedConditions(const Cases& cases) {
  Trigger shared;
  for (const std::string_view trait : WordsOf(cases.front()->traits)) {
    if (IsKindOfResource(trait) && CountMeeting(cases, {std::string(trait)}) == cases.size())
      shared.emplace_back(trait);
  }
  for (const std::string_view parameter : WordsOf(cases.front()->parameters)) {
    const std::string_view name = parameter.substr(0, parameter.find('='));
    std::set<std::string_view> values;
    for (const CaseResult* result : cases) values.insert(ParameterOf(*result, name));
    if (CanTrigger(parameter) && values.size() <= kMostValues && !values.contains(""))
      shared.push_back(fmt::format("{}={}", name, fmt::join(values, "|")));
  }
  std::ranges::stable_sort(shared, {}, RankOf);
  return shared;
}

// Keeps one description of the format, and drops a parameter such as "kind=linear" beside the trait "linear".
// Cases of one format say nothing about its class, so the format's name is kept for them.
Trigger WithoutRepeats(const Trigger& conditions) {
  auto format = std::ranges::find_if(conditions, [](const std::string& each) {
    return each.starts_with("format=") && !HasSeveralValues(each);
  });
  if (format == conditions.end()) format = std::ranges::find_if(conditions, DescribesFormat);
  Trigger kept;
  for (const std::string& each : conditions) {
    const bool repeats = DescribesFormat(each)
                             ? each != *format
                             : std::ranges::find(kept, each.substr(each.find('=') + 1)) != kept.end();
    if (!repeats) kept.push_back(each);
  }
  return kept;
}

}  // namespace

std::string_view ParameterOf(const CaseResult& result, std::string_view name) {
  for (const std::string_view word : WordsOf(result.parameters)) {
    if (word.substr(0, word.find('=')) == name) return word.substr(name.size() + 1);
  }
  return {};
}

bool Meets(const CaseResult& result, const Trigger& trigger) {
  return std::ranges::all_of(trigger, [&](const std::string& each) { return MeetsCondition(result, each); });
}

size_t CountMeeting(const Cases& cases, const Trigger& trigger) {
  return static_cast<size_t>(
      std::ranges::count_if(cases, [&](const CaseResult* result) { return Meets(*result, trigger); }));
}

std::vector<std::string> RulesOf(const Cases& cases) {
  std::set<std::string_view> rules;
  for (const CaseResult* result : cases) rules.insert(result->rule());
  return {rules.begin(), rules.end()};
}

Cases OthersInRules(const Report& report, const Cases& cases) {
  Cases others;
  for (const std::string& rule : RulesOf(cases)) {
    for (const CaseResult& result : CasesOfRule(report.cases, rule)) {
      if (result.WasChecked() && !std::ranges::binary_search(cases, &result)) others.push_back(&result);
    }
  }
  return others;
}

std::optional<Trigger> SearchTrigger(const Report& report, const Cases& failures) {
  const size_t least = std::max(kLeastFailures, (failures.size() + 1) / 2);
  if (failures.size() < least) return std::nullopt;
  Cases passes = OthersInRules(report, failures);
  std::erase_if(passes, [](const CaseResult* result) { return result->status != Status::kPass; });
  const std::vector<std::string_view> candidates = Candidates(failures, least);
  const MaskCounts failed = CountMasks(failures, candidates);
  const MaskCounts passed = CountMasks(passes, candidates);

  // Shorter sets are tried first, and so win a tie.
  std::vector<Mask> sets{0};
  std::optional<Mask> best;
  size_t to_beat = least - 1;
  for (size_t next = 0; next < sets.size(); ++next) {
    const Mask set = sets[next];
    const size_t count = CountWith(failed, set);
    if (count <= to_beat) continue;
    if (count >= kFailuresPerPass * CountWith(passed, set)) {
      best = set;
      to_beat = count;
    } else if (std::popcount(set) < kMostConditions) {
      for (auto i = static_cast<size_t>(std::bit_width(set)); i < candidates.size(); ++i)
        sets.push_back(set | Mask{1} << i);
    }
  }
  if (!best) return std::nullopt;
  Trigger trigger;
  for (size_t i = 0; i < candidates.size(); ++i) {
    if ((*best >> i & 1) != 0) trigger.emplace_back(candidates[i]);
  }
  return trigger;
}

Trigger DescribeCases(const Cases& cases, const Cases& others) {
  Trigger separating;
  Trigger narrowing;
  for (const std::string& condition : SharedConditions(cases)) {
    const size_t count = CountMeeting(others, {condition});
    if (count == others.size()) continue;
    if (count == 0) separating.push_back(condition);
    if (!HasSeveralValues(condition)) narrowing.push_back(condition);
  }
  return WithoutRepeats(separating.empty() ? narrowing : separating);
}

}  // namespace tilecheck::findings
