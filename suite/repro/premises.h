#pragma once

#include "backends/calls/values.h"

namespace tilecheck::repro {

// A recorded call holds numbers that the adapter worked out from the driver's answers. This gives the
// conditions under which they stay right, for an answer that the program has in `variable`.
[[nodiscard]] std::vector<std::string> PremisesOf(const calls::Type& type, std::byte* answer,
                                                  const std::string& variable, bool of_tiled_resource);

}  // namespace tilecheck::repro
