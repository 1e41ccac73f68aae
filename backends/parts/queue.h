#pragma once

#include <optional>
#include <variant>

#include "backends/device.h"

namespace tilecheck {

// kMain does all other work of the suite, and kSecond is another like it. kMapping runs no commands.
enum class QueueKind { kMain, kSecond, kCompute, kCopy, kMapping };
template <>
inline constexpr auto kNames<QueueKind> = Names("main", "second", "compute", "copy", "mapping");

struct QueueInfo {
  QueueKind kind;
  bool maps = true;
  bool needs_sharing = false;  // It takes only resources of Option::kConcurrent.
};

enum class SignalKind {
  kTimeline,  // A counter that queues and the host raise and wait for.
  kBinary,    // One batch signals it, and one that is submitted later waits.
  kFence,     // The end of a whole call, for the host alone.
};

// A value of one of a script's signals. All start at 0, and only a timeline goes past 1.
struct Point {
  size_t signal = 0;
  uint64_t value = 1;
  bool operator==(const Point&) const = default;
};

// A copy between a resource and tight data, which a read replaces.
struct CopyCommand {
  Resource* resource = nullptr;
  bool writes = false;
  std::vector<Box> boxes;
  std::vector<std::byte> data;
};

// What stands between the copies of one command list.
enum class Barrier {
  kFull,
  kLeast,  // No more than the API demands between aliases.
};

struct Batch {
  std::vector<Point> waits;
  MappingBatch mappings;            // Only in a call that maps.
  std::vector<CopyCommand> copies;  // Only in one that does not. They are one command list.
  std::vector<Point> signals;
  Barrier barrier = Barrier::kFull;
};

// The steps of a script. The host takes them in order.
namespace step {

// One call, where the API has one for several batches.
struct Submit {
  QueueKind queue = QueueKind::kMain;
  bool maps = false;
  std::vector<Batch> batches;
  std::optional<Point> fence;
};
struct Signal {
  Point point;
};
struct Await {
  Point point;
};
struct AwaitIdle {
  QueueKind queue;
};
// Asks, and does not wait.
struct Peek {
  Point point;
  bool reached = false;
};
struct Free {
  std::unique_ptr<Heap>* heap;
};

}  // namespace step

struct QueueSteps {
  using Step = std::variant<step::Submit, step::Signal, step::Await, step::AwaitIdle, step::Peek, step::Free>;

  std::vector<SignalKind> signals;
  std::vector<Step> steps;
};

// Work on several queues, with no host wait but those asked for. A batch runs after its waits and before its
// signals, and a queue runs its command lists in order. A script is whole before it starts, and is judged
// after it ends, so a case that fails leaves no queue waiting.
class QueuePart : public Part {
 public:
  static constexpr std::string_view kMissing = "the API has no queues";

  // One of each kind that the device has, the main one first.
  [[nodiscard]] virtual std::vector<QueueInfo> Queues() const = 0;
  // Whether a queue keeps its mapping calls in order too, with each other and with its command lists.
  [[nodiscard]] virtual bool MapsInOrder() const = 0;
  // Fills in the reads and peeks. All queues are idle when it returns.
  virtual void Run(QueueSteps& script) = 0;
};

}  // namespace tilecheck
