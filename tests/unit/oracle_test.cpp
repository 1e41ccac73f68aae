#include "expectations/oracle.h"

#include <gtest/gtest.h>

#include "backends/backend.h"
#include "backends/direct3d.h"
#include "backends/parts/layout.h"
#include "suite/harness/queried_resource.h"
#include "tests/unit/built_in.h"
#include "tests/unit/property.h"

namespace tilecheck {
namespace {

Oracle AtTier(uint32_t tier) { return {BuiltIn(), Direct3dCapabilities(tier), Profile::kDirect3d}; }

std::string ShapeOf(std::string_view format, Dimension dimension, uint32_t samples = 1) {
  return SizeText(
      AtTier(4)
          .StandardShape({.dimension = dimension, .format = &FormatNamed(format), .samples = samples})
          .value());
}

TEST(Oracle, HasTheStandardShapes) {
  const std::map<std::string, std::array<std::string, 6>> table{
      {"r8_unorm", {"256x256", "128x256", "128x128", "64x128", "64x64", "64x32x32"}},
      {"r16_float", {"256x128", "128x128", "128x64", "64x64", "64x32", "32x32x32"}},
      {"r8g8b8a8_unorm", {"128x128", "64x128", "64x64", "32x64", "32x32", "32x32x16"}},
      {"r32g32_float", {"128x64", "64x64", "64x32", "32x32", "32x16", "32x16x16"}},
      {"r32g32b32a32_float", {"64x64", "32x64", "32x32", "16x32", "16x16", "16x16x16"}},
  };
  for (const auto& [format, shapes] : table) {
    for (uint32_t i = 0; i < 5; ++i) EXPECT_EQ(ShapeOf(format, Dimension::k2D, 1U << i), shapes[i]) << format;
    EXPECT_EQ(ShapeOf(format, Dimension::k3D), shapes[5]) << format;
  }
}

TEST(Oracle, CountsCompressedShapesInTexels) {
  for (const char* format : {"bc1_unorm", "bc4_snorm"}) {
    EXPECT_EQ(ShapeOf(format, Dimension::k2D), "512x256");
    EXPECT_EQ(ShapeOf(format, Dimension::k3D), "128x64x16");
  }
  for (const char* format : {"bc2_unorm", "bc3_unorm", "bc5_unorm", "bc6h_uf16", "bc7_unorm"}) {
    EXPECT_EQ(ShapeOf(format, Dimension::k2D), "256x256");
    EXPECT_EQ(ShapeOf(format, Dimension::k3D), "64x64x16");
  }
  EXPECT_EQ(ShapeOf("etc2_r8g8b8_unorm", Dimension::k2D), "512x256");
  EXPECT_EQ(ShapeOf("astc_6x5_unorm", Dimension::k2D), "384x320");
  EXPECT_FALSE(AtTier(4).StandardShape(Texture2d(FormatNamed("r32g32b32_float"), 1, 1)));
}

TEST(Oracle, FormulasGiveTheWorkedExamples) {
  const Oracle oracle = AtTier(4);
  ASSERT_EQ(BuiltIn().examples.size(), 6);
  for (const MipExample& example : BuiltIn().examples) {
    SCOPED_TRACE(example.name);
    const ResourceDesc& desc = example.desc;
    const Vec3 shape = oracle.StandardShape(desc).value();
    EXPECT_EQ(LeadingMips(desc, shape, MipBound::kAligned), example.aligned);
    EXPECT_EQ(LeadingMips(desc, shape, MipBound::kFull), example.full);
    for (uint32_t mip = 0; mip < example.full; ++mip) {
      EXPECT_EQ(Volume(TilesOfMip(desc, shape, mip)), example.tiles[mip]);
    }
    for (size_t i = 0; i < kCriteria; ++i) {
      EXPECT_EQ(oracle.LegalPackedMips(desc, shape, static_cast<Criterion>(i)), example.packed_mips[i]);
    }
    EXPECT_EQ(oracle.LeastPackedTiles(desc, {.standard_mips = example.full}, 65536),
              example.least_packed_tiles);
  }
}

TEST(Oracle, BoundsAnUnevenChain) {
  const ResourceDesc desc = Texture2d(FormatNamed("r8g8b8a8_unorm"), 640, 384, 10);
  const Vec3 shape{128, 128, 1};
  const Oracle oracle = AtTier(2);
  EXPECT_EQ(oracle.LegalPackedMips(desc, shape, Criterion::kStandardWhenAligned), (MipRange{0, 9}));
  EXPECT_EQ(oracle.LegalPackedMips(desc, shape, Criterion::kStandardWhenFull), (MipRange{0, 8}));
  EXPECT_EQ(oracle.UsualPackedMips(desc, shape, Criterion::kVkDefault), (MipRange{0, 8}));
  EXPECT_EQ(oracle.LegalPackedMips(desc, shape, Criterion::kVkAligned), (MipRange{9, 9}));
  EXPECT_EQ(oracle.LeastPackedTiles(desc, {.standard_mips = 2}, 65536), 2);
  EXPECT_EQ(oracle.LeastPackedTiles(desc, {.standard_mips = 1}, 65536), 5);
}

TEST(Oracle, ProtectsOnlyALeadingRunAtTier1) {
  // Mip 1 is 128x128, a whole tile, but mip 0 is not.
  EXPECT_EQ(
      LeadingMips(Texture2d(FormatNamed("r8g8b8a8_unorm"), 257, 257, 9), {128, 128, 1}, MipBound::kAligned),
      0);
}

TEST(Oracle, MultipliesASingleTailByTheSlices) {
  const ResourceDesc desc = Texture2d(FormatNamed("r16g16b16a16_float"), 256, 256, 9, 6);
  EXPECT_EQ(
      AtTier(4).LeastPackedTiles(desc, {.standard_mips = 2, .flags = PlaneFlags{.single_tail = true}}, 65536),
      4);
  EXPECT_NE(AtTier(3).Forbidden(desc), "");
  EXPECT_EQ(AtTier(4).Forbidden(desc), "");
}

TEST(Oracle, GivesADeviceWithoutATierTheHighestThatItMeets) {
  Capabilities capabilities = Direct3dCapabilities(3);
  capabilities.tier.reset();
  const auto tier = [&] { return Oracle(BuiltIn(), capabilities, Profile::kDirect3d).tier(); };
  EXPECT_EQ(tier(), 4);
  capabilities.textures_3d = false;
  EXPECT_EQ(tier(), 2);
  capabilities.aligned_mips = true;
  EXPECT_EQ(tier(), 1);
  capabilities.aliasing = false;
  EXPECT_EQ(Oracle(BuiltIn(), capabilities, Profile::kDirect3d).Untestable(),
            "Direct3D's tier 1 needs aliasing, which the device lacks");
  EXPECT_EQ(Oracle(BuiltIn(), capabilities, Profile::kVulkan).Untestable(), "");
}

TEST(Oracle, TablesAgreeWithTheFormatList) {
  for (const FormatFacts& facts : BuiltIn().formats) {
    const Format& format = *facts.format;
    EXPECT_EQ(facts.bits, 8 * format.element_bytes) << format.name;
    EXPECT_EQ(facts.block, (std::array{format.element_width, format.element_height})) << format.name;
    EXPECT_EQ(facts.tiling.direct3d == Tileable::kAbsent, format.dxgi_name == "UNKNOWN") << format.name;
    EXPECT_EQ(facts.tiling.vulkan == Tileable::kAbsent, format.vulkan_name == "UNDEFINED") << format.name;
  }
}

ResourceDesc AnyTexture() {
  const Format& format = *BuiltIn().classes[*Below(BuiltIn().classes.size())].format;
  const Vec3 size{(1 + *Below(512)) * format.element_width, (1 + *Below(512)) * format.element_height,
                  1 + *Below(100)};
  ResourceDesc desc =
      *Below(2) == 0 ? Texture2d(format, size[0] * (1 + *Below(8)), size[1]) : Texture3d(format, size);
  desc.mips = 1 + *Below(desc.FullMipCount());
  return desc;
}

TEST(Oracle, CriteriaNest) {
  ExpectProperty([] {
    const ResourceDesc desc = AnyTexture();
    const Oracle oracle = AtTier(4);
    const Vec3 shape = oracle.StandardShape(desc).value();
    RC_ASSERT(oracle.Bytes(desc, shape, {}) == 65536U);
    const MipRange tier1 = oracle.LegalPackedMips(desc, shape, Criterion::kStandardWhenAligned);
    const MipRange tier2 = oracle.LegalPackedMips(desc, shape, Criterion::kStandardWhenFull);
    const MipRange aligned = oracle.LegalPackedMips(desc, shape, Criterion::kVkAligned);
    RC_ASSERT(tier2.max <= tier1.max && tier1.max <= desc.mips && aligned.min <= aligned.max &&
              aligned.max == tier1.max);
    // Tiles of their own are always enough for the mips.
    RC_ASSERT(oracle.LeastPackedTiles(desc, {}, 65536) <= TilesBefore(desc, shape, desc.mips));
  });
}

TEST(Oracle, AgreesWithEveryEmulatedVendor) {
  ExpectProperty([] {
    const ResourceDesc desc = AnyTexture();
    const std::unique_ptr<Device> device = EmulatorBackend().open({std::to_string(*Below(20))});
    const Oracle oracle(BuiltIn(), device->info().capabilities, Profile::kDirect3d);
    RC_PRE(oracle.Forbidden(desc).empty());
    const Tiling tiling = device->Get<LayoutPart>().QueryTiling(*device->CreateResource(desc));
    const Plane& plane = tiling.planes[0];
    const Vec3 shape = oracle.StandardShape(desc).value();
    RC_ASSERT(plane.shape == shape || HidesShape(plane));
    RC_ASSERT(oracle.LegalPackedMips(desc, shape, oracle.CriterionFor(plane)).Holds(plane.packed_mips));
    RC_ASSERT(plane.packed_tiles >= oracle.LeastPackedTiles(desc, plane, 65536));
    RC_ASSERT(tiling.total_tiles == TilesBefore(desc, shape, plane.standard_mips) + plane.packed_tiles);
  });
}

}  // namespace
}  // namespace tilecheck
