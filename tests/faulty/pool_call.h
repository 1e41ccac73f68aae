#pragma once

#include "backends/parts/pool.h"

namespace tilecheck::faulty {

// A hook sees a list of commands before it is run; a deferred one when it is recorded, and at each execution.
struct PoolCall {
  enum class Step { kRun, kRecord, kExecute };

  Device& real;
  Step step;
  pool::Commands& commands;
  uint32_t executions = 0;  // The earlier ones of this recording.

  template <typename Command, typename Visit>
  void ForEach(Visit visit) {
    for (pool::Command& command : commands) {
      if (auto* found = std::get_if<Command>(&command)) visit(*found);
    }
  }
};

}  // namespace tilecheck::faulty
