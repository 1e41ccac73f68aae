#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

#include "support/source_line.h"

namespace tilecheck {

// The backend has no such device, or its runtime cannot be loaded.
struct NoDevice : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The device or its API legally lacks what was asked for, and the driver was not called. A case skips.
struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The case needs something that this driver gets wrong, and another rule has the cases that say so.
struct Blocked : Unsupported {
  using Unsupported::Unsupported;
};

inline void RequireRight(bool condition, std::string_view reason) {
  if (!condition) throw Blocked(std::string(reason));
}

inline void Require(bool condition, std::string_view reason) {
  if (!condition) throw Unsupported(std::string(reason));
}

// The driver failed a valid call. A case fails.
struct DriverFailure : std::runtime_error {
  explicit DriverFailure(const std::string& message, std::string_view failed_call = {},
                         const char* file = __builtin_FILE(), int line = __builtin_LINE())
      : std::runtime_error(message), call(failed_call), where{file, line} {}

  std::string call;  // The API's function that returned an error, if one did.
  SourceLine where;
};

// The driver would not create a resource or heap.
struct Refused : DriverFailure {
  using DriverFailure::DriverFailure;
};

struct OutOfMemory : Refused {
  explicit OutOfMemory(const std::string& message, std::string_view failed_call = {},
                       const char* file = __builtin_FILE(), int line = __builtin_LINE())
      : Refused(message, failed_call, file, line) {
    ++count;
  }

  // In this process. Cases catch refusals, and the runner must still learn that memory was short.
  static inline size_t count = 0;
};

struct DeviceLost : DriverFailure {
  using DriverFailure::DriverFailure;
};

// The suite broke a rule of the API. A case ends with `error`.
struct InvalidUse : std::logic_error {
  using std::logic_error::logic_error;
};

}  // namespace tilecheck
