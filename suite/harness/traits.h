#pragma once

#include <optional>
#include <string>

#include "expectations/oracle.h"

namespace tilecheck {

// What traits need of the tiling that a driver reported.
struct SeenTiling {
  Vec3 shape{};
  uint32_t standard_mips = 0;
  uint32_t packed_mips = 0;
  uint64_t packed_tiles = 0;
};

// The properties of a resource that may trigger a defect, as words. reports/findings/vocabulary.cpp says each
// in English.
[[nodiscard]] std::string TraitsOf(const ResourceDesc& desc, const Oracle& oracle,
                                   const std::optional<SeenTiling>& seen = std::nullopt);

}  // namespace tilecheck
