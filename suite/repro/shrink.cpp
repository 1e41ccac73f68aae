#include "suite/repro/shrink.h"

#include <algorithm>

namespace tilecheck::repro {

std::set<Item> Shrink(std::span<const std::vector<Item>> lists, std::chrono::seconds time_limit,
                      const std::function<bool(const std::set<Item>&)>& still_fails) {
  const auto deadline = std::chrono::steady_clock::now() + time_limit;
  std::set<Item> left_out;
  // Repeat until nothing changes, since leaving out one item may make another needless.
  for (size_t before = SIZE_MAX; before != left_out.size();) {
    before = left_out.size();
    for (std::vector<Item> kept : lists) {
      std::erase_if(kept, [&](Item item) { return left_out.contains(item); });
      for (size_t run = (kept.size() + 1) / 2; run > 0; run = run == 1 ? 0 : (run + 1) / 2) {
        for (size_t end = kept.size(); end > 0; end -= std::min(run, end)) {
          if (std::chrono::steady_clock::now() > deadline) return left_out;
          const auto last = kept.begin() + static_cast<ptrdiff_t>(end);
          const auto first = last - static_cast<ptrdiff_t>(std::min(run, end));
          std::set<Item> more = left_out;
          more.insert(first, last);
          if (!still_fails(more)) continue;
          left_out = std::move(more);
          kept.erase(first, last);
        }
      }
    }
  }
  return left_out;
}

}  // namespace tilecheck::repro
