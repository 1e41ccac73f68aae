#pragma once

#include <algorithm>
#include <iosfwd>

#include "reports/editions.h"

// A baseline as a file. schemas/baseline.schema.json describes each field.
namespace tilecheck {

class JsonNode;

struct KnownFailure {
  std::vector<std::string> cases;
  std::vector<Status> statuses;
  std::string reason;
  bool flaky = false;

  [[nodiscard]] bool Allows(Status status) const {
    return std::find(statuses.begin(), statuses.end(), status) != statuses.end();
  }
};

struct Coverage {
  Depth depth = Depth::kDefault;
  std::vector<std::string> checked;
  std::vector<std::string> except;
};

struct Baseline {
  DeviceIdentity device;  // An empty field matches any device.
  std::string profile;
  std::vector<KnownFailure> known;
  std::optional<Coverage> coverage;
  uint32_t edition = kEdition;  // Of the suite whose cases the globs were written for.
};

// Throws InputError.
[[nodiscard]] Baseline ReadBaseline(const JsonNode& root);
[[nodiscard]] Baseline ReadBaselineFile(const std::string& path);
void WriteBaseline(std::ostream& out, const Baseline& baseline);

}  // namespace tilecheck
