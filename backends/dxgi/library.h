#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "backends/device.h"
#include "support/os.h"

struct IUnknown;

namespace tilecheck::dxgi {

struct Adapter {
  std::shared_ptr<IUnknown> handle;  // Null for the runtime's default, where there is no DXGI to list them.
  std::string name;
  std::string driver;
  bool is_warp = false;
};

// The file's name, and its version if it has one.
[[nodiscard]] std::string NameAndVersion(const os::SharedLibrary& library);

// The library of a Direct3D runtime. Every failure is a NoDevice that names its cause.
class Library {
 public:
  // `version` is 11 or 12. The library is `named`, or without a name, the first of `usual` that loads.
  Library(int version, const std::string& named, const std::vector<std::string>& usual);

  template <typename Function>
  [[nodiscard]] Function Find(const char* name) const {
    return libraries_.front().Find<Function>(name);
  }
  [[nodiscard]] std::string FileName() const { return path_.substr(path_.find_last_of("/\\") + 1); }
  // Such as "d3d11.dll 10.0.26100.1"; empty if the file has no version.
  [[nodiscard]] std::string Version() const;
  // WARP first, where there is one.
  [[nodiscard]] std::vector<Adapter> Adapters();

 private:
  std::string path_;
  std::vector<os::SharedLibrary> libraries_;  // The runtime, then what listing its adapters took.
};

// Creates a device on the adapter, and says what it is. Throws NoDevice.
using Inspection = std::function<DeviceInfo(const Adapter&)>;

// An adapter without a device is listed with the reason.
[[nodiscard]] std::vector<DeviceInfo> InfosOf(int version, const std::vector<Adapter>& adapters,
                                              const Inspection& inspect);
// The adapters' own names come first, since they cost no device. A device may then know a better one.
[[nodiscard]] const Adapter& ChooseAdapter(int version, const std::vector<Adapter>& adapters,
                                           const std::string& wanted, const Inspection& inspect);

}  // namespace tilecheck::dxgi
