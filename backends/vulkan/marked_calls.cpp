#include "backends/vulkan/marked_calls.h"

#include <volk.h>

#include <array>
#include <cstring>
#include <string_view>

#include "support/call_mark.h"

namespace tilecheck::vulkan {
namespace {

// One of volk's function pointers, and the wrapper that takes its place.
struct Slot {
  void* pointer;
  PFN_vkVoidFunction wrapper;
  std::string_view name;
  PFN_vkVoidFunction loaded = nullptr;

  [[nodiscard]] PFN_vkVoidFunction Get() const {
    PFN_vkVoidFunction function = nullptr;
    std::memcpy(static_cast<void*>(&function), pointer, sizeof function);
    return function;
  }
  void Wrap() {
    loaded = Get();
    std::memcpy(pointer, static_cast<const void*>(&wrapper), sizeof wrapper);
  }
};

constexpr size_t kSlots = 0
#define TILECHECK_FUNCTION(index, name) +1  // NOLINT(bugprone-macro-parentheses)
#include "marked_functions.inc"
#undef TILECHECK_FUNCTION
    ;
extern std::array<Slot, kSlots> slots;

template <size_t kIndex, typename Function>
struct Wrapper;
template <size_t kIndex, typename Result, typename... Args>
struct Wrapper<kIndex, Result(VKAPI_PTR*)(Args...)> {
  static Result VKAPI_PTR Call(Args... args) {
    const CallMark mark(slots[kIndex].name);
    return reinterpret_cast<Result(VKAPI_PTR*)(Args...)>(slots[kIndex].loaded)(args...);
  }
};

std::array<Slot, kSlots> slots{{
#define TILECHECK_FUNCTION(index, name) \
  {&(name), reinterpret_cast<PFN_vkVoidFunction>(Wrapper<index, PFN_##name>::Call), #name},
#include "marked_functions.inc"
#undef TILECHECK_FUNCTION
}};

}  // namespace

// Only what changed: any other pointer may by now be someone's wrapper around ours.
void LoadMarkedCalls(const std::function<void()>& load) {
  std::array<PFN_vkVoidFunction, kSlots> before{};
  for (size_t i = 0; i < kSlots; ++i) before[i] = slots[i].Get();
  load();
  for (size_t i = 0; i < kSlots; ++i) {
    if (slots[i].Get() != nullptr && slots[i].Get() != before[i]) slots[i].Wrap();
  }
}

}  // namespace tilecheck::vulkan
