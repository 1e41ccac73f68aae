#include <set>

#include "backends/direct3d.h"
#include "backends/emulator/emulator.h"
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

template <typename Hook, typename... Args>
void Apply(const Hook& hook, Args&&... args) {
  if (hook) hook(std::forward<Args>(args)...);
}

bool IsOrdinary(const Resource& resource) { return resource.desc().sparsity == Sparsity::kNone; }

class FaultyDevice final : public Device {
 public:
  explicit FaultyDevice(Fault fault)
      : fault_(std::move(fault)), real_(emulator::Open(fault_.vendor)), info_(real_->info()) {
    info_.name = fault_.name;
    Apply(fault_.open, info_);
  }

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }
  std::vector<std::string> TakeValidationErrors() override {
    return fault_.validation ? fault_.validation() : std::vector<std::string>{};
  }

  Support QuerySupport(const ResourceDesc& desc) override {
    Support support = real_->QuerySupport(desc);
    Apply(fault_.support, desc, support);
    return support;
  }

  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    if (desc.sparsity == Sparsity::kNone) return real_->CreateResource(desc);
    ResourceDesc changed = desc;
    Apply(fault_.create, changed);
    std::unique_ptr<Resource> resource = real_->CreateResource(changed);
    Apply(fault_.created, *real_, *resource);
    return resource;
  }

  Tiling QueryTiling(Resource& resource) override {
    Tiling tiling = real_->QueryTiling(resource);
    Apply(fault_.tiling, resource.desc(), tiling);
    return tiling;
  }
  std::vector<Answer> QueryTilingOtherWays(Resource& resource) override {
    return {{"a second query", QueryTiling(resource)}};
  }

  PartialTiling QueryPartialTiling(Resource& resource, uint32_t first, uint32_t count) override {
    PartialTiling partial = real_->QueryPartialTiling(resource, first, count);
    Apply(fault_.partial, first, count, partial);
    return partial;
  }

  std::unique_ptr<Heap> CreateHeap(std::span<Resource* const> users, uint64_t bytes) override {
    return real_->CreateHeap(users, bytes);
  }
  void Map(Resource& resource, std::span<const Mapping> mappings) override {
    MapAsRanges(*this, resource, mappings);
  }
  void Reclaim(Resource& resource) override { reclaimed_.insert(&resource); }

  void MapRanges(Resource& resource, std::span<const TileRegion> regions, Heap* heap,
                 std::span<const TileRange> ranges) override {
    MapCall call{*real_, resource, {regions.begin(), regions.end()}, heap, {ranges.begin(), ranges.end()}};
    Apply(fault_.map, call);
    if (!call.dropped) real_->MapRanges(resource, call.regions, call.heap, call.ranges);
  }

  void CopyMappings(Resource& to, const TileCoord& to_start, Resource& from,
                    const TileRegion& region) override {
    fault_.copy_mappings ? fault_.copy_mappings(*real_, to, to_start, from, region)
                         : real_->CopyMappings(to, to_start, from, region);
  }

  void Write(Resource& resource, Route route, std::span<const Box> boxes,
             std::span<const std::byte> data) override {
    std::vector<std::byte> changed(data.begin(), data.end());
    const Transfer call = Begin(resource, route, true, boxes, changed);
    if (!call.dropped) real_->Write(resource, route, call.boxes, changed);
  }

  void Clear(Resource& resource, Route route, std::span<const Box> boxes, const Texel& value) override {
    Texel changed = value;
    const Transfer call = Begin(resource, route, true, boxes, changed);
    if (!call.dropped) real_->Clear(resource, route, call.boxes, changed);
  }

  void Read(Resource& resource, Route route, std::span<const Box> boxes, std::span<std::byte> data) override {
    Transfer call = Begin(resource, route, false, boxes, data);
    if (!call.dropped) real_->Read(resource, route, call.boxes, data);
    if (!IsOrdinary(resource)) Apply(fault_.after_read, call);
  }

  std::vector<float> Filter(Resource& resource, std::span<const Probe> probes) override {
    std::vector<float> values = real_->Filter(resource, probes);
    for (float& value : values) Apply(fault_.filtered, value);
    return values;
  }

  std::vector<bool> Residency(Resource& resource, Route route, std::span<const Probe> probes) override {
    std::vector<bool> resident = real_->Residency(resource, route, probes);
    if (fault_.residency) {
      std::transform(resident.begin(), resident.end(), resident.begin(), fault_.residency);
    }
    return resident;
  }

  void WriteTiles(Resource& resource, const TileRegion& region, std::span<const std::byte> linear,
                  size_t offset) override {
    std::vector<std::byte> changed(linear.begin(), linear.end());
    TileCopy call{resource, region, offset, changed};
    Apply(fault_.tile_copy, call);
    real_->WriteTiles(resource, call.region, changed, call.offset);
  }

  void ReadTiles(Resource& resource, const TileRegion& region, std::span<std::byte> linear,
                 size_t offset) override {
    TileCopy call{resource, region, offset, {}};
    Apply(fault_.tile_copy, call);
    real_->ReadTiles(resource, call.region, linear, call.offset);
  }

 private:
  Transfer Begin(Resource& resource, Route route, bool writes, std::span<const Box> boxes,
                 std::span<std::byte> data) {
    Transfer call{*real_,
                  resource,
                  route,
                  writes,
                  {boxes.begin(), boxes.end()},
                  data,
                  reclaimed_.erase(&resource) != 0};
    Apply(IsOrdinary(resource) ? fault_.ordinary_transfer : fault_.before_transfer, call);
    return call;
  }

  Fault fault_;
  std::unique_ptr<Device> real_;
  DeviceInfo info_;
  std::set<const Resource*> reclaimed_;
};

}  // namespace

std::unique_ptr<Device> Open(Fault fault) { return std::make_unique<FaultyDevice>(std::move(fault)); }

}  // namespace tilecheck::faulty
