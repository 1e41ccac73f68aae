#pragma once

#include "backends/calls/values.h"

namespace tilecheck::repro {

// A recorded call holds numbers that the adapter worked out from the driver's answers. This returns the
// conditions that an answer must meet for those numbers to stay right. The program has the answer in
// `variable`.
[[nodiscard]] std::vector<std::string> AssumptionsOf(const calls::Type& type, std::byte* answer,
                                                     const std::string& variable, bool of_tiled_resource);

}  // namespace tilecheck::repro
