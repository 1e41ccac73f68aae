#include "backends/parts/memory.h"
#include "tests/bench/parts.h"

namespace tilecheck::bench {
namespace {

class Heaps final : public MemoryPart {
 public:
  explicit Heaps(Tape tape) : tape_(tape) {}

  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users, uint64_t bytes) override {
    std::unique_ptr<Heap> heap = tape_.real.Get<MemoryPart>().CreateHeap(users, bytes);
    tape_.calls.emplace_back([user = users.front(), bytes, key = heap.get()](Stage& stage) {
      stage.heaps[key] =
          stage.device.Get<MemoryPart>().CreateHeap(std::array{stage.resources.at(user).get()}, bytes);
    });
    return heap;
  }

  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    tape_.real.Get<MemoryPart>().Map(resource, mappings);
    tape_.Note(resource, [kept = Kept(mappings)](Stage& stage, Resource& own) mutable {
      for (Mapping& mapping : kept) mapping.heap = stage.heaps[mapping.heap].get();
      stage.device.Get<MemoryPart>().Map(own, kept);
    });
  }

  void MapBatches(std::span<const MappingBatch> batches) override {
    tape_.real.Get<MemoryPart>().MapBatches(batches);
    tape_.calls.emplace_back([kept = Kept(batches)](Stage& stage) mutable {
      for (MappingBatch& batch : kept) {
        for (ResourceMappings& each : batch) {
          each.resource = stage.resources.at(each.resource).get();
          for (Mapping& mapping : each.mappings) mapping.heap = stage.heaps[mapping.heap].get();
        }
      }
      stage.device.Get<MemoryPart>().MapBatches(kept);
    });
  }

  void Reclaim(Resource& resource) override {
    tape_.real.Get<MemoryPart>().Reclaim(resource);
    tape_.Note(resource, [](Stage& stage, Resource& own) { stage.device.Get<MemoryPart>().Reclaim(own); });
  }

 private:
  Tape tape_;
};

}  // namespace

void AddMemoryPart(Parts& parts, Tape tape) { parts.Add<MemoryPart, Heaps>(tape); }

}  // namespace tilecheck::bench
