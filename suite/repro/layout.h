#pragma once

#include <string>

// The last steps in writing a program, which change only how it looks.
namespace tilecheck::repro {

// Gives each variable its final name, which has a number only where there are several of its kind.
[[nodiscard]] std::string Renamed(const std::string& code);
// Breaks long lines of C++.
[[nodiscard]] std::string Wrapped(const std::string& code);

}  // namespace tilecheck::repro
