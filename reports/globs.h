#pragma once

#include <map>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "reports/report.h"

namespace tilecheck {

// Globs with a number each, indexed so that a lookup tries only those that start or end as the id does.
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
  // By the hash of the whole parameters that a glob starts or ends with.
  std::unordered_map<size_t, std::vector<Entry>> buckets_;
};

// The cases that each of many globs matches, found in one pass. `cases` must outlive it.
class CasesByGlob {
 public:
  CasesByGlob(std::span<const CaseResult> cases, std::span<const std::string> globs);
  // For one of `globs`.
  [[nodiscard]] const std::vector<const CaseResult*>& operator[](const std::string& glob) const {
    return matches_[numbers_.at(glob)];
  }

 private:
  std::map<std::string, size_t> numbers_;
  std::vector<std::vector<const CaseResult*>> matches_;
};

struct MarkedId {
  std::string_view id;
  bool wanted;
};

// Few globs that match the wanted ids and none of the others. No glob reaches past one rule, so that a rule
// added later is never covered by accident. The ids must be grouped by rule.
[[nodiscard]] std::vector<std::string> CoverWithGlobs(std::span<const MarkedId> ids);

}  // namespace tilecheck
