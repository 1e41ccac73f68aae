#pragma once

#include <string>
#include <string_view>

namespace tilecheck {

// Take one as `const char* file = __builtin_FILE(), int line = __builtin_LINE()`: every compiler that builds
// the project has those, but Clang 14 has no std::source_location.
struct SourceLine {
  const char* file = "";
  int line = 0;

  // "count.cpp:52"
  [[nodiscard]] std::string Text() const {
    const std::string_view path = file;
    return std::string(path.substr(path.find_last_of("/\\") + 1)) + ":" + std::to_string(line);
  }
};

}  // namespace tilecheck
