#include "suite/runner/workers/plan.h"

#include <algorithm>
#include <numeric>

namespace tilecheck {

void Plan::Add(const Case& test, Start start) {
  entries_.push_back({&test, test.runs_alone, start == Start::kInTurn});
  if (start == Start::kInTurn) ++waiting_;
  if (start == Start::kFirstAndAlone) PutBack(entries_.size() - 1, true);
  SkipToNextInTurn();
}

Plan::Batch Plan::Take(bool alone) {
  constexpr size_t kQueriesInABatch = 256;
  Batch batch;
  while (waiting_ > 0 && entries_[Next()].alone == alone && batch.size() < kQueriesInABatch) {
    const bool goes_by_itself = alone || entries_[Next()].test->isolated;
    if (goes_by_itself && !batch.empty()) break;
    batch.push_back(Next());
    --waiting_;
    entries_[batch.back()].waits_its_turn = false;
    put_back_.erase(batch.back());
    SkipToNextInTurn();
    if (goes_by_itself) break;
  }
  return batch;
}

void Plan::PutBack(size_t place, bool alone) {
  entries_[place].alone = entries_[place].alone || alone;
  put_back_.insert(place);
  ++waiting_;
}

void Plan::SkipToNextInTurn() {
  while (next_in_turn_ < entries_.size() && !entries_[next_in_turn_].waits_its_turn) ++next_in_turn_;
}

std::vector<size_t> RunningOrder(std::span<const Case> cases, bool cheap_first) {
  std::vector<size_t> order(cases.size());
  std::iota(order.begin(), order.end(), size_t{0});
  // Those that run alone stay together, since the other workers must end for them.
  std::ranges::stable_sort(order, {}, [&](size_t index) {
    const Case& test = cases[index];
    return cheap_first ? std::pair(static_cast<int>(test.depth), int{test.moves_data} + int{test.runs_alone})
                       : std::pair(0, -int{test.moves_data} - int{test.runs_alone});
  });
  return order;
}

}  // namespace tilecheck
