#include "suite/runner/controls.h"

#include "suite/runner/protocol.h"

namespace tilecheck {
namespace {

std::string Trouble(const Trial& trial, const CaseResult& result) {
  return fmt::format("{}, {} by {} and read by {}: {}", Describe(trial.desc),
                     trial.clears ? "cleared" : "written", NameOf(trial.write), NameOf(trial.read),
                     result.message);
}

// One resource that works is enough: a defect of the other kind is then for the cases to show.
std::string TryPlainResources(const Controls::Runner& run) {
  const ResourceDesc texture{.format = &FormatNamed("r8g8b8a8_unorm"), .size = {32, 32, 1}};
  std::string trouble;
  for (const ResourceDesc& desc : {BufferDesc(4096), texture}) {
    const Trial trial = AsControl(PlainTrial(desc));
    const CaseResult result = run(trial);
    // Only the driver's own failure is a reason to leave cases out.
    if (!IsFailure(result.status) || !result.HasResult()) return "";
    if (trouble.empty()) trouble = Trouble(trial, result);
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
  const Trial& trial = *outcome.control;
  const std::string key = Encode(trial);
  std::unique_lock lock(mutex_);
  if (!results_.contains(key)) {
    if (timeouts_ >= kMostControlTimeouts) return;
    lock.unlock();
    CaseResult fresh = run(trial);
    lock.lock();
    if (fresh.message.starts_with(kWhileOpening)) return;
    if (fresh.status == Status::kTimeout) ++timeouts_;
    results_.emplace(key, std::move(fresh));
  }
  const CaseResult& control = results_.at(key);
  outcome.result.control = {control.status,
                            trial.desc.IsBuffer() ? "buffer" : std::string(trial.desc.format->name),
                            std::string(NameOf(trial.write)), std::string(NameOf(trial.read))};
  if (IsFailure(control.status)) {
    outcome.result.message += "\nan ordinary resource fails too: " + Trouble(trial, control);
  }
}

}  // namespace tilecheck
