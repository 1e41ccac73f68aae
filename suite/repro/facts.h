#pragma once

#include <map>
#include <string>

#include "suite/harness/context.h"

namespace tilecheck::repro {

// What the checks of templates/ may say of a resource, each as an expression of C++. Where a driver can mend
// a defect by withdrawing a claim, the expression asks the driver.
[[nodiscard]] std::map<std::string, std::string> FactsOf(const Context& context, std::string_view rule,
                                                         const ResourceDesc& desc);

}  // namespace tilecheck::repro
