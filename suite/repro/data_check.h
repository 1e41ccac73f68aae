#pragma once

#include "suite/repro/attempt.h"

namespace tilecheck::repro {

// Adds to the verdict the code that repeats the attempt's failed comparison on mapped memory. It runs the
// case a few more times, to learn where in that memory the compared bytes lie. Throws ExportError.
void AddDataCheck(Attempt& attempt, Recorder& recorder, Verdict& verdict);

}  // namespace tilecheck::repro
