#pragma once

#include "backends/device.h"
#include "reports/report.h"

// A control takes a case's steps on an ordinary resource, to tell a fault of tiling from one of everything.
namespace tilecheck {

// A write, and the read that must find it.
struct RoundTrip {
  ResourceDesc desc;
  Route write = Route::kCopy;
  bool clears = false;
  Route read = Route::kCopy;
};

// Each one whole, aspect by aspect.
[[nodiscard]] std::vector<Box> Subresources(const ResourceDesc& desc);
// The plainest ways into and out of a resource.
[[nodiscard]] RoundTrip PlainRoundTrip(const ResourceDesc& desc);
// The same round trip on an ordinary resource, made small enough to be cheap.
[[nodiscard]] RoundTrip AsControl(RoundTrip round_trip);
// Takes what AsControl gives. The result has a status and a message; nothing that a device throws escapes.
[[nodiscard]] CaseResult RunControl(Device& device, const RoundTrip& round_trip);

}  // namespace tilecheck
