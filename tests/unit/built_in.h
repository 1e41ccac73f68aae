#pragma once

#include "expectations/expectations.h"

namespace tilecheck {

[[nodiscard]] inline const Expectations& BuiltIn() {
  static const Expectations kExpectations = LoadExpectations();
  return kExpectations;
}

}  // namespace tilecheck
