#pragma once

#include "suite/repro/messages.h"
#include "suite/runner/workers/session.h"

namespace tilecheck::repro {

struct Recording {
  std::vector<Statement> statements;
  Verdict verdict;
};

// What a program's opening comment tells.
struct Occasion {
  const Options& options;
  const Case& test;
  DeviceIdentity device;
  CaseResult result;  // Of the whole case.
};

// Throws Inexpressible.
[[nodiscard]] std::string ProgramFor(const Occasion& occasion, Recording recording);

}  // namespace tilecheck::repro
