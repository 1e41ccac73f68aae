#include "reports/gate/id_pattern.h"

#include <fmt/format.h>

#include <bitset>
#include <map>

#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck {
namespace {

// Bit N says that the pattern so far can match the first N characters. No id comes near the limit.
using Lengths = std::bitset<256>;

// An id, with the places at which it has each character.
class Subject {
 public:
  explicit Subject(std::string_view text) : text_(text) {
    for (size_t i = 0; i < text.size(); ++i) {
      places_[static_cast<uint8_t>(text[i]) % places_.size()].set(i);
      any_.set(i);
    }
  }

  [[nodiscard]] Lengths After(Lengths lengths, char letter) const {
    if (letter == '*') {
      for (size_t shift = 1; shift <= text_.size(); shift *= 2) lengths |= lengths << shift;
      return lengths & (any_ | any_ << 1);
    }
    if (letter != '#') return (lengths & (letter == '?' ? any_ : places_.at(letter))) << 1;
    Lengths longer;
    for (size_t i = 0; i < text_.size(); ++i) {
      const size_t extent = lengths[i] ? ExtentLength(text_.substr(i)) : 0;
      if (extent > 0) longer.set(i + extent);
    }
    return longer;
  }

 private:
  std::string_view text_;
  std::array<Lengths, 128> places_;
  Lengths any_;
};

std::string Choices(const std::vector<std::string>& choices) {
  return choices.size() == 1 ? choices.front() : "{" + Join(choices, ",") + "}";
}

}  // namespace

IdPattern::IdPattern(std::string text) : text_(std::move(text)) {
  for (std::string_view rest = text_; !rest.empty();) {
    const size_t length = rest.front() == '{' ? rest.find('}') + 1 : std::min(rest.find('{'), rest.size());
    groups_.push_back(Split(rest.front() == '{' ? rest.substr(1, length - 2) : rest.substr(0, length), ','));
    rest.remove_prefix(length);
  }
}

bool IdPattern::Match(std::string_view text, bool as_prefix) const {
  if (text.size() >= Lengths().size()) return false;
  const Subject subject(text);
  Lengths before = 1;
  for (const std::vector<std::string>& choices : groups_) {
    Lengths after;
    for (const std::string& choice : choices) {
      Lengths lengths = before;
      for (size_t i = 0; i < choice.size() && lengths.any(); ++i) {
        lengths = subject.After(lengths, choice[i]);
        if (as_prefix && lengths[text.size()]) return true;
      }
      after |= lengths;
    }
    if (after.none()) return false;
    before = after;
  }
  return before[text.size()];
}

bool IdPattern::Matches(std::string_view id) const {
  return id.starts_with(LiteralPrefix(std::string_view(text_).substr(0, text_.find('{')))) &&
         Match(id, false);
}

std::vector<const CaseResult*> IdPattern::MatchesIn(std::span<const CaseResult> cases) const {
  std::vector<const CaseResult*> matches;
  for (const auto group : SplitByRule(cases)) {
    if (!Match(group.front().rule(), true)) continue;
    for (const CaseResult& result : group) {
      if (Matches(result.id)) matches.push_back(&result);
    }
  }
  return matches;
}

std::vector<std::string> IdPattern::Ids() const {
  std::vector<std::string> ids{""};
  for (const std::vector<std::string>& choices : groups_) {
    std::vector<std::string> longer;
    longer.reserve(ids.size() * choices.size());
    for (const std::string& id : ids) {
      for (const std::string& choice : choices) longer.push_back(id + choice);
    }
    ids = std::move(longer);
  }
  return ids;
}

size_t IdPattern::CountOfIds(size_t most) const {
  size_t count = 1;
  size_t length = 0;
  for (const std::vector<std::string>& choices : groups_) {
    count *= choices.size();
    length += std::max<size_t>(1, std::ranges::max(choices, {}, &std::string::size).size());
    if (count > most || length >= Lengths().size()) return most;
  }
  return count;
}

std::string ReadPattern(const JsonNode& node) {
  std::string text = node.IsArray() ? Join(node.Strings(), "") : node.String();
  bool in_braces = false;
  const auto is_valid = [&](char letter) {
    if (letter == '{' || letter == '}') return (in_braces = !in_braces) == (letter == '{');
    return (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') ||
           (letter == ',' && in_braces) || std::string_view("_.*?#").find(letter) != std::string_view::npos;
  };
  if (text.empty() || !std::ranges::all_of(text, is_valid)) {
    node.Fail("this can match no case: ids take only a-z, 0-9, _ and ., and patterns add *, ?, # and {a,b}");
  }
  if (in_braces) node.Fail("a '{' is not closed");
  return text;
}

// Within a rule, the first parameters that are followed by the same endings share a pattern.
std::vector<std::string> FoldIds(std::span<const std::string_view> ids) {
  using Words = std::vector<std::string>;
  std::map<std::string_view, std::map<std::string_view, Words>> endings;
  for (const std::string_view id : ids) {
    const size_t start = std::min(RuleOf(id).size() + 1, id.size());
    const size_t end = std::min(id.find('.', start), id.size());
    endings[id.substr(0, start)][id.substr(start, end - start)].emplace_back(id.substr(end));
  }
  Words patterns;
  for (auto& [rule, by_first] : endings) {
    std::map<Words, Words> firsts;
    for (auto& [first, its_endings] : by_first) firsts[std::move(its_endings)].emplace_back(first);
    for (const auto& [shared_endings, sharers] : firsts) {
      patterns.push_back(fmt::format("{}{}{}", rule, Choices(sharers), Choices(shared_endings)));
    }
  }
  return patterns;
}

}  // namespace tilecheck
