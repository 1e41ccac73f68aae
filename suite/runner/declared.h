#pragma once

#include <span>

#include "suite/harness/case.h"

namespace tilecheck {

// Gives each result that ran the parameters of its case. One that came without traits, from a crash or from a
// report of the first release, gets those that its parameters imply. Both lists are sorted by id.
void AddDeclarations(std::span<const Case> cases, const Expectations& expectations, Report& report);
// As a report of the first release does.
[[nodiscard]] bool LacksDeclarations(const Report& report);

}  // namespace tilecheck
