#pragma once

#include "suite/repro/recording.h"
#include "suite/runner/workers/session.h"

namespace tilecheck::repro {

// The failure that a program is written for.
struct FailedCase {
  const Options& options;
  const Case& test;
  DeviceIdentity device;
  CaseResult result;  // Of the whole case.
};

struct Program {
  std::string text;
  std::vector<std::string> missed_tools;  // See shaders.h.
};

// Throws ExportError.
[[nodiscard]] Program ProgramFor(const FailedCase& failed, Recording recording);

}  // namespace tilecheck::repro
