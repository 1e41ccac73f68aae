#pragma once

#include <deque>

#include "suite/runner/workers/worker.h"

namespace tilecheck {

// The device said that it cannot be tested, or the system would start no more processes.
struct CannotOpen {
  std::string why;
};

// Runs one case after another in a worker, and replaces the worker after an outcome that may have spoilt it.
// With
// --jobs 0 this process is the worker. A crash or a hang is an outcome; every call may throw CannotOpen or
// Cancelled.
class Lane {
 public:
  // `opened` sees each opening. `stopping` is asked while waiting.
  Lane(const Options& options, const Expectations& expectations, std::function<void(const Opening&)> opened,
       std::function<bool()> stopping);

  // Does nothing if the device is open. Gives an outcome only if the worker crashed or hung as it opened it.
  [[nodiscard]] std::optional<Outcome> Open();
  void Close();

  // The worker is sent all of them at once, since a query takes less time than a message does.
  void Request(std::deque<const Case*> cases);
  // Those that follow a spoilt worker are dropped.
  [[nodiscard]] bool HasRequests() const { return !requests_.empty(); }
  // These two need the device to be open.
  [[nodiscard]] Outcome NextOutcome();
  [[nodiscard]] Outcome Run(const RoundTrip& control);

 private:
  [[nodiscard]] Outcome Receive();
  [[nodiscard]] Outcome Finish(Outcome outcome);

  const Options& options_;
  const Expectations& expectations_;
  std::function<void(const Opening&)> opened_;
  std::function<bool()> stopping_;
  std::optional<Worker> worker_;
  std::optional<Session> session_;
  std::deque<const Case*> requests_;
  bool sent_ = false;
};

}  // namespace tilecheck
