#pragma once

#include <array>
#include <span>
#include <string_view>
#include <type_traits>

#include "support/call_mark.h"

// Marks every call that an adapter makes of its API, and lets one observer see it. The hooks come from the
// API's headers, so an adapter needs to do nothing for a new call.
namespace tilecheck::calls {

class Declarations;

struct Call {
  std::string_view name;             // "vkQueueSubmit", "ID3D12Device::CreateHeap". It lives for ever.
  Declarations& (*declarations)();   // Those of its API.
  std::span<void* const> arguments;  // The address of each. A method's first is its object.
  void* result = nullptr;            // The address of what it returned, once it has.
};

// Called on the thread that makes the call.
class Observer {
 public:
  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  virtual void Enter(const Call& call) = 0;
  virtual void Leave(const Call& call) = 0;
};

// Null ends the observing.
void Observe(Observer* observer);

void NotifyEnter(const Call& call);
void NotifyLeave(const Call& call);

template <typename... Args>
[[nodiscard]] std::array<void*, sizeof...(Args)> AddressesOf(Args&... args) {
  return {const_cast<void*>(static_cast<const void*>(&args))...};
}

template <typename Invoke>
auto Observed(Call call, Invoke invoke) {
  const CallMark mark(call.name);
  NotifyEnter(call);
  if constexpr (std::is_void_v<decltype(invoke())>) {
    invoke();
    NotifyLeave(call);
  } else {
    auto result = invoke();
    call.result = &result;
    NotifyLeave(call);
    return result;
  }
}

}  // namespace tilecheck::calls
