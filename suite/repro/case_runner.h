#pragma once

#include <array>
#include <optional>
#include <set>
#include <stdexcept>

#include "suite/repro/messages.h"
#include "suite/runner/workers/worker.h"

namespace tilecheck::repro {

// The device cannot be opened or tested.
struct Untestable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// What a worker reports of one attempt.
struct AttemptResult {
  Verdict verdict;
  std::vector<Statement> statements;       // Only of a recording.
  std::array<std::vector<Item>, 4> items;  // By Note::Kind. A shrunk run lists no pages.
};

// Runs one case in workers, again and again. Each run may throw Untestable.
class CaseRunner {
 public:
  explicit CaseRunner(const Options& options) : options_(options) {}

  [[nodiscard]] const DeviceIdentity& device() const { return device_; }

  [[nodiscard]] CaseResult RunWhole();
  [[nodiscard]] AttemptResult RunInNewWorker(Mode mode, const std::set<Item>& left_out);
  // Reuses the worker. That is faster, but earlier runs may affect the result.
  [[nodiscard]] AttemptResult RunAgain(const std::set<Item>& left_out) {
    return Run(Mode::kRoundTrip, left_out);
  }

 private:
  [[nodiscard]] AttemptResult Run(Mode mode, const std::set<Item>& left_out);
  void Request(Mode mode, const std::set<Item>& left_out);

  const Options& options_;
  std::optional<Worker> worker_;
  DeviceIdentity device_;
};

}  // namespace tilecheck::repro
