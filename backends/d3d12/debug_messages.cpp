#include "backends/d3d12/debug_messages.h"

#include <array>

namespace tilecheck::d3d12 {

// A full queue drops its oldest message, so it must keep errors alone, and all of them: the first is the
// cause.
DebugMessages::DebugMessages(ID3D12Device& device) {
  std::array harmless{D3D12_MESSAGE_SEVERITY_WARNING, D3D12_MESSAGE_SEVERITY_INFO,
                      D3D12_MESSAGE_SEVERITY_MESSAGE};
  D3D12_INFO_QUEUE_FILTER filter{};
  filter.DenyList.NumSeverities = static_cast<UINT>(harmless.size());
  filter.DenyList.pSeverityList = harmless.data();
  constexpr UINT64 kNoLimit = ~UINT64{0};

  HRESULT result = device.QueryInterface(IID_ID3D12InfoQueue, Out(queue_));
  if (SUCCEEDED(result)) result = queue_->PushStorageFilter(&filter);
  if (SUCCEEDED(result)) result = queue_->SetMessageCountLimit(kNoLimit);
  if (FAILED(result)) throw NoDevice("cannot listen to the debug layer: " + ResultName(result));
}

std::vector<std::string> DebugMessages::TakeErrors() {
  std::vector<std::string> errors;
  for (UINT64 i = 0; i < queue_->GetNumStoredMessages(); ++i) {
    SIZE_T bytes = 0;
    if (FAILED(queue_->GetMessage(i, nullptr, &bytes))) continue;
    std::vector<D3D12_MESSAGE> message(1 + bytes / sizeof(D3D12_MESSAGE));  // Its text follows it.
    // What came while the device was created has passed no filter.
    if (SUCCEEDED(queue_->GetMessage(i, message.data(), &bytes)) &&
        message[0].Severity <= D3D12_MESSAGE_SEVERITY_ERROR) {
      errors.emplace_back(message[0].pDescription);
    }
  }
  queue_->ClearStoredMessages();
  return errors;
}

}  // namespace tilecheck::d3d12
