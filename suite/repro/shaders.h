#pragma once

#include "suite/repro/statement.h"

namespace tilecheck::repro {

// Writes the text of each kShader statement: a listing, and then the words. A SPIR-V module is first cut down
// to what its pipeline runs, and its statement is then `about` whatever in it needs a device feature.
// Returns the tools that would have helped, but were missing or refused.
[[nodiscard]] std::vector<std::string> WriteShaders(std::vector<Statement>& statements);

}  // namespace tilecheck::repro
