#pragma once

#include "suite/repro/attempt.h"

namespace tilecheck::repro {

// Gives the verdict the code that repeats the attempt's failed comparison on mapped memory. Runs the case a
// few times more, to learn where that is. Throws Inexpressible.
void AddDataCheck(Attempt& attempt, Recorder& recorder, Verdict& verdict);

}  // namespace tilecheck::repro
