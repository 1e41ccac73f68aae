#pragma once

#include "backends/device.h"

namespace tilecheck {

// Heaps, and mappings onto them.
class MemoryPart : public Part {
 public:
  static constexpr std::string_view kMissing = "the backend cannot map tiles";

  [[nodiscard]] virtual std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users,
                                                         uint64_t bytes) = 0;

  // In as few calls as the API allows. Regions must not overlap.
  virtual void Map(Resource& resource, std::span<const Mapping> mappings) = 0;
  // In order, and as one call where the API has one for several resources and batches.
  virtual void MapBatches(std::span<const MappingBatch> batches) {
    for (const MappingBatch& batch : batches) {
      for (const ResourceMappings& each : batch) Map(*each.resource, each.mappings);
    }
  }
  // Declares the contents undefined, before a resource takes over memory that another has written.
  virtual void Reclaim(Resource& resource) = 0;
};

}  // namespace tilecheck
