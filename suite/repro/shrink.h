#pragma once

#include <chrono>
#include <set>
#include <span>

#include "suite/repro/messages.h"

namespace tilecheck::repro {

// Leaves out as many items as it can while `still_fails`, in ever shorter runs, taking the lists in turn. It
// tries no more after the time given.
[[nodiscard]] std::set<Item> Shrink(std::span<const std::vector<Item>> lists, std::chrono::seconds patience,
                                    const std::function<bool(const std::set<Item>&)>& still_fails);

}  // namespace tilecheck::repro
