// The route to an Agility SDK. A copy of this library named libd3d12core.so serves as the SDK, and only a
// device from its factory has the tier that TILECHECK_FAKE_SDK_DEVICE names.
#include <cstring>

#include "support/files.h"
#include "support/os.h"
#include "tests/d3d12_runtime/objects.h"

namespace fake {
namespace {

constexpr UINT kSdkVersion = 619;
constexpr auto kInvalidRedist = static_cast<HRESULT>(0x887e0003);

bool Same(const GUID& a, const GUID& b) { return std::memcmp(&a, &b, sizeof a) == 0; }

// NOLINTBEGIN(readability-convert-member-functions-to-static): the tables take methods.
struct Factory : Object<Factory, ID3D12DeviceFactory> {
  static void Fill(Table& table) {
    METHOD(Factory, GetConfigurationInterface);
    METHOD(Factory, CreateDevice);
  }
  HRESULT GetConfigurationInterface(REFCLSID kind, REFIID /*id*/, void** out) {
    debugs = Same(kind, CLSID_D3D12Debug);
    return debugs ? CreateDebug(out) : E_NOINTERFACE;
  }
  HRESULT CreateDevice(IUnknown* /*adapter*/, D3D_FEATURE_LEVEL /*level*/, REFIID /*id*/, void** out) const {
    return fake::CreateDevice(tilecheck::os::Environment("TILECHECK_FAKE_SDK_DEVICE"), debugs, out);
  }

  bool debugs = false;  // The process's own setting does not reach a factory.
};

struct Configuration : Object<Configuration, ID3D12SDKConfiguration1> {
  static void Fill(Table& table) { METHOD(Configuration, CreateDeviceFactory); }
  HRESULT CreateDeviceFactory(UINT version, LPCSTR folder, REFIID id, void** out) {
    // A relative path would start at the program's folder, which has no SDK.
    const std::string core = std::string(folder) + "libd3d12core.so";
    if (version != kSdkVersion || !core.starts_with('/') || !tilecheck::FileExists(core))
      return kInvalidRedist;
    return tilecheck::os::SharedLibrary(core).Find<PFN_D3D12_GET_INTERFACE>("D3D12GetInterface")(
        CLSID_D3D12DeviceFactory, id, out);
  }
};
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace
}  // namespace fake

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name): the API's.
extern "C" __attribute__((visibility("default"))) const UINT D3D12SDKVersion = fake::kSdkVersion;

extern "C" __attribute__((visibility("default"))) HRESULT D3D12GetInterface(REFCLSID kind, REFIID /*id*/,
                                                                            void** out) {
  if (fake::Same(kind, CLSID_D3D12DeviceFactory)) return fake::Factory::Create(out);
  const bool is_old = !tilecheck::os::Environment("TILECHECK_FAKE_OLD_LOADER").empty();
  return fake::Same(kind, CLSID_D3D12SDKConfiguration) && !is_old ? fake::Configuration::Create(out)
                                                                  : E_NOINTERFACE;
}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)
