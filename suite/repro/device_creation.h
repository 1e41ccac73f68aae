#pragma once

#include "suite/repro/argument_writer.h"

namespace tilecheck::repro {

// Declares a VkDeviceCreateInfo, and gives its variable. The adapter enables all that any case may need, so
// each feature, extension and further queue is a statement of its own, which a program can leave out.
[[nodiscard]] std::string DeclareDeviceInfo(const calls::Values& info, calls::Declarations& declarations,
                                            ArgumentWriter& argument_writer, StatementList& statements);

}  // namespace tilecheck::repro
