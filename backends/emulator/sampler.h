#pragma once

#include "backends/emulator/memory.h"
#include "backends/parts/instruction.h"

namespace tilecheck::emulator {

// Runs one texture instruction as a texture unit would: from coordinates and gradients to a level, a
// footprint and weights. It does not filter across the edges of a cube's faces.
[[nodiscard]] Reading Sample(TiledMemory& memory, const TextureAccess& access, const ShaderLookup& lookup);

}  // namespace tilecheck::emulator
