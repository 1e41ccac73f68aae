#pragma once

#include "suite/runner/workers/protocol.h"
#include "support/os.h"

namespace tilecheck {

// Gives the exit code, and throws InputError.
[[nodiscard]] int ReproCommand(const Options& options);
void ServeRepro(const Options& options, os::ParentChannel& channel);

// The case that the command names, of any depth. Throws InputError.
[[nodiscard]] Case CaseNamed(const Options& options, const Expectations& expectations);

}  // namespace tilecheck
