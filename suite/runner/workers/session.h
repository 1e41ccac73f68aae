#pragma once

#include "suite/harness/context.h"
#include "suite/runner/options.h"

namespace tilecheck {

// What opening a device gave.
struct Opening {
  DeviceIdentity device;
  std::string unsupported;  // Why nothing can be tested; empty if it can.
};

struct Outcome {
  CaseResult result;                 // Without its id.
  bool tainted = false;              // The device, or its process, must not run another case.
  std::optional<RoundTrip> control;  // What to try on an ordinary resource, if a data case failed.

  // A later failure in the same process may be the work of this one.
  [[nodiscard]] bool CastsDoubt(const Case& test) const {
    return tainted || (test.isolated && result.status == Status::kFail);
  }
};

// An open device and its oracle. This loads the driver: it lives in a worker, unless --jobs is 0.
class Session {
 public:
  Session(const Options& options, const Expectations& expectations);

  [[nodiscard]] const Opening& opening() const { return opening_; }
  // These need a device that can be tested.
  [[nodiscard]] Outcome Run(const Case& test);
  [[nodiscard]] Outcome Run(const RoundTrip& control);
  [[nodiscard]] Device& device() { return *device_; }
  [[nodiscard]] const Oracle& oracle() const { return *oracle_; }

 private:
  uint64_t seed_;
  Opening opening_;
  std::unique_ptr<Device> device_;
  std::unique_ptr<Oracle> oracle_;
};

}  // namespace tilecheck
