#pragma once

#include "suite/cases/forms.h"

namespace tilecheck {

// Samples a texture of 2x2 uniform tiles with a bilinear filter, inside each tile and where they meet.
// With `leave_unmapped`, two of the tiles are unmapped and must count as zero.
void CheckFilter(Context& context, const Format& format, bool leave_unmapped);

}  // namespace tilecheck
