#include <gtest/gtest.h>

#include "backends/backend.h"
#include "backends/parts/layout.h"
#include "backends/parts/memory.h"
#include "backends/parts/transfer.h"
#include "suite/harness/queried_resource.h"

namespace tilecheck {
namespace {

Tiling TilingOn(const std::string& device_name, const ResourceDesc& desc) {
  const std::unique_ptr<Device> device = EmulatorBackend().open({device_name});
  return device->Get<LayoutPart>().QueryTiling(*device->CreateResource(desc));
}

TEST(Emulator, VendorsPackDifferently) {
  const ResourceDesc desc = Texture2d(FormatNamed("r8g8b8a8_unorm"), 640, 384, 10);
  const auto tail = [&](const std::string& device) {
    const Plane plane = TilingOn(device, desc).planes[0];
    return std::pair<uint32_t, uint64_t>(plane.packed_mips, plane.packed_tiles);
  };
  EXPECT_EQ(tail("unpacked"), std::pair(0U, uint64_t{0}));
  EXPECT_EQ(tail("reference"), std::pair(6U, uint64_t{1}));
  EXPECT_EQ(tail("greedy"), std::pair(8U, uint64_t{2}));
  EXPECT_EQ(tail("greedy-tier1"), std::pair(9U, uint64_t{5}));
  EXPECT_EQ(tail("padded"), std::pair(8U, uint64_t{9}));
}

TEST(Emulator, HasTheLayoutsOfRealDrivers) {
  const Format& format = FormatNamed("r8g8b8a8_unorm");
  const ResourceDesc desc = Texture2d(format, 643, 389, 10);
  const Tiling far = TilingOn("far-tails", desc);
  EXPECT_EQ(far.total_tiles, 32);
  EXPECT_GT(far.planes[0].tail.value().offset, far.total_bytes.value());
  EXPECT_EQ(TilingOn("partial-edges", desc).total_tiles, 22);
  const Plane one_block = TilingOn("one-block-tail", desc).planes[0];
  EXPECT_EQ(one_block.standard_mips, 3);
  EXPECT_EQ(one_block.packed_tiles, 1);
  EXPECT_EQ(TilingOn("thin-3d", Texture3d(format, {128, 128, 32})).planes[0].shape, (Vec3{64, 64, 4}));
  EXPECT_EQ(TilingOn("small-blocks", desc).tile_bytes, 4096);
  EXPECT_EQ(TilingOn("aligned-mips", desc).planes[0].standard_mips, 0);
}

TEST(Emulator, LaysOutAnArraySliceBySlice) {
  const Tiling tiling = TilingOn("greedy", Texture2d(FormatNamed("r16g16b16a16_float"), 256, 256, 9, 6));
  EXPECT_EQ(tiling.total_tiles, 66);
  EXPECT_EQ(tiling.packed_start, 10);
  EXPECT_EQ(tiling.subresources->at(10), (SubresourceTiling{{1, 2, 1}, 19}));
  EXPECT_EQ(tiling.subresources->at(11), (SubresourceTiling{{}, 0xffffffff}));
}

class EmulatedTile : public testing::Test {
 protected:
  std::unique_ptr<Device> device = EmulatorBackend().open({"reference-tier1"});
  std::unique_ptr<Heap> heap = device->Get<MemoryPart>().CreateHeap({}, 65536);
  std::unique_ptr<Resource> texture = device->CreateResource(Texture2d(FormatNamed("r8_uint"), 256, 256));
  std::vector<Box> texel{{0, 0, {0, 1, 0}, {1, 1, 1}}};
  std::vector<std::byte> data{std::byte{7}};
};

TEST_F(EmulatedTile, IsSwizzled) {
  const std::unique_ptr<Resource> buffer = device->CreateResource(BufferDesc(65536));
  for (Resource* each : {texture.get(), buffer.get()}) {
    device->Get<MemoryPart>().Map(*each, std::vector<Mapping>{{{}, heap.get(), 0}});
  }
  device->Get<TransferPart>().Write(*texture, Route::kCopy, texel, data);
  std::vector<std::byte> bytes(65536);
  device->Get<TransferPart>().Read(*buffer, Route::kCopy, std::vector<Box>{{.size = {65536, 1, 1}}}, bytes);
  EXPECT_EQ(std::find(bytes.begin(), bytes.end(), data[0]) - bytes.begin(), 2);
}

TEST_F(EmulatedTile, RefusesUndefinedBehaviour) {
  EXPECT_THROW(device->Get<TransferPart>().Write(*texture, Route::kCopy, texel, data), DeviceLost);
  EXPECT_THROW(device->Get<MemoryPart>().Map(*texture, std::vector<Mapping>{{{}, heap.get(), 1}}),
               InvalidUse);
  EXPECT_THROW(
      device->Get<MemoryPart>().Map(*texture, std::vector<Mapping>{{{{.at = {1, 0, 0}}}, heap.get(), 0}}),
      InvalidUse);
}

}  // namespace
}  // namespace tilecheck
