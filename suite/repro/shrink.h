#pragma once

#include <chrono>
#include <set>
#include <span>

#include "suite/repro/messages.h"

namespace tilecheck::repro {

// Returns the items that can be left out while `still_fails` holds. For each list it tries leaving out
// halves, then quarters, and so on down to single items. It stops at the time limit.
[[nodiscard]] std::set<Item> Shrink(std::span<const std::vector<Item>> lists, std::chrono::seconds time_limit,
                                    const std::function<bool(const std::set<Item>&)>& still_fails);

}  // namespace tilecheck::repro
