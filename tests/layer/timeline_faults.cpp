// Faults of the timeline values in a bind. They need presented queues.
#include "tests/layer/upper.h"

namespace layer {
namespace {

// Only a timeline's signal has a value above zero.
void SignalSecond(const VkBindSparseInfo& info, const VkTimelineSemaphoreSubmitInfo& values) {
  for (uint32_t i = 0, seen = 0; i < values.signalSemaphoreValueCount; ++i) {
    if (values.pSignalSemaphoreValues[i] == 0 || ++seen != 2) continue;
    const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr,
                                       info.pSignalSemaphores[i], values.pSignalSemaphoreValues[i]};
    UNDER(TimelineFaultHooks, SignalSemaphore)(Global().device, &signal);
  }
}

VKAPI_ATTR VkResult VKAPI_CALL QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* given,
                                               VkFence fence) {
  std::vector infos(given, given + count);
  std::deque<VkTimelineSemaphoreSubmitInfo> chained;
  std::deque<std::vector<uint64_t>> waits;
  for (VkBindSparseInfo& info : infos) {
    const auto* asked = static_cast<const VkTimelineSemaphoreSubmitInfo*>(info.pNext);
    if (asked == nullptr || asked->sType != VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO) continue;
    if (Has("second_signal_at_once")) SignalSecond(info, *asked);
    if (!Has("wait_value_of_32_bits")) continue;
    waits.emplace_back(asked->pWaitSemaphoreValues,
                       asked->pWaitSemaphoreValues + asked->waitSemaphoreValueCount);
    for (uint64_t& value : waits.back()) value &= UINT32_MAX;
    chained.emplace_back(*asked).pWaitSemaphoreValues = waits.back().data();
    info.pNext = &chained.back();
  }
  return UNDER(TimelineFaultHooks, QueueBindSparse)(queue, count, infos.data(), fence);
}

}  // namespace

std::vector<Hook> TimelineFaultHooks() {
  if (!HasAny({"second_signal_at_once", "wait_value_of_32_bits"})) return {};
  return {HOOK(QueueBindSparse)};
}

}  // namespace layer
