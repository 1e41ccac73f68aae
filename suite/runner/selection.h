#pragma once

#include "suite/runner/options.h"

namespace tilecheck {

// The cases that the flags of `run` and `list` ask for.
struct ChosenCases {
  std::vector<Case> cases;            // Those of the shard, sorted by id.
  std::vector<std::string> filters;   // Of --filter and --cases.
  std::vector<std::string> excluded;  // Of --exclude and --exclude-from.
  std::vector<std::string> warnings;
};

// Throws InputError.
[[nodiscard]] ChosenCases ChooseCases(const Options& options, const Expectations& expectations);

}  // namespace tilecheck
