// The debug layer, and its queue of messages.
#include <algorithm>
#include <cstring>

#include "tests/d3d12_runtime/objects.h"

namespace fake {
namespace {

// NOLINTBEGIN(readability-convert-member-functions-to-static): the tables take methods.
struct Debug : Object<Debug, ID3D12Debug> {
  static void Fill(Table& table) { METHOD(Debug, EnableDebugLayer); }
  void EnableDebugLayer() {}
};

struct InfoQueue : Object<InfoQueue, ID3D12InfoQueue> {
  static void Fill(Table& table) {
    METHOD(InfoQueue, PushStorageFilter);
    METHOD(InfoQueue, SetMessageCountLimit);
    METHOD(InfoQueue, GetNumStoredMessages);
    METHOD(InfoQueue, GetMessage);
    METHOD(InfoQueue, ClearStoredMessages);
  }
  HRESULT PushStorageFilter(D3D12_INFO_QUEUE_FILTER* filter) {
    const std::span denied(filter->DenyList.pSeverityList, filter->DenyList.NumSeverities);
    Global().log.denied.assign(denied.begin(), denied.end());
    return S_OK;
  }
  HRESULT SetMessageCountLimit(UINT64 limit) {
    Global().log.limit = limit;
    return S_OK;
  }
  UINT64 GetNumStoredMessages() { return Global().log.messages.size(); }
  void ClearStoredMessages() { Global().log.messages.clear(); }
  HRESULT GetMessage(UINT64 index, D3D12_MESSAGE* message, SIZE_T* bytes) {
    const auto& [severity, text] = Global().log.messages.at(index);
    *bytes = sizeof(D3D12_MESSAGE) + text.size() + 1;
    if (message == nullptr) return S_FALSE;
    *message = {{},
                severity,
                {},
                static_cast<char*>(std::memcpy(message + 1, text.c_str(), text.size() + 1)),
                text.size() + 1};
    return S_OK;
  }
};
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace

void Log::Add(std::string text, D3D12_MESSAGE_SEVERITY severity) {
  if (std::find(denied.begin(), denied.end(), severity) != denied.end()) return;
  if (messages.size() == limit) messages.pop_front();
  messages.emplace_back(severity, std::move(text));
}

HRESULT CreateDebug(void** out) { return Debug::Create(out); }
HRESULT CreateInfoQueue(void** out) { return InfoQueue::Create(out); }

}  // namespace fake
