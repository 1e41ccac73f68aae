#include "backends/dxgi/com.h"

#include <directx/dxgiformat.h>
#include <fmt/format.h>

namespace tilecheck::dxgi {
namespace {

constexpr uint32_t kOutOfMemory = 0x8007000e;

}  // namespace

std::string ResultName(Result result) {
  constexpr auto kKnown = std::to_array<std::pair<uint32_t, std::string_view>>({
      {0x80004001, "E_NOTIMPL"},
      {0x80004002, "E_NOINTERFACE"},
      {0x80004005, "E_FAIL"},
      {kOutOfMemory, "E_OUTOFMEMORY"},
      {0x80070057, "E_INVALIDARG"},
      {0x887a0001, "DXGI_ERROR_INVALID_CALL"},
      {0x887a0004, "DXGI_ERROR_UNSUPPORTED"},
      {0x887a0005, "DXGI_ERROR_DEVICE_REMOVED"},
      {0x887a0006, "DXGI_ERROR_DEVICE_HUNG"},
      {0x887a0007, "DXGI_ERROR_DEVICE_RESET"},
      {0x887a0020, "DXGI_ERROR_DRIVER_INTERNAL_ERROR"},
      {0x887a002d, "DXGI_ERROR_SDK_COMPONENT_MISSING"},
      {0x887e0001, "D3D12_ERROR_ADAPTER_NOT_FOUND"},
      {0x887e0002, "D3D12_ERROR_DRIVER_VERSION_MISMATCH"},
      {0x887e0003, "D3D12_ERROR_INVALID_REDIST"},
  });
  for (const auto& [code, name] : kKnown) {
    if (code == static_cast<uint32_t>(result)) return std::string(name);
  }
  return fmt::format("HRESULT {:#010x}", static_cast<uint32_t>(result));
}

void Throw(Result result, Result removal, std::string_view call, bool creates) {
  if (removal < 0) throw DeviceLost(fmt::format("device removed at {}: {}", call, ResultName(removal)), call);
  const std::string failure = fmt::format("{} gave {}", call, ResultName(result));
  if (!creates) throw DriverFailure(failure, call);
  if (static_cast<uint32_t>(result) == kOutOfMemory) throw OutOfMemory(failure, call);
  throw Refused(failure, call);
}

uint32_t FormatNumber(const Format& format) {
  static constexpr auto kFormats = std::to_array<DXGI_FORMAT>({
#define TILECHECK_FORMAT(name, dxgi, ...) DXGI_FORMAT_##dxgi,
#include "backends/format_list.inc"
#undef TILECHECK_FORMAT
  });
  return kFormats.at(format.Index());
}

}  // namespace tilecheck::dxgi
