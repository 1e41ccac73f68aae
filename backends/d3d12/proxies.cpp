// Runtimes know their own objects by their tables of methods, so those cannot be patched. The adapter holds
// proxies instead, which are exchanged for the real objects during each call.
#include "backends/d3d12/proxies.h"

#define CINTERFACE
#include <atomic>
#include <cstddef>
#include <cstring>
#include <initializer_list>

#include "backends/calls/observer.h"
#include "backends/calls/values.h"
#include "backends/d3d12/headers.h"

namespace tilecheck::d3d12 {
namespace {

using AnyMethod = void (*)();

struct Interface {
  const IID* iid;
  const char* name;
  std::vector<AnyMethod> methods;
  std::vector<const char*> names;
};
const std::vector<Interface>& Interfaces();

const Interface* InterfaceOf(const void* iid) {
  for (const Interface& each : Interfaces()) {
    if (std::memcmp(each.iid, iid, sizeof(IID)) == 0) return &each;
  }
  return nullptr;
}

calls::Declarations& D3d12Declarations() {
  static const std::initializer_list<calls::Declaration> kAll{
#include "d3d12_declarations.inc"
  };
  static calls::Declarations declarations({kAll.begin(), kAll.size()}, [](const void* iid) {
    const Interface* const kind = InterfaceOf(iid);
    return kind != nullptr ? kind->name : "";
  });
  return declarations;
}

struct Proxy {
  const AnyMethod* methods;  // Where COM expects it.
  const Interface* kind;
  void* real;
  std::atomic<int> references = 1;

  template <typename Method>
  [[nodiscard]] Method Real(size_t slot) const {
    return reinterpret_cast<Method>((*static_cast<AnyMethod**>(real))[slot]);
  }
};

void* Wrap(const IID& iid, void* object) {
  const Interface* const kind = InterfaceOf(&iid);
  return kind != nullptr && object != nullptr ? new Proxy{kind->methods.data(), kind, object} : object;
}

bool IsProxy(void* object) {
  for (const Interface& each : Interfaces()) {
    if (object != nullptr && *static_cast<const AnyMethod**>(object) == each.methods.data()) return true;
  }
  return false;
}

// For the time of one call, the arguments hold real objects. Afterwards a new object gets its proxy.
class Exchange {
 public:
  explicit Exchange(const calls::Call& call)
      : values_(D3d12Declarations().FunctionNamed(call.name).parameters, call.arguments) {
    calls::ForEachHandle(values_, [&](std::byte* address) {
      void** const place = reinterpret_cast<void**>(address);
      if (!IsProxy(*place)) return;
      proxies_.emplace_back(place, *place);
      *place = static_cast<Proxy*>(*place)->real;
    });
  }
  Exchange(const Exchange&) = delete;
  Exchange& operator=(const Exchange&) = delete;
  ~Exchange() {
    for (const auto& [place, proxy] : proxies_) *place = proxy;
    for (size_t i = 0; i + 1 < values_.size(); ++i) {
      if (values_.field(i).type->kind != calls::Type::Kind::kIid) continue;
      static_assert(std::is_reference_v<REFIID>);
      if (void** const created = reinterpret_cast<void**>(values_.pointer(i + 1))) {
        *created = Wrap(*reinterpret_cast<const IID*>(values_.address(i)), *created);
      }
    }
  }

 private:
  calls::Values values_;
  std::vector<std::pair<void**, void*>> proxies_;
};

template <size_t kSlot, typename Result, typename... Args>
Result STDMETHODCALLTYPE Forward(void* self, Args... args) {
  const Proxy& proxy = *static_cast<Proxy*>(self);
  const auto real = proxy.Real<Result(STDMETHODCALLTYPE*)(void*, Args...)>(kSlot);
  const auto addresses = calls::AddressesOf(self, args...);
  const calls::Call call{proxy.kind->names[kSlot], D3d12Declarations, addresses};
  return calls::Observed(call, [&] {
    const Exchange exchange(call);
    return real(self, args...);
  });
}

template <size_t kSlot, int kStep>
ULONG STDMETHODCALLTYPE Count(void* self) {
  const ULONG left = Forward<kSlot, ULONG>(self);
  if ((static_cast<Proxy*>(self)->references += kStep) == 0) delete static_cast<Proxy*>(self);
  return left;
}

// The adapter calls a method that returns a descriptor handle in a way that suits all runtimes; see
// descriptors.cpp.
template <size_t kSlot>
uintptr_t STDMETHODCALLTYPE ForwardHandle(void* self, UINT64* filled) {
  const Proxy& proxy = *static_cast<Proxy*>(self);
  const auto real = proxy.Real<decltype(&ForwardHandle<kSlot>)>(kSlot);
  const auto addresses = calls::AddressesOf(self);
  *filled = calls::Observed({proxy.kind->names[kSlot], D3d12Declarations, addresses}, [&] {
    const uintptr_t returned = real(proxy.real, filled);
    return returned == reinterpret_cast<uintptr_t>(filled) ? *filled : UINT64{returned};
  });
  return reinterpret_cast<uintptr_t>(filled);
}

template <size_t kSlot, typename Result, typename Self, typename... Args>
AnyMethod HookFor(Result(STDMETHODCALLTYPE* /*method*/)(Self*, Args...)) {
  using Value = std::remove_pointer_t<Result>;
  if constexpr (kSlot == 1 || kSlot == 2) {
    return reinterpret_cast<AnyMethod>(Count < kSlot, kSlot == 1 ? 1 : -1 >);
  } else if constexpr (std::is_same_v<Value, D3D12_CPU_DESCRIPTOR_HANDLE> ||
                       std::is_same_v<Value, D3D12_GPU_DESCRIPTOR_HANDLE>) {
    return reinterpret_cast<AnyMethod>(ForwardHandle<kSlot>);
  } else {
    return reinterpret_cast<AnyMethod>(Forward<kSlot, Result, Args...>);
  }
}

void Add(Interface& to, AnyMethod method, const char* name) {
  to.methods.push_back(method);
  to.names.push_back(name);
}

const std::vector<Interface>& Interfaces() {
  static const std::vector<Interface> kAll = [] {
    std::vector<Interface> all;
#define TILECHECK_INTERFACE(name) all.push_back({&IID_##name, #name, {}, {}});
#define TILECHECK_METHOD(name, method)                                                                       \
  Add(all.back(), HookFor<offsetof(name##Vtbl, method) / sizeof(AnyMethod)>(decltype(name##Vtbl::method){}), \
      #name "::" #method);
#include "d3d12_calls.inc"
    return all;
  }();
  return kAll;
}

}  // namespace

void* ObservedDevice(void* device) { return Wrap(IID_ID3D12Device, device); }

}  // namespace tilecheck::d3d12
