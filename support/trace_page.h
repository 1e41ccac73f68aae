#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace tilecheck {

// Text of a fixed size, which a signal handler may set. Longer text is cut.
template <size_t kSize>
struct FixedText {
  void Set(std::string_view text) { letters[text.copy(letters.data(), kSize - 1)] = '\0'; }
  [[nodiscard]] std::string Get() const {
    return {letters.begin(), std::find(letters.begin(), letters.end(), '\0')};
  }

  std::array<char, kSize> letters;
};

// Memory that a worker shares with its parent, so that it says where the worker was, however that ended. It
// starts as zeros. A driver may have written over it: trust no number in it.
struct TracePage {
  struct Frame {
    uint64_t offset;
    FixedText<64> module;
    FixedText<120> symbol;
  };

  FixedText<96> call;
  uint32_t depth;
  std::array<Frame, 40> frames;
};

// From here on, this thread's CallMarks show in the page.
void ShowCallsIn(TracePage& page);

}  // namespace tilecheck
