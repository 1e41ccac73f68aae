#pragma once

#include <set>

#include "backends/parts/queue.h"

namespace tilecheck {

// Which parts of a script the API promises to run before which. It calls no device.
class PromisedOrder {
 public:
  // A batch of a call; with no batch, the end of a call that has a fence, or a step of the host.
  struct Event {
    size_t step;
    std::optional<size_t> batch;
  };

  // Throws InvalidUse if the script may hang a legal driver, or waits for a binary signal too early.
  PromisedOrder(const QueueSteps& script, bool maps_in_order);

  [[nodiscard]] const Event& operator[](size_t event) const { return events_[event]; }
  // Every event, in one of the orders that keep the promises.
  [[nodiscard]] const std::vector<size_t>& sequence() const { return sequence_; }
  [[nodiscard]] bool Precedes(size_t first, size_t second) const { return before_[second].contains(first); }

 private:
  struct Edges {
    std::vector<size_t> promised;
    std::vector<size_t> possible;  // A driver may also run all of a queue's work in order.
    std::vector<Point> waits;
    std::vector<Point> signals;
  };

  size_t AddEvent(size_t step, std::optional<size_t> batch, Edges edges);
  void AddCall(const QueueSteps& script, size_t step, bool maps_in_order);
  void AddHostStep(const QueueSteps& script, size_t step);
  [[nodiscard]] size_t SignallerOf(const Point& point) const;
  void Sort(const QueueSteps& script);

  std::vector<Event> events_;
  std::vector<Edges> edges_;
  std::vector<size_t> host_events_;
  std::vector<size_t> sequence_;
  std::vector<std::set<size_t>> before_;
};

}  // namespace tilecheck
