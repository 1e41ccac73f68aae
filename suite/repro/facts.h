#pragma once

#include <map>
#include <string>

#include "suite/harness/context.h"

namespace tilecheck::repro {

// The facts about a resource that the checks in templates/ can use, each as a C++ expression. Where a driver
// can mend a defect by withdrawing a claim, the expression asks the driver.
[[nodiscard]] std::map<std::string, std::string> FactsOf(const Context& context, std::string_view rule,
                                                         const ResourceDesc& desc);

}  // namespace tilecheck::repro
