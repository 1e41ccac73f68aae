#include "suite/repro/assumptions.h"

#include <fmt/format.h>

namespace tilecheck::repro {

std::vector<std::string> AssumptionsOf(const calls::Type& type, std::byte* answer,
                                       const std::string& variable, bool of_tiled_resource) {
  std::vector<std::string> assumptions;
  const calls::Values members(type, answer);
  const auto add = [&](std::string_view path, std::string_view relation = "==") {
    assumptions.push_back(fmt::format("{}.{} {} {}", variable, path, relation, members.Number(path)));
  };
  if (type.name == "VkMemoryRequirements") {
    add("memoryTypeBits");
    of_tiled_resource ? add("alignment") : add("size", "<=");
  } else if (type.name == "VkSparseImageMemoryRequirements") {
    for (const std::string_view axis : {"width", "height", "depth"}) {
      add(fmt::format("formatProperties.imageGranularity.{}", axis));
    }
    add("imageMipTailSize");
    if (members.Number("imageMipTailSize") == 0) return assumptions;
    for (const std::string_view name : {"imageMipTailFirstLod", "imageMipTailOffset", "imageMipTailStride"})
      add(name);
  } else if (type.name == "D3D12_PACKED_MIP_INFO" || type.name == "D3D11_PACKED_MIP_DESC") {
    add("NumPackedMips");
    add("NumTilesForPackedMips");
  }
  return assumptions;
}

}  // namespace tilecheck::repro
