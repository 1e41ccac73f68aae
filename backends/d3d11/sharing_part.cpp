#include "backends/d3d11/parts.h"
#include "backends/parts/sharing.h"
#include "support/shared_handle.h"

namespace tilecheck::d3d11 {
namespace {

UINT SharingFlags(Sharing sharing) {
  if (sharing == Sharing::kGlobalHandle) return D3D11_RESOURCE_MISC_SHARED;
  return D3D11_RESOURCE_MISC_SHARED_KEYEDMUTEX |
         (sharing == Sharing::kNtHandle ? UINT{D3D11_RESOURCE_MISC_SHARED_NTHANDLE} : 0);
}

struct SharedPool final : TilePool {
  explicit SharedPool(Sharing how) : sharing(how) {}
  Sharing sharing;
};

class SharedPools final : public SharingPart {
 public:
  SharedPools(const Gpu& gpu, std::function<Device&()> peer) : gpu_(gpu), peer_(std::move(peer)) {}

  std::unique_ptr<Heap> CreateSharedHeap(std::span<Resource* const> /*users*/, uint64_t bytes,
                                         Sharing sharing) override {
    auto pool = std::make_unique<SharedPool>(sharing);
    try {
      pool->handle = CreatePool(gpu_, bytes, SharingFlags(sharing));
    } catch (const OutOfMemory&) {
      throw;
    } catch (const Refused&) {
      Require(dxgi::kMustShare, dxgi::kCannotShare);
      throw;
    }
    return pool;
  }

  Device& Peer() override { return peer_(); }

  std::unique_ptr<Heap> OpenOnPeer(Heap& shared) override {
    const Gpu& peer = static_cast<SharedPools&>(Peer().Get<SharingPart>()).gpu_;
    auto opened = std::make_unique<SharedPool>(static_cast<SharedPool&>(shared).sharing);
    const auto resource = gpu_.As<IDXGIResource1>(*HandleOf(&shared));
    HANDLE handle = nullptr;
    if (opened->sharing != Sharing::kNtHandle) {
      dxgi::CheckShared(gpu_.device(), resource->GetSharedHandle(&handle), "GetSharedHandle");
      peer.Check(peer.device().OpenSharedResource(handle, __uuidof(ID3D11Buffer), Out(opened->handle)),
                 "OpenSharedResource");
      return opened;
    }
    dxgi::CheckShared(gpu_.device(),
                      resource->CreateSharedHandle(
                          nullptr, DXGI_SHARED_RESOURCE_READ | DXGI_SHARED_RESOURCE_WRITE, nullptr, &handle),
                      "CreateSharedHandle");
    const os::SharedHandle owner(handle);
    peer.Check(peer.device().OpenSharedResource1(handle, __uuidof(ID3D11Buffer), Out(opened->handle)),
               "OpenSharedResource1");
    return opened;
  }

  void Acquire(Heap& shared) override {
    constexpr DWORD kMilliseconds = 5000;
    const Com<IDXGIKeyedMutex> mutex = MutexOf(shared);
    if (!mutex) return;
    const HRESULT result = mutex->AcquireSync(0, kMilliseconds);
    gpu_.Check(result, "AcquireSync");
    // A timeout is no failed result.
    if (result != S_OK) throw DriverFailure("AcquireSync did not get a mutex that is free", "AcquireSync");
  }

  void Release(Heap& shared) override {
    if (const Com<IDXGIKeyedMutex> mutex = MutexOf(shared)) {
      gpu_.Check(mutex->ReleaseSync(0), "ReleaseSync");
    }
  }

 private:
  [[nodiscard]] Com<IDXGIKeyedMutex> MutexOf(Heap& shared) const {
    if (static_cast<SharedPool&>(shared).sharing == Sharing::kGlobalHandle) return nullptr;
    return gpu_.As<IDXGIKeyedMutex>(*HandleOf(&shared));
  }

  const Gpu& gpu_;
  std::function<Device&()> peer_;
};

}  // namespace

void AddSharingPart(Parts& parts, const Gpu& gpu, std::function<Device&()> peer) {
  parts.Add<SharingPart, SharedPools>(gpu, std::move(peer));
}

}  // namespace tilecheck::d3d11
