#pragma once

#include "backends/device.h"

namespace tilecheck {

// What the driver says of formats and layouts. None of it submits work.
class LayoutPart : public Part {
 public:
  static constexpr std::string_view kMissing = "the backend cannot ask for a layout";

  [[nodiscard]] virtual Support QuerySupport(const ResourceDesc& desc) = 0;
  [[nodiscard]] virtual Tiling QueryTiling(Resource& resource) = 0;
  [[nodiscard]] virtual std::vector<Answer> QueryTilingOtherWays(Resource& resource) = 0;
};

}  // namespace tilecheck
