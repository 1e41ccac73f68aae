#pragma once

#include "expectations/expectations.h"

namespace tilecheck {

// Each way in which a user's copy might pass a driver that the built-in expectations fail or warn of. A
// changed value counts unless it is plainly stricter; what the copy adds never does.
[[nodiscard]] std::vector<std::string> WeakenedIn(const Expectations& copy, Profile profile);

}  // namespace tilecheck
