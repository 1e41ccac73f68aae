#pragma once

#include "suite/harness/context.h"

// The checks of one resource's layout, for cases that ask them of a resource of their own.
namespace tilecheck {

struct LayoutCheck {
  std::string_view rule;
  void (*check)(Context&, const ResourceDesc&);
};
using LayoutChecks = std::vector<LayoutCheck>;

// Each is in the file of its rules.
[[nodiscard]] LayoutChecks ShapeChecks(const ResourceDesc& desc);
[[nodiscard]] LayoutChecks SizeChecks(const ResourceDesc& desc);
[[nodiscard]] LayoutChecks TailChecks(const ResourceDesc& desc);
[[nodiscard]] LayoutChecks RouteChecks(const ResourceDesc& desc);

}  // namespace tilecheck
