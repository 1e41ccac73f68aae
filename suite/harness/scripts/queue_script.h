#pragma once

#include "backends/parts/queue.h"
#include "suite/harness/data/checked_gpu.h"

namespace tilecheck {

class PromisedOrder;

// One batch of a script: what it waits for, does and signals. It maps or it copies, and never both.
class QueueBatch {
 public:
  QueueBatch& After(const Point& point);
  QueueBatch& Signals(const Point& point);
  // Gives the pages consecutive tiles, or with no heap tile, unmaps them.
  QueueBatch& Map(TiledResource& tiled, Pages pages, HeapTile first);
  QueueBatch& Write(TiledResource& tiled, Pages pages);
  // `when` starts the message if the pages differ from the model.
  QueueBatch& Read(TiledResource& tiled, Pages pages, std::string when);
  QueueBatch& With(Barrier barrier);

 private:
  friend class QueueScript;
  struct Action {
    enum class Kind { kMap, kWrite, kRead };
    Kind kind;
    TiledResource* tiled;
    Pages pages;
    HeapTile first{};
    std::string when{};
  };

  Batch batch_;
  std::vector<Action> actions_;
};

// A CheckedGpu's steps on several queues, with no host wait but those that the case names. Nothing reaches
// the device before Run. The page model takes the batches in the order that the API promises, whatever their
// order here.
class QueueScript {
 public:
  explicit QueueScript(CheckedGpu& gpu);

  [[nodiscard]] bool maps_in_order() const { return queues_.MapsInOrder(); }
  // The first queue that maps; and the first that is not the main one. Skips if there is none.
  [[nodiscard]] QueueKind MappingQueue() const;
  [[nodiscard]] QueueKind OtherMappingQueue() const;
  // Skips if the device has no such queue, or it must map and cannot.
  void RequireQueue(QueueKind kind, bool maps) const;

  [[nodiscard]] Point NewSignal(SignalKind kind = SignalKind::kTimeline);
  // Each is one call.
  void Map(QueueKind queue, std::vector<QueueBatch> batches, std::optional<Point> fence = {});
  void Copy(QueueKind queue, std::vector<QueueBatch> batches, std::optional<Point> fence = {});

  // What the host does between the calls.
  void Signal(const Point& point) { script_.steps.emplace_back(step::Signal{point}); }
  void Await(const Point& point) { script_.steps.emplace_back(step::Await{point}); }
  void AwaitIdle(QueueKind queue) { script_.steps.emplace_back(step::AwaitIdle{queue}); }
  void Free(TilePool& pool) { script_.steps.emplace_back(step::Free{&pool.heap}); }
  // Fails with `complaint` unless the point is reached, or is not, at this step.
  void Expect(const Point& point, bool reached, std::string complaint);

  // Throws Mismatch for the first wrong read or peek, and InvalidUse if the case left a race.
  void Run();

 private:
  using Action = QueueBatch::Action;
  struct Expectation {
    size_t step;
    bool reached;
    std::string complaint;
  };
  // A read, and the model at its place in the order.
  struct Reading {
    const Action* action;
    CopyCommand* copy;
    PageModel model;
  };

  void Submit(step::Submit call, std::vector<QueueBatch> batches);
  [[nodiscard]] const std::vector<Action>& ActionsOf(const PromisedOrder& order, size_t event) const;
  void RequireNoRace(const PromisedOrder& order) const;
  void FillIn(const std::vector<Action>& actions, Batch& batch, std::vector<Reading>& readings);

  CheckedGpu& gpu_;
  QueuePart& queues_;
  QueueSteps script_;
  std::map<size_t, std::vector<std::vector<Action>>> actions_;  // By step, then by batch.
  std::vector<Expectation> expectations_;
};

}  // namespace tilecheck
