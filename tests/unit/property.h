#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <sstream>

namespace tilecheck {

// Checks a RapidCheck property with a fixed seed, so that a failure repeats.
template <typename Property>
void ExpectProperty(Property property) {
  rc::detail::TestParams params;
  params.seed = 1;
  params.maxSuccess = 500;
  const auto result = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, params);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  EXPECT_TRUE(result.template is<rc::detail::SuccessResult>()) << message.str();
}

inline rc::Gen<uint32_t> Below(size_t limit) {
  return rc::gen::resize(100, rc::gen::inRange(0U, static_cast<uint32_t>(limit)));
}

}  // namespace tilecheck
