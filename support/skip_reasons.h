#pragma once

#include <string_view>

namespace tilecheck {

// The tool's limit and not the driver's, so the gate does not take this skip for lost coverage.
inline constexpr std::string_view kValidationTooOld = "the validation layer is older than this extension";

}  // namespace tilecheck
