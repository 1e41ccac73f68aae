#pragma once

#include "suite/harness/cases.h"
#include "suite/harness/queried_resource.h"

// The resources that query cases ask about.
namespace tilecheck {

struct SizedResource : ResourceDesc {
  Depth depth = Depth::kQuick;
  uint32_t edition = 1;

  [[nodiscard]] std::string Id() const { return IsBuffer() ? std::to_string(size[0]) : IdOf(*this); }
};

// Around each tile boundary on each axis, long and thin, uneven, and at the device's limits; as 2D, arrays,
// 3D and multisampled. One format stands for each size class; the others get a few sizes, and all at the full
// depth. A rare format has only an uneven chain.
[[nodiscard]] Cases<SizedResource> TextureSizes(CaseList& list);
// From one byte up, around multiples of a tile.
[[nodiscard]] Cases<SizedResource> BufferSizes(CaseList& list);
// For `Cases::Since`: these formats came with edition 2.
[[nodiscard]] inline uint32_t EditionOf(const Format& format) {
  return format.IsRare() || format.name == "i420" ? 2 : 1;
}
// Every format, with the parameter "format". The rare ones start at the given depth.
[[nodiscard]] Cases<const Format*> EachFormat(CaseList& list, Depth rare = Depth::kFull);
// The formats at each count above 1, with the parameter "samples", and then their usual texture.
[[nodiscard]] Cases<const Format*, const SampleCount*, ResourceDesc> Multisampled(
    const CaseList& list, const Cases<const Format*>& formats);
// A body for such cases, from a check that needs only the texture.
[[nodiscard]] inline auto OfResource(void (*check)(Context&, const ResourceDesc&)) {
  return [check](Context& context, const Format&, const auto&, const ResourceDesc& desc) {
    check(context, desc);
  };
}
[[nodiscard]] std::string IdOf(const SampleCount& count);

// The worked examples of mips.json.
[[nodiscard]] Cases<const MipExample*> EachExample(CaseList& list);

// More than one.
[[nodiscard]] inline bool HasSubresources(const ResourceDesc& desc) {
  return desc.mips != 1 || desc.slices != 1;
}
// Whether the format stands for its size class.
[[nodiscard]] bool IsClassFormat(const Expectations& expectations, const Format& format);
// The class that the format stands for.
[[nodiscard]] const SizeClass& ClassOf(const Expectations& expectations, const Format& format);
// A format that Vulkan samples only through a Y'CbCr conversion. All but two are multi-planar or 4:2:2.
[[nodiscard]] inline bool IsSubsampled(const Format& format) {
  return format.kind == FormatKind::kSpecial && format.vulkan_name != "UNDEFINED";
}
// Typeless and video formats, and the like, say nothing new about sizes or data.
[[nodiscard]] bool IsTyped(const Format& format);

}  // namespace tilecheck
