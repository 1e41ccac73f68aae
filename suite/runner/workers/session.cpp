#include "suite/runner/workers/session.h"

namespace tilecheck {

Session::Session(const Options& options, const Expectations& expectations) : seed_(options.seed) {
  opening_.device.backend = options.backend->name;
  try {
    device_ = options.backend->open(options.device);
  } catch (const NoDevice& error) {
    opening_.unsupported = error.what();
    return;
  } catch (const DriverFailure& error) {
    opening_.unsupported = fmt::format("cannot open the device: {}", error.what());
    return;
  }
  const DeviceInfo& info = device_->info();
  oracle_ = std::make_unique<Oracle>(expectations, info.capabilities, options.profile);
  Capabilities reported = info.capabilities;
  if (options.profile == Profile::kDirect3d && !reported.tier) reported.tier = oracle_->tier();
  opening_.device = {options.backend->name, info.name, info.driver, ToJson(reported), info.runtime};
  opening_.unsupported = info.missing.empty()
                             ? oracle_->Untestable()
                             : fmt::format("{} has no tiled resources: it lacks {}", info.name, info.missing);
}

Outcome Session::Run(const Case& test) {
  Context context(*device_, *oracle_, test, seed_);
  CaseResult result = context.Run();
  Outcome outcome{std::move(result), context.tainted()};
  if (outcome.result.status == Status::kFail && context.round_trip())
    outcome.control = AsControl(*context.round_trip());
  return outcome;
}

Outcome Session::Run(const RoundTrip& control) {
  if (!opening_.unsupported.empty()) {
    return {{.status = Status::kError, .message = std::string(kWhileOpening) + opening_.unsupported}, true};
  }
  CaseResult result = RunControl(*device_, control);
  // They must not be left for the next case.
  const std::vector<std::string> errors = device_->TakeValidationErrors();
  if (!errors.empty()) result = {.status = Status::kError, .message = errors.front()};
  const bool tainted = result.status != Status::kPass && result.status != Status::kSkip;
  return {std::move(result), tainted};
}

}  // namespace tilecheck
