#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "reports/report.h"

namespace tilecheck {

// Globs with a number each, indexed so that a lookup tries only those that can match the id's rule.
class GlobIndex {
 public:
  void Add(const std::string& glob, size_t number);
  // The numbers of the globs that match, in ascending order.
  [[nodiscard]] std::vector<size_t> Matches(std::string_view case_id) const;

 private:
  struct Entry {
    std::string glob;
    size_t number;
  };
  // By the whole id, by the rule, or under "" if the glob fixes neither.
  std::map<std::string, std::vector<Entry>, std::less<>> buckets_;
};

// `cases` must be sorted by id.
[[nodiscard]] std::vector<const CaseResult*> CasesMatching(std::span<const CaseResult> cases,
                                                           std::string_view glob);

struct MarkedId {
  std::string_view id;
  bool wanted;
};

// Few globs that match the wanted ids and none of the others. No glob reaches past one rule, so that a rule
// added later is never covered by accident. The ids must be grouped by rule.
[[nodiscard]] std::vector<std::string> CoverWithGlobs(std::span<const MarkedId> ids);

}  // namespace tilecheck
