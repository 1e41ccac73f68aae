#include "reports/merge.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "support/input_error.h"
#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck {
namespace {

constexpr std::string_view kMissing = "missing shards: ";
constexpr std::string_view kSeparator = "; ";

std::vector<std::pair<std::string_view, std::string>> IdentityOf(const Report& report, bool with_device) {
  const auto in_order = [](const std::vector<std::string>& globs) {
    const std::set<std::string> distinct(globs.begin(), globs.end());
    return Join(std::vector(distinct.begin(), distinct.end()), " ");
  };
  const DeviceIdentity device = with_device ? report.device : DeviceIdentity{report.device.backend};
  return {{"suite version", report.suite_version},
          {"device", device.Text()},
          {"runtime", device.runtime},
          {"capabilities", WithSortedKeys(device.capabilities).text},
          {"profile", report.profile},
          {"expectations", report.expectations_hash},
          {"depth", std::string(NameOf(report.depth))},
          {"seed", std::to_string(report.seed)},
          {"list of filters", in_order(report.filters)},
          {"list of exclusions", in_order(report.excluded)},
          {"kind of cases", std::string(report.only ? NameOf(*report.only) : "all")},
          {"use of a baseline", report.gated ? "yes" : "no"},
          {"number of shards", std::to_string(report.shards.count)}};
}

std::string MissingShards(const Shards& shards) {
  std::vector<std::string> runs;
  uint32_t next = 1;
  std::vector<uint32_t> ends = shards.present;
  ends.push_back(shards.count + 1);
  for (const uint32_t present : ends) {
    if (present > next) {
      runs.push_back(present == next + 1 ? std::to_string(next) : fmt::format("{}-{}", next, present - 1));
    }
    next = present + 1;
  }
  return fmt::format("{}{} of {}", kMissing, Join(runs, ", "), shards.count);
}

}  // namespace

void Merger::Add(Report report, const std::string& name) {
  const bool is_first = shard_names_.empty();
  if (!is_first) {
    // A shard whose device never opened still belongs to the run, and makes it red.
    const bool both_opened = !merged_.device.name.empty() && !report.device.name.empty();
    const auto wanted = IdentityOf(merged_, both_opened);
    const auto found = IdentityOf(report, both_opened);
    const auto [a, b] = std::mismatch(wanted.begin(), wanted.end(), found.begin());
    if (a != wanted.end()) {
      throw InputError(fmt::format("cannot merge: the {} is '{}' in {}, but '{}' in {}", a->first, a->second,
                                   first_name_, b->second, name));
    }
  }
  for (const uint32_t shard : report.shards.present) {
    const auto [other, is_new] = shard_names_.emplace(shard, name);
    if (!is_new) {
      throw InputError(fmt::format("cannot merge: shard {}/{} is in both {} and {}", shard,
                                   report.shards.count, other->second, name));
    }
  }
  // An earlier merge's; Finish says it anew.
  if (const size_t missing = report.stopped.rfind(kMissing); missing != std::string::npos) {
    report.stopped.resize(missing - std::min(missing, kSeparator.size()));
  }
  if (is_first) {
    merged_ = std::move(report);
    first_name_ = name;
    return;
  }
  if (merged_.stopped.empty()) merged_.stopped = report.stopped;
  if (merged_.unsupported.empty()) merged_.unsupported = report.unsupported;
  if (merged_.device.name.empty()) merged_.device = report.device;
  if (merged_.weakened.empty()) merged_.weakened = report.weakened;
  merged_.profile_rules = std::max(merged_.profile_rules, report.profile_rules);
  merged_.rules.merge(report.rules);
  std::move(report.cases.begin(), report.cases.end(), std::back_inserter(merged_.cases));
}

Report Merger::Finish() {
  // Pointers are sorted: results are large to move.
  std::vector<CaseResult*> order;
  order.reserve(merged_.cases.size());
  for (CaseResult& result : merged_.cases) order.push_back(&result);
  std::stable_sort(order.begin(), order.end(),
                   [](const CaseResult* a, const CaseResult* b) { return a->id < b->id; });
  std::vector<CaseResult> cases;
  cases.reserve(order.size());
  for (CaseResult* result : order) {
    if (!cases.empty() && cases.back().id == result->id) {
      throw InputError(fmt::format("cannot merge: the case '{}' is in two reports", result->id));
    }
    cases.push_back(std::move(*result));
  }
  merged_.cases = std::move(cases);

  merged_.shards.present.clear();
  for (const auto& shard : shard_names_) merged_.shards.present.push_back(shard.first);
  if (!merged_.shards.IsWhole()) {
    merged_.stopped += std::string(merged_.stopped.empty() ? "" : kSeparator) + MissingShards(merged_.shards);
  }
  return std::move(merged_);
}

}  // namespace tilecheck
