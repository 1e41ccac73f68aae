#include "reports/globs.h"

#include <algorithm>
#include <queue>
#include <tuple>
#include <unordered_map>

#include "support/text.h"

namespace tilecheck {
namespace {

// "map.a.r8.64xmax.chain" gives "map.a.r8.#x#.chain". Parameters before `start` stay.
std::string WithAnySize(std::string_view id, size_t start) {
  std::string glob(id.substr(0, start));
  while (start < id.size()) {
    const std::string_view part = id.substr(start, id.find('.', start + 1) - start);
    glob += GlobMatches(".#x#", part) ? ".#x#" : GlobMatches(".#x#x#", part) ? ".#x#x#" : part;
    start += part.size();
  }
  return glob;
}

// Each candidate is made by every id that it matches, so counting the makers counts the matches.
std::vector<std::string> Candidates(std::string_view id) {
  const size_t start = RuleOf(id).size() + 1;
  if (start >= id.size()) return {};
  const std::string rule(id.substr(0, start));
  // Parts of the first parameter, which is mostly a format.
  std::vector<std::string> heads{rule + "*"};
  if (id.substr(start).starts_with("bc")) heads.push_back(rule + "bc*");
  const size_t first_end = std::min(id.find('.', start), id.size());
  for (size_t i = start; i < first_end; ++i) {
    if (id[i] == '_') heads.push_back(std::string(id.substr(0, i + 1)) + "*");
  }
  std::vector<std::string> globs = heads;
  const auto add_endings = [&](std::string_view text) {
    for (size_t dot = first_end; dot < text.size(); dot = text.find('.', dot + 1)) {
      globs.push_back(std::string(text.substr(0, dot + 1)) + "*");
      for (const std::string& head : heads) globs.push_back(head + std::string(text.substr(dot)));
      const size_t next = text.find('.', dot + 1);
      if (next != std::string_view::npos) {
        globs.push_back(heads.front() + std::string(text.substr(dot, next + 1 - dot)) + "*");
      }
    }
  };
  add_endings(id);
  if (const std::string sizeless = WithAnySize(id, first_end); sizeless != id) {
    add_endings(sizeless);
    globs.push_back(sizeless);
  }
  if (id.find("_typeless", start) != std::string_view::npos) globs.push_back(rule + "*_typeless*");
  std::sort(globs.begin(), globs.end());
  globs.erase(std::unique(globs.begin(), globs.end()), globs.end());
  return globs;
}

void CoverOneRule(std::span<const MarkedId> ids, std::vector<std::string>& globs) {
  std::unordered_map<std::string, std::vector<size_t>> members;
  for (size_t i = 0; i < ids.size(); ++i) {
    if (!ids[i].wanted) continue;
    for (std::string& glob : Candidates(ids[i].id)) members[std::move(glob)].push_back(i);
  }
  if (!members.empty()) {
    for (const MarkedId& id : ids) {
      if (id.wanted) continue;
      for (const std::string& glob : Candidates(id.id)) members.erase(glob);
    }
  }

  // Greedy, by ids newly covered. Of equals the longest wins: it claims the least about cases not yet seen.
  std::priority_queue<std::tuple<size_t, size_t, std::string>> queue;
  for (const auto& [glob, matched] : members) queue.emplace(matched.size(), glob.size(), glob);
  std::vector<bool> covered(ids.size());
  while (!queue.empty()) {
    const auto [promised, length, glob] = queue.top();
    queue.pop();
    const std::vector<size_t>& matched = members[glob];
    const auto gain = static_cast<size_t>(
        std::count_if(matched.begin(), matched.end(), [&](size_t i) { return !covered[i]; }));
    if (gain < 2) continue;
    if (gain < promised) {
      queue.emplace(gain, length, glob);
      continue;
    }
    globs.push_back(glob);
    for (const size_t i : matched) covered[i] = true;
  }
  for (size_t i = 0; i < ids.size(); ++i) {
    if (ids[i].wanted && !covered[i]) globs.emplace_back(ids[i].id);
  }
}

}  // namespace

void GlobIndex::Add(const std::string& glob, size_t number) {
  const std::string_view prefix = LiteralPrefix(glob);
  const std::string_view rule = RuleOf(prefix);
  const std::string_view key = prefix.size() == glob.size()  ? prefix
                               : rule.size() < prefix.size() ? rule
                                                             : "";
  buckets_[std::string(key)].push_back({glob, number});
}

std::vector<size_t> GlobIndex::Matches(std::string_view case_id) const {
  std::vector<size_t> numbers;
  for (const std::string_view key : {case_id, RuleOf(case_id), std::string_view()}) {
    const auto bucket = buckets_.find(key);
    if (bucket == buckets_.end()) continue;
    for (const Entry& entry : bucket->second) {
      if (GlobMatches(entry.glob, case_id)) numbers.push_back(entry.number);
    }
  }
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

std::vector<const CaseResult*> CasesMatching(std::span<const CaseResult> cases, std::string_view glob) {
  const std::string_view prefix = LiteralPrefix(glob);
  std::vector<const CaseResult*> matches;
  auto next = std::partition_point(cases.begin(), cases.end(),
                                   [&](const CaseResult& each) { return each.id < prefix; });
  for (; next != cases.end() && next->id.starts_with(prefix); ++next) {
    if (GlobMatches(glob, next->id)) matches.push_back(&*next);
  }
  return matches;
}

std::vector<std::string> CoverWithGlobs(std::span<const MarkedId> ids) {
  std::vector<std::string> globs;
  for (size_t first = 0, end = 0; first < ids.size(); first = end) {
    while (end < ids.size() && RuleOf(ids[end].id) == RuleOf(ids[first].id)) ++end;
    CoverOneRule(ids.subspan(first, end - first), globs);
  }
  std::sort(globs.begin(), globs.end());
  return globs;
}

}  // namespace tilecheck
