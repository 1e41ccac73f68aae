#pragma once

// The C form of the interfaces lets an object fill in only the methods that the adapter calls. Any other is
// null, and so crashes the test.
#define CINTERFACE
#include <deque>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "backends/d3d12/headers.h"
#include "backends/device.h"

// A Direct3D 12 runtime over the emulator, for one device at a time. It removes the device on any invalid
// call. TILECHECK_FAKE_DEVICE names the emulator's device, or is "tier0"; TILECHECK_FAKE_HEAP_TIER is 1 or 2.
namespace fake {

// What the debug layer has stored.
struct Log {
  void Add(std::string text, D3D12_MESSAGE_SEVERITY severity = D3D12_MESSAGE_SEVERITY_ERROR);

  std::deque<std::pair<D3D12_MESSAGE_SEVERITY, std::string>> messages;
  std::vector<D3D12_MESSAGE_SEVERITY> denied;
  UINT64 limit = D3D12_INFO_QUEUE_DEFAULT_MESSAGE_COUNT_LIMIT;
};

class Resource;

struct State {
  std::unique_ptr<tilecheck::Device> tiled;
  std::unique_ptr<tilecheck::Device> ordinary;  // Holds committed textures, free of the tier's limits.
  HRESULT removed = S_OK;
  bool debugs = false;
  Log log;
  const void* active_alias = nullptr;  // The reserved resource last used since an aliasing barrier.
  std::vector<Resource*> promoted;     // Out of the common state, by the lists that are being executed.
};
[[nodiscard]] State& Global();
[[nodiscard]] std::unique_ptr<tilecheck::Device> OpenEmulated(const std::string& name);

void Demand(bool condition, const char* complaint);
// Crashes, hangs or removes the device in the method, if TILECHECK_FAKE_TROUBLE asks for that.
void MakeTroubleIn(std::string_view method);
// Call it in a handler: notes the exception, and gives the result that a runtime would.
HRESULT ResultOfException();

// Gives `Self` a table of methods, which its static Fill completes.
template <typename Self, typename Interface>
class Object : public Interface {
 public:
  using Table = std::remove_cv_t<std::remove_pointer_t<decltype(Interface::lpVtbl)>>;

  // Converts to whichever entry of the table it is assigned to.
  template <auto kMethod>
  struct Method {
    explicit Method(const char* named) { name = named; }
    static inline const char* name = "";

    template <typename Result, typename... Args>
    using Entry = Result (*)(Interface*, Args...);

    template <typename Result, typename... Args>
    operator Entry<Result, Args...>() const {  // NOLINT(*-explicit-*)
      return [](Interface* self, Args... args) -> Result {
        try {
          MakeTroubleIn(name);
          static_cast<Self*>(self)->Before(name);
          return std::invoke(kMethod, static_cast<Self*>(self), args...);
        } catch (const std::exception&) {
          [[maybe_unused]] const HRESULT result = ResultOfException();
          if constexpr (std::is_same_v<Result, HRESULT>) return result;
          return Result();
        }
      };
    }
  };

  // `Self` may hide this, to learn of each call.
  void Before(std::string_view /*method*/) {}

  // The caller owns the one reference.
  template <typename... Args>
  static HRESULT Create(void** out, Args&&... args) {
    *out = static_cast<Interface*>(new Self(std::forward<Args>(args)...));
    return S_OK;
  }

 protected:
  Object() {
    static Table table = [] {
      Table filled{};
      filled.Release = [](Interface* self) -> ULONG {
        delete static_cast<Self*>(self);
        return 0;
      };
      Self::Fill(filled);
      return filled;
    }();
    this->lpVtbl = &table;
  }
};

#define METHOD(Class, name) (table.name = Method<&Class::name>(#name))

}  // namespace fake
