#pragma once

#include "reports/report.h"

namespace tilecheck {

// Joins the shards of one run. Those that are missing are named in `stopped`.
class Merger {
 public:
  // Throws InputError if the report is of another run, or repeats a shard. `name` is for that error.
  void Add(Report report, const std::string& name);
  // Call it once, after at least one Add.
  [[nodiscard]] Report Finish();

 private:
  Report merged_;
  std::string first_name_;
  std::map<uint32_t, std::string> shard_names_;
};

}  // namespace tilecheck
