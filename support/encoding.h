#pragma once

#include <string>

namespace tilecheck {

// Converts a text file's bytes, in UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, to plain UTF-8.
// Throws InputError, naming `source` and the line, for anything else: a legacy code page cannot be guessed.
[[nodiscard]] std::string DecodeToUtf8(std::string bytes, const std::string& source);

}  // namespace tilecheck
