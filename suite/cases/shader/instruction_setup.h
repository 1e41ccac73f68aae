#pragma once

#include "backends/parts/instruction.h"
#include "suite/cases/forms.h"

namespace tilecheck {

enum class TextureCheck { kValue, kStatus, kUnmapped, kComponents, kAtomic };

struct InstructionSetup {
  TextureCheck check;
  TextureAccess access;
  ResourceSpec spec;
  bool later_views = false;  // Views that start past mip 0.
  bool is_tiled = true;
};

// Runs the instruction at every tile, under each mapping of a ShadowedResource, and judges what the check is
// about.
void RunInstruction(Context& context, const InstructionSetup& setup);

}  // namespace tilecheck
