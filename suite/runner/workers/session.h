#pragma once

#include "suite/harness/context.h"
#include "suite/runner/options.h"

namespace tilecheck {

// What opening a device gave.
struct Opening {
  DeviceIdentity device;
  std::string unsupported;  // Why nothing can be tested; empty if it can.
  bool is_software = false;
};

struct Outcome {
  CaseResult result;                 // Without its id.
  bool tainted = false;              // The device, or its process, must not run another case.
  std::optional<RoundTrip> control;  // What to try on an ordinary resource, if a data case failed.
  // A lost device, a time-out or a lack of memory. Another worker may have caused it, or may suffer from it.
  bool disturbs = false;
  bool unshrunk = false;  // The case goes on to shrink this failure, and will send another outcome.
};

// An open device and its oracle. This loads the driver: it lives in a worker, unless --jobs is 0.
class Session {
 public:
  Session(const Options& options, const Expectations& expectations);

  [[nodiscard]] const Opening& opening() const { return opening_; }
  // These need a device that can be tested. `keep` gets a failure before the case shrinks it.
  [[nodiscard]] Outcome Run(const Case& test, const std::function<void(const Outcome&)>& keep = {});
  [[nodiscard]] Outcome Run(const RoundTrip& control);
  [[nodiscard]] Device& device() { return *device_; }
  [[nodiscard]] const Oracle& oracle() const { return *oracle_; }

 private:
  uint64_t seed_;
  std::chrono::steady_clock::duration shrink_time_;
  Opening opening_;
  std::unique_ptr<Device> device_;
  std::unique_ptr<Oracle> oracle_;
};

}  // namespace tilecheck
