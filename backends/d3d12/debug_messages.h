#pragma once

#include <string>
#include <vector>

#include "backends/d3d12/api.h"

namespace tilecheck::d3d12 {

// The errors that the debug layer finds in the calls on a device.
class DebugMessages {
 public:
  // Throws NoDevice.
  explicit DebugMessages(ID3D12Device& device);

  // Those since the last call.
  [[nodiscard]] std::vector<std::string> TakeErrors();

 private:
  Com<ID3D12InfoQueue> queue_;
};

}  // namespace tilecheck::d3d12
