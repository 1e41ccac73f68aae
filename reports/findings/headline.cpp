#include "reports/findings/headline.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "reports/findings/vocabulary.h"
#include "support/text.h"

namespace tilecheck::findings {
namespace {

constexpr size_t kLongestTrigger = 4;
constexpr size_t kMostContrasts = 2;
constexpr size_t kLongestContrasted = 48;
constexpr size_t kLongestQuote = 160;

// One pass in five is too many to say that the trigger is enough.
bool IsReliable(size_t troubles, size_t passes) { return troubles >= 4 * passes; }

// Whether cases with the features passed, and none of the same rules went wrong.
bool IsFine(const Population& population, const Group& group, const Features& rules,
            std::span<const std::string> names) {
  Features features;
  for (const std::string& name : names) {
    const std::optional<Feature> feature = population.Find(name);
    if (!feature) return false;
    features.push_back(*feature);
  }
  std::sort(features.begin(), features.end());
  return population.PassesWith(features, group.witnesses).Count() > 0 &&
         std::none_of(population.troubles().begin(), population.troubles().end(), [&](const Point& point) {
           return Has(rules, point.rule) && std::includes(point.features.begin(), point.features.end(),
                                                          features.begin(), features.end());
         });
}

// The trigger with one trait changed, where that passes.
std::vector<std::string> Contrasts(const Population& population, const Group& group,
                                   const std::vector<std::string>& trigger) {
  if (SubjectText(trigger).size() > kLongestContrasted) return {};
  const Features rules = RulesOf(group);
  std::vector<std::string> contrasts;
  for (size_t i = 0; i < trigger.size() && contrasts.size() < kMostContrasts; ++i) {
    // That buffers differ from textures says little of a kind of texture.
    if (trigger[i] == "texture" && SubjectText(trigger) != "textures") continue;
    std::vector<std::string> changed = trigger;
    for (const std::string_view other : Alternatives(trigger[i])) {
      changed[i] = other;
      if (!IsFine(population, group, rules, changed)) continue;
      contrasts.push_back(SubjectText(changed));
      break;
    }
  }
  return contrasts;
}

// A rule that looks only at 3D textures has no pass to make that a trigger, yet a reader needs it said.
void AddKindOfResource(const Population& population, const Group& group, std::vector<std::string>& words) {
  for (const std::string_view name : {"multisampled", "1d", "3d", "texture", "buffer"}) {
    const std::optional<Feature> feature = population.Find(std::string(name));
    if (!feature || !Has(group.shared, *feature) ||
        std::find(words.begin(), words.end(), name) != words.end())
      continue;
    if (name == "texture" || name == "buffer" ||
        group.witnesses.CountAlsoIn(population.PassesWith(*feature)) == group.witnesses.Count()) {
      words.emplace_back(name);
    }
  }
}

// A message starts with its resource, which the headline replaces.
std::string Quote(const CaseResult& example) {
  std::string_view text = std::string_view(example.message).substr(0, example.message.find('\n'));
  const bool has_resource = HasWord(example.traits, "texture") || HasWord(example.traits, "buffer");
  if (const size_t colon = text.find(": "); has_resource && colon != std::string_view::npos)
    text.remove_prefix(colon + 2);
  return text.size() <= kLongestQuote ? std::string(text)
                                      : fmt::format("{}...", text.substr(0, text.rfind(' ', kLongestQuote)));
}

auto Bulk(const CaseResult& result) {
  const std::vector<std::string_view> traits = WordsOf(result.traits);
  // A random sequence is long, and tells least.
  const bool is_random = IsRandomSequence(result);
  return std::tuple(result.flaky, is_random, HasWord(result.traits, "huge"),
                    std::count_if(traits.begin(), traits.end(), IsComplication), traits.size(), result.depth,
                    result.id.size(), std::string_view(result.id));
}

}  // namespace

std::vector<std::string> TriggerOf(const Population& population, const Group& group) {
  Features candidates = group.shared;
  std::stable_sort(candidates.begin(), candidates.end(), [&](Feature a, Feature b) {
    return Obscurity(population.NameOf(a)) < Obscurity(population.NameOf(b));
  });
  std::erase_if(candidates, [&](Feature each) {
    return population.NameOf(each) == "data" || population.NameOf(each) == "query";
  });
  const auto passes = [&](const Features& features) {
    return population.PassesWith(features, group.witnesses).Count();
  };
  // Drops the most obscure features first, for as long as that lets in few passes. Then it must let in more.
  for (size_t tolerance = group.points.size() / 10 + group.exceptions / 2;; tolerance = 2 * tolerance + 1) {
    for (size_t i = candidates.size(); i-- > 0;) {
      Features fewer = candidates;
      fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(i));
      if (passes(fewer) <= group.exceptions + tolerance) candidates = std::move(fewer);
    }
    if (candidates.size() <= kLongestTrigger) break;
  }
  std::vector<std::string> trigger;
  for (const Feature feature : candidates) trigger.push_back(population.NameOf(feature));
  return trigger;
}

std::pair<const CaseResult*, Symptom> ExampleOf(const Group& group) {
  std::map<Symptom, size_t> counts;
  for (const Point* point : group.points) ++counts[point->symptom];
  Symptom commonest = std::max_element(counts.begin(), counts.end(), [](const auto& a, const auto& b) {
                        return a.second < b.second;
                      })->first;
  const CaseResult* example = nullptr;
  decltype(Bulk(*example)) least;
  size_t wrong_data = 0;
  for (const Point* point : group.points) {
    if (IsWrongData(point->symptom.kind)) ++wrong_data;
    if (point->symptom != commonest) continue;
    for (const CaseResult* result : point->cases) {
      const auto bulk = Bulk(*result);
      if (example == nullptr || bulk < least) std::tie(example, least) = std::tie(result, bulk);
    }
  }
  if (IsWrongData(commonest.kind) && !IsReliable(counts[commonest], wrong_data - counts[commonest]))
    commonest.kind = SymptomKind::kWrongData;
  return {example, commonest};
}

std::string HeadlineOf(const Population& population, const Group& group, std::vector<std::string> trigger,
                       const CaseResult& example, const Symptom& symptom) {
  Features features;
  for (const std::string& name : trigger) features.push_back(population.Find(name).value());
  const bool is_reliable =
      IsReliable(group.points.size(), population.PassesWith(features, group.witnesses).Count());
  AddKindOfResource(population, group, trigger);
  std::string text = fmt::format("{}{} {}{}", is_reliable ? "" : "some ", SubjectText(trigger),
                                 SymptomText(symptom), CircumstanceText(trigger));
  // A format's name keeps its case.
  if (std::find(trigger.begin(), trigger.end(), "format=" + text.substr(0, text.find(' '))) ==
          trigger.end() &&
      !text.starts_with("sRGB") && text[0] >= 'a')
    text[0] = static_cast<char>(text[0] - 'a' + 'A');
  const bool needs_quote = symptom.kind <= SymptomKind::kImpossibleValue ||
                           (symptom.kind == SymptomKind::kWrongData && !symptom.check.empty());
  if (needs_quote && !example.message.empty()) text += fmt::format(" ({})", Quote(example));
  if (example.control && IsFailure(example.control->status)) return text + "; ordinary resources fail too";
  const std::vector<std::string> contrasts = Contrasts(population, group, trigger);
  return contrasts.empty() ? text : fmt::format("{}; {} are fine", text, Join(contrasts, ", and "));
}

}  // namespace tilecheck::findings
