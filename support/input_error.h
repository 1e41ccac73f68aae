#pragma once

#include <stdexcept>

namespace tilecheck {

// An argument or file that the user must correct. Ends the program with exit code 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace tilecheck
