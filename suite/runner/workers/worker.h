#pragma once

#include <functional>

#include "suite/runner/workers/protocol.h"
#include "support/os.h"

namespace tilecheck {

// A worker ended, or fell silent, before it answered. The result says how, and what the driver last printed.
struct WorkerLost {
  CaseResult result;
};
// The wait was given up because the run is stopping.
struct Cancelled {};

// The parent's end of a worker process, which is killed with this object.
class Worker {
 public:
  // `arguments` are a command line of this program, with its name. `stopping` is asked while waiting.
  Worker(const std::vector<std::string>& arguments, std::chrono::duration<double> timeout,
         std::function<bool()> stopping);

  // Case numbers count in the selection before it is sharded.
  void Request(std::span<const size_t> numbers);
  void Request(const RoundTrip& control);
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
  // A case has failed here, and may have corrupted the process.
  void Suspect() { suspect_ = true; }
  [[nodiscard]] bool suspect() const { return suspect_; }

 private:
  void Await(const std::function<void(std::string_view)>& decode);
  [[noreturn]] void Lose(Status status, std::string message);

  os::ChildProcess process_;
  std::chrono::duration<double> timeout_;
  std::function<bool()> stopping_;
  std::string messages_;
  size_t consumed_ = 0;
  std::string printed_;
  bool suspect_ = false;
};

// Runs a control in `worker`, which `start` fills if it is empty, and empties it if it must be replaced.
// Only a fresh worker can fail it.
[[nodiscard]] CaseResult RunControlIn(std::unique_ptr<Worker>& worker, const RoundTrip& control,
                                      const std::function<std::unique_ptr<Worker>()>& start);

// The worker's end, for `run`: opens the device, and runs the cases that it is sent until its input ends.
void ServeCases(const Options& options, os::ParentChannel& channel);

}  // namespace tilecheck
