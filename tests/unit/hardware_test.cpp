// The query cases on the numbers that hardware drivers give: Mesa 26.2.6, under drm-shim.
#include <gtest/gtest.h>

#include "backends/parts/layout.h"
#include "suite/cases/catalog.h"
#include "suite/harness/context.h"

namespace tilecheck {
namespace {

constexpr uint64_t kBlock = 65536;
constexpr uint64_t kFarOffset = 0x6d74000000000000;

// As VkSparseImageMemoryRequirements and VkMemoryRequirements have it.
struct Record {
  Vec3 shape;
  uint32_t first_tail_mip = 0;
  TailRange tail{};
  uint64_t size = 0;
  bool single_tail = false;
  uint64_t block = kBlock;
  bool promises_3d_shapes = true;
};

// Gives one answer, whatever the resource.
class RecordedDevice final : public Device, public LayoutPart {
 public:
  explicit RecordedDevice(const Record& record) : record_(record) {
    Capabilities& caps = info_.capabilities;
    caps.buffers = caps.textures_2d = caps.textures_3d = caps.standard_2d_shapes = true;
    caps.standard_3d_shapes = record.promises_3d_shapes;
  }

  [[nodiscard]] const DeviceInfo& info() const override { return info_; }
  Part* FindPart(std::type_index kind) override { return kind == typeid(LayoutPart) ? this : nullptr; }
  Support QuerySupport(const ResourceDesc& /*desc*/) override { return {true, true, {}}; }
  std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) override {
    return std::make_unique<Described>(desc);
  }
  Tiling QueryTiling(Resource& resource) override {
    const ResourceDesc& desc = resource.desc();
    const Plane plane{AllAspects(*desc.format),
                      record_.shape,
                      record_.first_tail_mip,
                      desc.mips - record_.first_tail_mip,
                      DivideUp(record_.tail.bytes, record_.block),
                      PlaneFlags{.single_tail = record_.single_tail},
                      record_.tail};
    return {record_.block, record_.size / record_.block, record_.size, {plane}};
  }

  std::vector<Answer> QueryTilingOtherWays(Resource& /*resource*/) override { NotRecorded(); }

 private:
  struct Described final : Resource {
    explicit Described(const ResourceDesc& desc) : Resource(desc) {}
  };
  [[noreturn]] static void NotRecorded() { throw InvalidUse("the record has no answer to this"); }

  Record record_;
  DeviceInfo info_;
};

std::string_view StatusOf(const std::string& id, const Record& record) {
  static const Expectations kExpectations = LoadExpectations();
  RecordedDevice device(record);
  const Oracle oracle(kExpectations, device.info().capabilities, Profile::kVulkan);
  const std::vector<Case> cases = SelectCases(kExpectations, {Depth::kDefault, {id}});
  return NameOf(Context(device, oracle, cases.at(0), 1).Run().status);
}

TEST(Polaris, MayHaveA3dShapeOfItsOwnButMustFlagIt) {
  Record record{{64, 64, 4}, 1, {}, 8 * kBlock, true, kBlock, false};
  EXPECT_EQ(StatusOf("shape.3d.r32_uint", record), "skip");
  EXPECT_EQ(StatusOf("shape.bytes.r32_uint.3d", record), "pass");
  EXPECT_EQ(StatusOf("shape.flag.r32_uint.3d", record), "fail");
  record.promises_3d_shapes = true;
  EXPECT_EQ(StatusOf("shape.3d.r32_uint", record), "fail");
}

TEST(Polaris, FlatImagesHaveBlocksTooSmallForTheirShape) {
  EXPECT_EQ(StatusOf("shape.bytes.r16_uint.3072x1.chain", {{256, 128, 1}, 12, {}, 20480, true, 4096}),
            "fail");
  EXPECT_EQ(StatusOf("mip.vk_tail.r16_uint.40x2.chain", {{256, 128, 1}, 1, {3840, 256}, 4096, true, 4096}),
            "fail");
}

TEST(Navi, MayKeepPartlyUsedMipsOutOfTheTail) {
  EXPECT_EQ(StatusOf("mip.vk_default.r32_uint.643x389.chain", {{128, 128, 1}, 4, {kBlock}, 2228224}), "pass");
  EXPECT_EQ(StatusOf("mip.vk_default.r32_uint.1x1", {{128, 128, 1}, 1, {}, kBlock}), "warn");
}

TEST(Navi, TailOfOneBlockIsTooSmallForADeepVolume) {
  EXPECT_EQ(StatusOf("mip.tiles_min.r8_uint.64x32x384.chain", {{64, 32, 32}, 1, {kBlock}, 1572864}), "fail");
}

TEST(Nvk, TailOffsetIsOpaque) {
  Record record{{128, 128, 1}, 2, {2 * kBlock, kFarOffset}, 2097152, true};
  EXPECT_EQ(StatusOf("mip.vk_tail.r32_uint.643x389.chain", record), "pass");
  record.tail.offset = record.size - kBlock;
  EXPECT_EQ(StatusOf("mip.vk_tail.r32_uint.643x389.chain", record), "warn");
}

TEST(Nvk, MayPadANarrowMipToABlock) {
  EXPECT_EQ(StatusOf("mip.vk_default.r8_uint.128x128x128.chain",
                     {{64, 32, 32}, 3, {kBlock, kFarOffset}, 2490368, true}),
            "pass");
}

TEST(Nvk, TailWithoutMipsIsAWarning) {
  Record record{{128, 64, 1}, 1, {4 * kBlock, kFarOffset}, 786432, true};
  EXPECT_EQ(StatusOf("count.idle_tail.d32_float_s8x24_uint", record), "warn");
  record.tail.bytes = 0;
  EXPECT_EQ(StatusOf("count.idle_tail.d32_float_s8x24_uint", record), "pass");
}

TEST(Nvk, BufferBlocksMayDivideATile) {
  EXPECT_EQ(StatusOf("shape.buffer.1", {{4096, 1, 1}, 1, {}, 4096, false, 4096}), "pass");
  EXPECT_EQ(StatusOf("shape.buffer.1", {{2 * kBlock, 1, 1}, 1, {}, 2 * kBlock, false, 2 * kBlock}), "warn");
}

TEST(Turnip, MayBackEdgeBlocksInPartButMustAlignItsTail) {
  Record record{{128, 128, 1}, 2, {2 * kBlock, 0x161000}, 25 * kBlock};
  EXPECT_EQ(StatusOf("count.total.r32_uint.643x389.chain", record), "pass");
  EXPECT_EQ(StatusOf("mip.vk_tail.r32_uint.643x389.chain", record), "fail");
  record.size = 20 * kBlock;  // The texels alone are 1,332,156 bytes.
  EXPECT_EQ(StatusOf("count.total.r32_uint.643x389.chain", record), "fail");
}

TEST(Honeykrisp, MayBackItsTailInPart) {
  const Record record{{128, 128, 1}, 3, {3 * kBlock, kFarOffset}, 66 * kBlock, true};
  EXPECT_EQ(StatusOf("count.total.r32_uint.256x256.chain.cube12", record), "pass");
  EXPECT_EQ(StatusOf("mip.vk_default.r32_uint.256x256.chain.cube12", record), "warn");
}

}  // namespace
}  // namespace tilecheck
