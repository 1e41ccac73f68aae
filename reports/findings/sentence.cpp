#include "reports/findings/sentence.h"

#include <fmt/format.h>

#include <algorithm>

#include "reports/findings/vocabulary.h"
#include "support/text.h"

namespace tilecheck::findings {
namespace {

constexpr size_t kLongestQuote = 240;
constexpr size_t kLeastCasesForPlace = 5;  // The bad tiles of fewer cases are often alike by chance.

bool AllHave(const Cases& cases, std::string_view trait) {
  return CountMeeting(cases, {std::string(trait)}) == cases.size();
}

// Adds what a reader needs though it tells no cases apart: the type of resource, and the route of wrong data.
Trigger WithContext(Trigger conditions, const Cases& cases) {
  std::vector<std::string> context;
  if (IsWrongData(SymptomOf(*cases.front()).kind)) context = RoutesOf(*cases.front());
  context.insert(context.end(), {"buffer", "texture"});
  for (const std::string& trait : context) {
    if (AllHave(cases, trait) && std::ranges::find(conditions, trait) == conditions.end())
      conditions.push_back(trait);
  }
  // Traits describe the resource that a case made last, which in a case about a texture may be a helper.
  if (!ParameterOf(*cases.front(), "format").empty()) std::erase(conditions, "buffer");
  return conditions;
}

// A subject with no "Most" or "Some" stands for every such case in the finding's rules.
std::string Subject(const Trigger& conditions, const Cases& cases, const Cases& others) {
  std::string subject = SubjectText(conditions);
  if (const size_t exceptions = CountMeeting(others, conditions); exceptions > 0)
    return (exceptions < cases.size() ? "Most " : "Some ") + subject;
  const bool starts_with_format =
      subject.starts_with("sRGB") || std::ranges::any_of(conditions, [&](auto& each) {
        return each.starts_with("format=" + subject.substr(0, subject.find(' ')));
      });
  if (!starts_with_format && subject[0] >= 'a') subject[0] = static_cast<char>(subject[0] - 'a' + 'A');
  return subject;
}

std::string Verb(const CaseResult& example) {
  if (HasWord(example.traits, "saw_said_unmapped")) return "have mapped tiles that are said to be unmapped";
  if (HasWord(example.traits, "saw_said_mapped")) return "have unmapped tiles that are said to be mapped";
  Symptom symptom = SymptomOf(example);
  if (symptom.kind == SymptomKind::kWrongValue) {
    if (HasWord(example.traits, "data")) return "give a wrong result";
    if (example.status == Status::kWarn) symptom.kind = SymptomKind::kDoubt;
  }
  return SymptomText(symptom);
}

std::string Scope(const Cases& cases) {
  const std::vector<std::string> rules = RulesOf(cases);
  return rules.size() <= 2 ? Join(rules, " and ") : fmt::format("{} rules", rules.size());
}

// The first line of the message, without the resource that it starts with. It is quoted whole or not at all.
std::string Quote(const CaseResult& example) {
  if (SymptomOf(example).kind > SymptomKind::kImpossibleValue) return "";
  std::string_view text = std::string_view(example.message).substr(0, example.message.find('\n'));
  const bool has_resource = HasWord(example.traits, "texture") || HasWord(example.traits, "buffer");
  if (const size_t colon = text.find(": "); has_resource && colon != std::string_view::npos)
    text.remove_prefix(colon + 2);
  return text.empty() || text.size() > kLongestQuote ? "" : fmt::format(" (for example, {})", text);
}

std::string Place(const Cases& cases) {
  if (cases.size() < kLeastCasesForPlace) return "";
  if (AllHave(cases, "saw_tail")) return "; every bad tile is in a mip tail";
  if (AllHave(cases, "saw_edge")) return "; every bad tile is a partial one";
  if (AllHave(cases, "saw_later_slice")) return "; no bad tile is in the first slice";
  if (AllHave(cases, "saw_later_mip")) return "; no bad tile is in the first mip";
  return "";
}

// The parameter of `other`, as "format=r8_uint", if it is declared like `example` but for that one value.
std::string_view OnlyDifference(const CaseResult& example, const CaseResult& other) {
  const std::vector<std::string_view> ours = WordsOf(example.parameters);
  const std::vector<std::string_view> theirs = WordsOf(other.parameters);
  if (other.rule() != example.rule() || ours.size() != theirs.size()) return {};
  const auto [our, their] = std::mismatch(ours.begin(), ours.end(), theirs.begin());
  if (our == ours.end() || !std::equal(our + 1, ours.end(), their + 1)) return {};
  return their->starts_with(our->substr(0, our->find('=') + 1)) ? *their : std::string_view();
}

// Names the passing case that lacks the trigger, differs from the example in one parameter, and of those has
// the most traits in common with it.
std::string Contrast(const Trigger& trigger, const CaseResult& example, const Cases& others) {
  const std::vector<std::string_view> traits = WordsOf(example.traits);
  std::string_view best;
  ptrdiff_t most_shared = -1;
  for (const CaseResult* other : others) {
    const std::string_view difference = OnlyDifference(example, *other);
    if (other->status != Status::kPass || difference.empty() || Meets(*other, trigger)) continue;
    const ptrdiff_t shared =
        std::ranges::count_if(traits, [&](std::string_view trait) { return HasWord(other->traits, trait); });
    if (shared <= most_shared) continue;
    best = difference;
    most_shared = shared;
  }
  return best.empty() ? "" : fmt::format("; the smallest case passes with {}", best);
}

}  // namespace

std::string SentenceOf(const Group& group, const Trigger& trigger, const CaseResult& example,
                       const Cases& others) {
  const Trigger conditions = WithContext(trigger, group.cases);
  std::string text = fmt::format("{} {}{}, in {}{}{}{}", Subject(conditions, group.cases, others),
                                 Verb(example), CircumstanceText(conditions), Scope(group.cases),
                                 ParameterText(conditions), Quote(example), Place(group.cases));
  if (const size_t count = group.dependents.size(); count > 0)
    text += fmt::format("; {} more {} cannot use that answer", count, count == 1 ? "case" : "cases");
  if (FailsOnOrdinaryResource(example)) return text + "; ordinary resources fail too";
  return text + Contrast(trigger, example, others);
}

}  // namespace tilecheck::findings
