#pragma once

#include <array>
#include <string>
#include <vector>

#include "backends/dxgi/com.h"

// Include this after the API's headers, which may make GetMessage a macro.
namespace tilecheck::dxgi {

// The errors that the debug layer finds in the calls on a device.
template <typename Queue, typename Filter, typename Message>
class DebugMessages {
 public:
  // Throws NoDevice. A full queue drops its oldest message, so it must keep errors alone, and all of them:
  // the first is the cause.
  template <typename ApiDevice, typename Id>
  DebugMessages(ApiDevice& device, const Id& queue_id) {
    std::array harmless{kWarning, kInfo, kMessage};
    Filter filter{};
    filter.DenyList.NumSeverities = static_cast<uint32_t>(harmless.size());
    filter.DenyList.pSeverityList = harmless.data();
    constexpr uint64_t kNoLimit = ~uint64_t{0};

    Result result = device.QueryInterface(queue_id, Out(queue_));
    if (result >= 0) result = queue_->PushStorageFilter(&filter);
    if (result >= 0) result = queue_->SetMessageCountLimit(kNoLimit);
    if (result < 0) throw NoDevice("--validate cannot listen to the debug layer: " + ResultName(result));
  }

  // Those since the last call.
  [[nodiscard]] std::vector<std::string> TakeErrors() {
    std::vector<std::string> errors;
    for (uint64_t i = 0; i < queue_->GetNumStoredMessages(); ++i) {
      size_t bytes = 0;
      if (queue_->GetMessage(i, nullptr, &bytes) < 0) continue;
      std::vector<Message> message(1 + bytes / sizeof(Message));  // Its text follows it.
      // What came while the device was created has passed no filter.
      if (queue_->GetMessage(i, message.data(), &bytes) >= 0 && message[0].Severity < kWarning) {
        errors.emplace_back(message[0].pDescription);
      }
    }
    queue_->ClearStoredMessages();
    return errors;
  }

 private:
  // In both APIs, corruption and errors come before these.
  using Severity = decltype(Message::Severity);
  static constexpr auto kWarning = static_cast<Severity>(2);
  static constexpr auto kInfo = static_cast<Severity>(3);
  static constexpr auto kMessage = static_cast<Severity>(4);

  Com<Queue> queue_;
};

}  // namespace tilecheck::dxgi
