#pragma once

#include "backends/parts/instruction.h"
#include "suite/cases/forms.h"

namespace tilecheck {

enum class TextureCheck { kValue, kStatus, kUnmapped, kComponents, kAtomic };

struct TexturePlan {
  TextureCheck check;
  TextureAccess access;
  Recipe recipe;
  bool later_views = false;  // Views that start past mip 0.
  bool is_tiled = true;
};

// Runs the instruction at every tile, under each mapping of a Mirror, and judges what the check is about.
void RunPlan(Context& context, const TexturePlan& plan);

}  // namespace tilecheck
