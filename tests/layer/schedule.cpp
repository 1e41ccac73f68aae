#include <algorithm>
#include <utility>

#include "tests/layer/queues.h"

namespace layer {

void Schedule::Create(VkSemaphore semaphore, bool is_timeline, uint64_t value) {
  semaphores_[semaphore] = {semaphore, value, is_timeline};
}

Mark Schedule::MarkOf(VkSemaphore semaphore, uint64_t value) const {
  const bool is_timeline = semaphores_.at(semaphore).is_timeline;
  return {semaphore, is_timeline ? value : 1, is_timeline};
}

void Schedule::Signal(const Mark& mark) {
  uint64_t& value = semaphores_.at(mark.semaphore).value;
  value = std::max(value, mark.value);
}

bool Schedule::IsIdle(VkQueue queue) const {
  return std::none_of(jobs_.begin(), jobs_.end(),
                      [&](const Job& job) { return queue == VK_NULL_HANDLE || job.queue == queue; });
}

bool Schedule::CanStart(const Job& job) const {
  return std::all_of(job.waits.begin(), job.waits.end(),
                     [&](const Mark& mark) { return ValueOf(mark.semaphore) >= mark.value; });
}

bool Schedule::IsReady(size_t job) const {
  const Job& own = jobs_[job];
  const auto blocks = [&](const Job& earlier) {
    return earlier.queue == own.queue && (!Has("late_queues") || !(earlier.binds || own.binds) ||
                                          (own.fence != VK_NULL_HANDLE && earlier.call == own.call));
  };
  return CanStart(own) && std::none_of(jobs_.data(), &own, blocks);
}

void Schedule::Do(const std::function<VkResult()>& work) {
  if (work && result_ == VK_SUCCESS) result_ = work();
}

bool Schedule::RunOne() {
  size_t next = jobs_.size();
  while (next > 0 && !IsReady(next - 1)) --next;
  if (next == 0) return false;
  const Job job = std::move(jobs_[next - 1]);
  jobs_.erase(jobs_.begin() + static_cast<ptrdiff_t>(next - 1));
  if (!job.binds) Do(job.work);
  if (job.work && !job.lags) {
    for (const auto& work : std::exchange(lagging_, {})) Do(work);
  }
  if (job.binds) job.lags ? lagging_.push_back(job.work) : Do(job.work);
  for (const Mark& mark : job.waits) {
    if (!mark.is_timeline) semaphores_.at(mark.semaphore).value = 0;
  }
  for (const Mark& mark : job.signals) Signal(mark);
  if (job.fence != VK_NULL_HANDLE) SetFence(job.fence, true);
  return true;
}

VkResult Schedule::Advance() {
  if (!Has("late_queues")) RunUntil([] { return false; }, 0);
  return result_;
}

VkResult Schedule::RunUntil(const std::function<bool()>& done, uint64_t timeout) {
  while (result_ == VK_SUCCESS && !done()) {
    if (RunOne()) continue;
    if (timeout != UINT64_MAX) return VK_TIMEOUT;
    result_ = VK_ERROR_DEVICE_LOST;
  }
  return result_;
}

}  // namespace layer
