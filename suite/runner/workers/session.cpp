#include "suite/runner/workers/session.h"

namespace tilecheck {
namespace {

// Of a case's time-out. The rest is for the try that is under way when it ends.
constexpr int kShrinkingShare = 3;

bool ShowsSharedTrouble(const CaseResult& result, size_t earlier_shortages) {
  return result.symptom.kind == SymptomKind::kDeviceLost ||
         result.symptom.kind == SymptomKind::kOutOfMemory || OutOfMemory::count != earlier_shortages;
}

}  // namespace

Session::Session(const Options& options, const Expectations& expectations)
    : seed_(options.seed),
      shrink_time_(std::chrono::duration_cast<decltype(shrink_time_)>(options.timeout / kShrinkingShare)) {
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
  opening_.is_software = info.is_software;
  opening_.unsupported = info.missing.empty()
                             ? oracle_->Untestable()
                             : fmt::format("{} has no tiled resources: it lacks {}", info.name, info.missing);
}

Outcome Session::Run(const Case& test, const std::function<void(const Outcome&)>& keep) {
  const size_t shortages = OutOfMemory::count;
  Context context(*device_, *oracle_, test, seed_);
  std::optional<CaseResult> unshrunk;
  context.AllowShrinking(shrink_time_, [&](const CaseResult& failure) {
    unshrunk = failure;
    if (keep) keep({.result = failure, .unshrunk = true});
  });
  Outcome outcome{context.Run()};
  outcome.disturbs = ShowsSharedTrouble(outcome.result, shortages);
  if (unshrunk && unshrunk->status != outcome.result.status) outcome.result = std::move(*unshrunk);
  const bool fails = outcome.result.status == Status::kFail;
  outcome.tainted = context.tainted() || (fails && test.isolated);
  if (fails && context.round_trip()) outcome.control = AsControl(*context.round_trip());
  return outcome;
}

Outcome Session::Run(const RoundTrip& control) {
  const size_t shortages = OutOfMemory::count;
  CaseResult result = RunControl(*device_, control);
  // They must not be left for the next case.
  const std::vector<std::string> errors = device_->TakeValidationErrors();
  if (!errors.empty()) result = {.status = Status::kError, .message = errors.front()};
  const bool tainted = result.status != Status::kPass && result.status != Status::kSkip;
  const bool disturbs = ShowsSharedTrouble(result, shortages);
  return {.result = std::move(result), .tainted = tainted, .disturbs = disturbs};
}

}  // namespace tilecheck
