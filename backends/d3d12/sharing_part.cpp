#include "backends/d3d12/parts.h"
#include "backends/d3d12/tiles.h"
#include "backends/parts/sharing.h"
#include "support/shared_handle.h"

namespace tilecheck::d3d12 {
namespace {

class SharedHeaps final : public SharingPart {
 public:
  SharedHeaps(ID3D12Device& device, Device& own) : device_(device), own_(own) {}

  std::unique_ptr<Heap> CreateSharedHeap(std::span<Resource* const> users, uint64_t bytes,
                                         Sharing sharing) override {
    Require(sharing == Sharing::kNtHandle, "the API shares a heap only by an NT handle");
    return CreateHeap(device_, users, bytes, true);
  }

  // D3D12CreateDevice would give the same device again.
  Device& Peer() override { return own_; }

  std::unique_ptr<Heap> OpenOnPeer(Heap& shared) override {
    HANDLE handle = nullptr;
    dxgi::CheckShared(device_,
                      device_.CreateSharedHandle(HandleOf(shared), nullptr, GENERIC_ALL, nullptr, &handle),
                      "CreateSharedHandle");
    const os::SharedHandle owner(handle);
    auto opened = std::make_unique<TileHeap>();
    Check(device_, device_.OpenSharedHandle(handle, IID_ID3D12Heap, Out(opened->handle)), "OpenSharedHandle");
    return opened;
  }

 private:
  ID3D12Device& device_;
  Device& own_;
};

}  // namespace

void AddSharingPart(Parts& parts, ID3D12Device& device, Device& own) {
  parts.Add<SharingPart, SharedHeaps>(device, own);
}

}  // namespace tilecheck::d3d12
