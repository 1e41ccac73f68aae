#pragma once

#include <algorithm>
#include <iosfwd>
#include <set>
#include <unordered_set>

#include "reports/gate/id_pattern.h"

// A baseline as a file. schemas/baseline.schema.json describes each field.
namespace tilecheck {

struct KnownFailure {
  std::string reason;
  std::vector<Status> statuses;
  bool flaky = false;
  std::set<std::string> ids;
  std::vector<IdPattern> patterns;  // Only people write these.
  std::set<std::string> except;     // Cases that match a pattern, and were seen not to fail in this way.

  [[nodiscard]] bool Allows(Status status) const {
    return std::ranges::find(statuses, status) != statuses.end();
  }
  // Whether it is for a crash or a hang that comes and goes, and so excuses only a case that then passes.
  [[nodiscard]] bool NeedsSecondTry() const { return flaky && !Allows(Status::kFail); }
  [[nodiscard]] bool Names(const std::string& id) const;
  [[nodiscard]] bool IsEmpty() const { return ids.empty() && patterns.empty(); }
};

struct Baseline {
  DeviceIdentity device;  // An empty field matches any device.
  std::string profile;
  std::vector<KnownFailure> known;
  // The cases that were checked. One of them that now skips is lost coverage.
  std::optional<std::unordered_set<std::string>> coverage;
  // In a file of an earlier release that has no coverage: the cases that it cannot speak of.
  std::unordered_set<std::string> unconfirmed;

  // Its author has made it serve every model of one driver.
  [[nodiscard]] bool ServesAnyModel() const { return device.name.empty() && !device.driver.empty(); }
};

// `cases` are those that the caller will ask about, sorted, with their ids, depths and editions. What the
// file says of other cases may be left out. Throws InputError.
[[nodiscard]] Baseline ReadBaseline(const JsonNode& root, std::span<const CaseResult> cases);
[[nodiscard]] bool IsOfEarlierVersion(const JsonNode& root);
void WriteBaseline(std::ostream& out, const Baseline& baseline);

}  // namespace tilecheck
