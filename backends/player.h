#pragma once

#include "backends/parts/queue.h"

namespace tilecheck {

// Takes a script's steps through one API. Its constructor does all that may wait for a queue or be refused.
class Player {
 public:
  Player() = default;
  Player(const Player&) = delete;
  Player& operator=(const Player&) = delete;
  virtual ~Player() = default;

  // If a step throws, this still releases the work that was submitted, and waits for it.
  void Play(QueueSteps& script);

 private:
  virtual void Submit(step::Submit& call) = 0;
  virtual void Signal(const Point& point) = 0;
  virtual void Await(const Point& point) = 0;
  virtual void AwaitIdle(QueueKind queue) = 0;
  [[nodiscard]] virtual bool Reached(const Point& point) = 0;

  void Take(QueueSteps::Step& next);
  void Drain(std::span<const QueueSteps::Step> taken);
  void Abandon(const QueueSteps& script, size_t taken);
};

// Calls visit(call, batch), in the order of submission.
template <typename Visit>
void ForEachBatch(QueueSteps& script, Visit visit) {
  for (QueueSteps::Step& each : script.steps) {
    auto* call = std::get_if<step::Submit>(&each);
    if (call == nullptr) continue;
    for (Batch& batch : call->batches) visit(*call, batch);
  }
}

}  // namespace tilecheck
