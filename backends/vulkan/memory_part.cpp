#include "backends/parts/memory.h"
#include "backends/vulkan/parts.h"
#include "backends/vulkan/transfer.h"

namespace tilecheck::vulkan {
namespace {

class Bindings final : public MemoryPart {
 public:
  Bindings(Gpu& gpu, bool& far_tails) : gpu_(gpu), far_tails_(far_tails) {}

  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users, uint64_t bytes) override {
    return CreateMemory(gpu_, users, bytes);
  }

  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    const MappingBatch batch{{&resource, {mappings.begin(), mappings.end()}}};
    MapBatches({&batch, 1});
  }

  void MapBatches(std::span<const MappingBatch> batches) override {
    for (const MappingBatch& batch : batches) {
      for (const ResourceMappings& each : batch) {
        far_tails_ = far_tails_ || Sparse(*each.resource).HasTailPastItsSize();
      }
    }
    BindBatches(gpu_, batches);
  }

  void Reclaim(Resource& resource) override {
    if (resource.desc().IsBuffer()) return;
    VkImage image = Ready(resource).image();
    gpu_.Submit([&](VkCommandBuffer commands) { DiscardImage(commands, image, *resource.desc().format); });
  }

 private:
  Gpu& gpu_;
  bool& far_tails_;
};

}  // namespace

void AddMemoryPart(Parts& parts, Gpu& gpu, bool& far_tails) {
  parts.Add<MemoryPart, Bindings>(gpu, far_tails);
}

}  // namespace tilecheck::vulkan
