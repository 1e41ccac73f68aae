#pragma once

#include <cstdint>
#include <random>
#include <utility>
#include <vector>

namespace tilecheck {

// The standard fixes an engine's output but not a distribution's, and a seed must mean the same everywhere.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  [[nodiscard]] uint32_t Below(size_t limit) { return static_cast<uint32_t>(engine_() % limit); }

  template <typename Item>
  void Shuffle(std::vector<Item>& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[Below(i)]);
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace tilecheck
