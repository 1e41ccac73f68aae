#pragma once

#include <functional>

#include "suite/runner/workers/protocol.h"
#include "support/os.h"

namespace tilecheck {

// A worker ended, or fell silent, before it answered. The result says how, and what the driver last printed.
struct WorkerLost {
  CaseResult result;
  bool was_killed = false;  // By the system, as when it runs out of memory.
};
// The wait was given up because the run is stopping.
struct Cancelled {};

// The parent's end of a worker process, which is killed with this object.
class Worker {
 public:
  // `arguments` are a command line of this program, with its name. `stopping` is asked while waiting.
  Worker(const std::vector<std::string>& arguments, std::chrono::duration<double> timeout,
         std::function<bool()> stopping);

  void Request(std::string_view lines);
  // One number a line.
  void Request(std::span<const size_t> numbers);
  // Waits for the next message. Throws WorkerLost or Cancelled.
  template <typename Message>
  [[nodiscard]] Message Receive() {
    Message message;
    Await([&](std::string_view line) { Decode(line, message); });
    return message;
  }
  // The first message of a worker of `run`.
  [[nodiscard]] Opening AwaitOpening();
  // The end of what the worker has printed.
  [[nodiscard]] std::string LastOutput();

 private:
  void Await(const std::function<void(std::string_view)>& decode);
  [[noreturn]] void Lose(Status status, std::string message, bool was_killed = false);

  os::ChildProcess process_;
  std::chrono::duration<double> timeout_;
  std::function<bool()> stopping_;
  std::string messages_;
  size_t consumed_ = 0;
  std::string printed_;
};

// The worker's end, for `run`: opens the device, and runs the cases that it is sent until its input ends.
void ServeCases(const Options& options, os::ParentChannel& channel);

}  // namespace tilecheck
