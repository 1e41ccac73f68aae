#include "suite/runner/workers/controls.h"

#include "suite/runner/workers/protocol.h"

namespace tilecheck {
namespace {

std::string Trouble(const RoundTrip& round_trip, const CaseResult& result) {
  return fmt::format("{}, {} by {} and read by {}: {}", Describe(round_trip.desc),
                     round_trip.clears ? "cleared" : "written", NameOf(round_trip.write),
                     NameOf(round_trip.read), result.message);
}

// One resource that works is enough: a defect of the other kind is then for the cases to show.
std::string TryPlainResources(const Controls::Runner& run) {
  const ResourceDesc texture{.format = &FormatNamed("r8g8b8a8_unorm"), .size = {32, 32, 1}};
  std::string trouble;
  for (const ResourceDesc& desc : {BufferDesc(4096), texture}) {
    const RoundTrip round_trip = AsControl(PlainRoundTrip(desc));
    const CaseResult result = run(round_trip);
    // Only the driver's own failure is a reason to leave cases out.
    if (!IsFailure(result.status) || !result.HasResult()) return "";
    if (trouble.empty()) trouble = Trouble(round_trip, result);
  }
  return fmt::format(
      "the data cases were not run: the device moves no data even through an ordinary resource ({}); "
      "--only queries leaves them out",
      trouble);
}

}  // namespace

std::string Controls::WhyNoData(const Runner& run) {
  const std::lock_guard lock(first_mutex_);
  if (!why_no_data_) why_no_data_ = TryPlainResources(run);
  return *why_no_data_;
}

void Controls::Explain(Outcome& outcome, const Runner& run) {
  if (!outcome.control) return;
  const RoundTrip& round_trip = *outcome.control;
  const std::string key = Encode(round_trip);
  std::unique_lock lock(mutex_);
  if (!results_.contains(key)) {
    if (timeouts_ >= kMostControlTimeouts) return;
    lock.unlock();
    CaseResult fresh = run(round_trip);
    lock.lock();
    if (fresh.message.starts_with(kWhileOpening)) return;
    if (fresh.status == Status::kTimeout) ++timeouts_;
    results_.emplace(key, std::move(fresh));
  }
  const CaseResult& control = results_.at(key);
  outcome.result.control = {control.status,
                            round_trip.desc.IsBuffer() ? "buffer" : std::string(round_trip.desc.format->name),
                            std::string(NameOf(round_trip.write)), std::string(NameOf(round_trip.read))};
  if (IsFailure(control.status)) {
    outcome.result.message += "\nan ordinary resource fails too: " + Trouble(round_trip, control);
  }
}

}  // namespace tilecheck
