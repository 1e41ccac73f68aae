#pragma once

#include "suite/harness/specimen.h"

// The resources that query cases ask about.
namespace tilecheck {

struct Sample {
  ResourceDesc desc;
  std::string id;
  Depth depth;
};

// Around each tile boundary on each axis, long and thin, uneven, and at the device's limits; as 2D, arrays,
// 3D and multisampled. One format stands for each size class; the others get a few sizes, and all at the full
// depth.
[[nodiscard]] std::vector<Sample> TextureSamples(const CaseList& list);
// From one byte up, around multiples of a tile.
[[nodiscard]] std::vector<Sample> BufferSamples(const CaseList& list);

// Whether the format stands for its size class.
[[nodiscard]] bool IsClassFormat(const Expectations& expectations, const Format& format);
// Typeless and video formats, and the like, say nothing new about sizes or data.
[[nodiscard]] bool IsTyped(const Format& format);

}  // namespace tilecheck
