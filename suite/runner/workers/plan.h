#pragma once

#include <deque>
#include <set>

#include "suite/harness/case.h"

namespace tilecheck {

// The cases that wait to be run, in their order. A case's place in that order names it. Not for several
// threads.
class Plan {
 public:
  enum class Start { kInTurn, kFirstAndAlone, kNever };
  using Batch = std::deque<size_t>;

  void Add(const Case& test, Start start);
  [[nodiscard]] size_t size() const { return entries_.size(); }
  [[nodiscard]] const Case& operator[](size_t place) const { return *entries_[place].test; }

  [[nodiscard]] size_t waiting() const { return waiting_; }
  [[nodiscard]] bool NextIsAlone() const { return waiting_ > 0 && entries_[Next()].alone; }
  // The next case, with the queries that follow it if it is one too. Empty if none waits, or if the next one
  // is not of the wanted kind.
  [[nodiscard]] Batch Take(bool alone);
  // The case keeps its place, and so goes before those that have not been taken.
  void PutBack(size_t place, bool alone);

 private:
  struct Entry {
    const Case* test;
    bool alone;
    bool waits_its_turn;
  };
  [[nodiscard]] size_t Next() const { return put_back_.empty() ? next_in_turn_ : *put_back_.begin(); }
  void SkipToNextInTurn();

  std::vector<Entry> entries_;
  std::set<size_t> put_back_;
  size_t next_in_turn_ = 0;
  size_t waiting_ = 0;
};

// The indices of the cases in the order to run them: the slow ones first, so that the workers finish
// together, or the cheap ones first, to find a failure early.
[[nodiscard]] std::vector<size_t> RunningOrder(std::span<const Case> cases, bool cheap_first);

}  // namespace tilecheck
