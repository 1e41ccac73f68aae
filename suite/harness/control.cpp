#include "suite/harness/control.h"

#include <algorithm>

#include "backends/parts/transfer.h"
#include "suite/harness/data/pattern.h"

namespace tilecheck {
namespace {

constexpr uint64_t kMostTextureBytes = uint64_t{4} << 20;
constexpr uint32_t kMostBufferBytes = 256 << 10;  // What the least typed view can span.
constexpr uint32_t kMostSlices = 6;               // A cube's.

void Shrink(ResourceDesc& desc) {
  if (desc.IsBuffer()) {
    desc.size[0] = static_cast<uint32_t>(4 * DivideUp(std::min(desc.size[0], kMostBufferBytes), 4));
    desc.slices = 1;
    return;
  }
  desc.slices = std::min(desc.slices, kMostSlices);
  const Vec3 element{desc.format->element_width, desc.format->element_height, 1};
  while (Volume(desc.InElements(desc.size)) * desc.format->element_bytes * desc.slices * desc.samples >
         kMostTextureBytes) {
    const Vec3 elements = desc.InElements(desc.size);
    for (size_t axis = 0; axis < 3; ++axis)
      desc.size[axis] = std::max(elements[axis] / 2, 1U) * element[axis];
  }
  desc.mips = std::min(desc.mips, desc.FullMipCount());
}

// Twice, with other data: new memory may hold what an earlier control left there.
bool KeepsData(Device& device, const RoundTrip& round_trip) {
  const ResourceDesc& desc = round_trip.desc;
  const std::unique_ptr<Resource> resource = device.CreateResource(desc);
  const std::vector<Box> boxes = Subresources(desc);
  size_t bytes = 0;
  for (const Box& box : boxes) bytes += BoxBytes(desc, box);
  for (const uint32_t write : {1U, 2U}) {
    const Pattern pattern{.write = write,
                          .fill = round_trip.clears ? std::optional(ClearValue(desc, write)) : std::nullopt};
    std::vector<std::byte> written(bytes);
    pattern.Generate(desc, boxes, written);
    pattern.fill ? device.Get<TransferPart>().Clear(*resource, round_trip.write, boxes, *pattern.fill)
                 : device.Get<TransferPart>().Write(*resource, round_trip.write, boxes, written);
    std::vector<std::byte> found(bytes);
    device.Get<TransferPart>().Read(*resource, round_trip.read, boxes, found);
    ClearPadding(desc, boxes, found);
    if (found != written) return false;
  }
  return true;
}

}  // namespace

std::vector<Box> Subresources(const ResourceDesc& desc) {
  std::vector<Box> boxes;
  for (const Aspect aspect : desc.format->Aspects()) {
    for (uint32_t i = 0; i < desc.slices * desc.mips; ++i) {
      boxes.push_back({i / desc.mips, i % desc.mips, {}, desc.MipSize(i % desc.mips), aspect});
    }
  }
  return boxes;
}

RoundTrip PlainRoundTrip(const ResourceDesc& desc) {
  return desc.samples > 1 ? RoundTrip{desc, Route::kTarget, true, Route::kResolve} : RoundTrip{desc};
}

RoundTrip AsControl(RoundTrip round_trip) {
  round_trip.desc.sparsity = Sparsity::kNone;
  round_trip.desc.aliased = false;
  // No route needs the other usages.
  if (round_trip.desc.usage > Usage::kTarget) round_trip.desc.usage = Usage::kPlain;
  round_trip.desc.option = Option::kNone;
  round_trip.desc.view = nullptr;
  round_trip.desc.backing = Backing::kPlain;
  round_trip.desc.layout = Layout::kOptimal;
  Shrink(round_trip.desc);
  return round_trip;
}

CaseResult RunControl(Device& device, const RoundTrip& round_trip) {
  try {
    if (KeepsData(device, round_trip)) return {.status = Status::kPass};
    return {.status = Status::kFail, .message = "what was read is not what was written"};
  } catch (const Unsupported& skip) {
    return {.status = Status::kSkip, .message = skip.what()};
  } catch (const DeviceLost& loss) {
    return {.status = Status::kFail, .message = loss.what(), .symptom = {SymptomKind::kDeviceLost}};
  } catch (const DriverFailure& failure) {
    return {.status = Status::kFail, .message = failure.what()};
  } catch (const std::exception& error) {
    return {.status = Status::kError, .message = error.what()};
  }
}

}  // namespace tilecheck
