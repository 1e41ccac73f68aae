#pragma once

#include "suite/repro/speller.h"

namespace tilecheck::repro {

// Declares a VkDeviceCreateInfo, and gives its variable. The adapter enables all that any case may need, so
// each feature, extension and further queue is a statement of its own, which a program can leave out.
[[nodiscard]] std::string DeclareDeviceInfo(const calls::Values& info, calls::Declarations& declarations,
                                            Speller& speller, Listing& listing);

}  // namespace tilecheck::repro
