#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "backends/device.h"
#include "support/call_mark.h"

// Objects, results and formats, which are the same in Direct3D 11 and 12.
namespace tilecheck::dxgi {

struct Releaser {
  template <typename Interface>
  void operator()(Interface* object) const {
    object->Release();
  }
};
template <typename Interface>
using Com = std::unique_ptr<Interface, Releaser>;

// Passes a Com as the output argument of one call, and fills it when the statement ends.
template <typename Interface>
class Out {
 public:
  explicit Out(Com<Interface>& owner) : owner_(owner) {}
  Out(const Out&) = delete;
  Out& operator=(const Out&) = delete;
  ~Out() { owner_.reset(typed_ != nullptr ? typed_ : static_cast<Interface*>(object_)); }
  operator void**() { return &object_; }      // NOLINT(*-explicit-*): stands in for the argument.
  operator Interface**() { return &typed_; }  // NOLINT(*-explicit-*)

 private:
  Com<Interface>& owner_;
  void* object_ = nullptr;
  Interface* typed_ = nullptr;
};

// An HRESULT, which is negative for a failure.
using Result = int32_t;

// "E_INVALIDARG", or the number.
[[nodiscard]] std::string ResultName(Result result);
// Throws the failure of errors.h for a call that failed, given the device's reason for its removal.
[[noreturn]] void Throw(Result result, Result removal, std::string_view call, bool creates);

template <typename ApiDevice>
void Check(ApiDevice& device, Result result, std::string_view call) {
  if (result < 0) Throw(result, device.GetDeviceRemovedReason(), call, false);
}
// For a call that creates a tiled resource or its memory, where a failure is a refusal.
template <typename ApiDevice>
void CheckCreated(ApiDevice& device, Result result, std::string_view call) {
  if (result < 0) Throw(result, device.GetDeviceRemovedReason(), call, true);
}

// Shared handles and keyed mutexes are objects of Windows. Elsewhere a runtime may have its own, or none.
#ifdef _WIN32
inline constexpr bool kMustShare = true;
#else
inline constexpr bool kMustShare = false;
#endif
inline constexpr std::string_view kCannotShare = "outside Windows, the runtime has no shared handles";

// For a call that gives a shared handle.
template <typename ApiDevice>
void CheckShared(ApiDevice& device, Result result, std::string_view call) {
  constexpr auto kNotImplemented = static_cast<Result>(0x80004001);
  Require(kMustShare || result != kNotImplemented, kCannotShare);
  Check(device, result, call);
}

// The value of the DXGI_FORMAT.
[[nodiscard]] uint32_t FormatNumber(const Format& format);
[[nodiscard]] inline uint32_t SubresourceOf(const ResourceDesc& desc, uint32_t slice, uint32_t mip) {
  return slice * desc.mips + mip;
}

}  // namespace tilecheck::dxgi
