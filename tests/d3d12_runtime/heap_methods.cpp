#include "tests/d3d12_runtime/heap_methods.h"

#include <unistd.h>

#include <map>

#include "backends/emulator/parts.h"
#include "backends/parts/paging.h"
#include "support/os.h"

namespace fake {
namespace {

template <typename Interface>
Heap& HeapOf(Interface* object) {
  return *static_cast<Heap*>(reinterpret_cast<ID3D12Heap*>(object));
}

std::map<HANDLE, std::pair<D3D12_HEAP_DESC, std::weak_ptr<tilecheck::Heap>>> shared_heaps;

}  // namespace

// NOLINTBEGIN(readability-convert-member-functions-to-static): the table takes methods.
HRESULT HeapMethods::Evict(UINT count, ID3D12Pageable* const* heaps) {
  for (ID3D12Pageable* heap : std::span(heaps, count)) {
    Global().tiled->Get<tilecheck::PagingPart>().Offer(*HeapOf(heap).memory);
    if (HasFault("eviction_loses_contents")) tilecheck::emulator::MemoryOf(*HeapOf(heap).memory).ForgetAll();
  }
  return S_OK;
}

HRESULT HeapMethods::MakeResident(UINT count, ID3D12Pageable* const* heaps) {
  for (ID3D12Pageable* heap : std::span(heaps, count)) {
    static_cast<void>(Global().tiled->Get<tilecheck::PagingPart>().TakeBack(*HeapOf(heap).memory));
  }
  return S_OK;
}

HRESULT HeapMethods::CreateSharedHandle(ID3D12DeviceChild* heap, const SECURITY_ATTRIBUTES* /*attributes*/,
                                        DWORD access, LPCWSTR /*name*/, HANDLE* handle) {
  Demand((HeapOf(heap).desc.Flags & D3D12_HEAP_FLAG_SHARED) != 0 && access == GENERIC_ALL,
         "a handle of a heap that is not shared, or with partial access");
  if (!tilecheck::os::Environment("TILECHECK_FAKE_NO_HANDLES").empty()) return E_NOTIMPL;
  // The caller closes it as a file.
  *handle = std::bit_cast<HANDLE>(intptr_t{dup(STDERR_FILENO)});
  shared_heaps[*handle] = {HeapOf(heap).desc, HeapOf(heap).memory};
  return S_OK;
}

HRESULT HeapMethods::OpenSharedHandle(HANDLE handle, REFIID /*id*/, void** out) {
  const auto shared = shared_heaps.find(handle);
  Demand(shared != shared_heaps.end() && !shared->second.second.expired(), "a handle of no heap");
  const HRESULT result = Heap::Create(out, shared->second.first);
  if (!HasFault("opened_heap_has_own_memory")) HeapOf(*out).memory = shared->second.second.lock();
  return result;
}
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace fake
