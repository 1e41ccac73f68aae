#pragma once

#include <csignal>

#include "support/trace_page.h"

namespace tilecheck::os {

// Asks a worker's thread for its stack. The worker then ends.
inline constexpr int kStackSignal = SIGUSR1;

// From here on, a fatal signal first writes its thread's stack into the page, and then does what it would
// have done. A stack that overflowed can be written only for the calling thread.
void RecordFatalStacksIn(TracePage& page);

}  // namespace tilecheck::os
