#pragma once

#include "suite/repro/statement.h"

namespace tilecheck::repro {

// The statements that `roots` need: whatever defines a variable that is used, and the releases of what is
// kept. With `effects`, so are premises and every action up to `last`; with `ends_there`, `last` itself.
[[nodiscard]] std::vector<Statement> Slice(const std::vector<Statement>& statements, size_t last,
                                           const std::string& roots, bool effects, bool ends_there);

// Gives each variable its final name, which has a number only where there are several of its kind.
[[nodiscard]] std::string Renamed(const std::string& code);
// Breaks long lines of C++.
[[nodiscard]] std::string Wrapped(const std::string& code);

}  // namespace tilecheck::repro
