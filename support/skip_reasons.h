#pragma once

#include <string>
#include <string_view>

namespace tilecheck {

// The tool's limit and not the driver's, so the gate does not take this skip for lost coverage.
inline constexpr std::string_view kValidationTooOld = "the validation layer is older than this extension";

// A summary does not count such a rule among those that went unchecked.
[[nodiscard]] inline std::string NotInProfile(std::string_view profile) {
  return "the rule is not part of the " + std::string(profile) + " profile";
}

}  // namespace tilecheck
