#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "support/json_text.h"

namespace tilecheck {

class JsonNode;

struct StackFrame {
  std::string module;   // A file's name; empty for code that is in no file, such as a compiled shader.
  uint64_t offset = 0;  // In the module, as addr2line takes it; 0 without one.
  std::string symbol;   // Only if the module exports it.

  bool operator==(const StackFrame&) const = default;
};

// Where a worker was when it crashed or timed out. Either part may be unknown.
struct CrashSite {
  std::string call;  // Such as "vkQueueBindSparse".
  // Innermost first. A crash gives the thread that faulted. A timeout gives the one that made the call, at
  // an arbitrary moment, so its first frames may vary.
  std::vector<StackFrame> stack;

  bool operator==(const CrashSite&) const = default;
};

// Absent if nothing is known.
[[nodiscard]] Json ToJson(const CrashSite& site);
[[nodiscard]] CrashSite ReadCrashSite(const JsonNode& node);
// A line for each frame, such as "#0 libc.so.6+0x3c04f abort", up to `most`.
[[nodiscard]] std::string StackText(const CrashSite& site, size_t most = SIZE_MAX);

}  // namespace tilecheck
