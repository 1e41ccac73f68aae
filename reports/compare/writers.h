#pragma once

#include <iosfwd>

#include "reports/compare/comparison.h"

namespace tilecheck::compare {

// The differences, for a terminal.
void WriteText(std::ostream& out, const Comparison& comparison);
// Everything, as one page that needs no other file.
void WriteHtml(std::ostream& out, const Comparison& comparison);

}  // namespace tilecheck::compare
