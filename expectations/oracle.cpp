#include "expectations/oracle.h"

#include <fmt/format.h>

#include <algorithm>

namespace tilecheck {
namespace {

bool Meets(const Capabilities& capabilities, Demand demand) {
  switch (demand) {
    case Demand::kBuffers:
      return capabilities.buffers;
    case Demand::kTextures2d:
      return capabilities.textures_2d;
    case Demand::kStandard2dShapes:
      return capabilities.standard_2d_shapes;
    case Demand::kAliasing:
      return capabilities.aliasing;
    case Demand::kStrictUnmapped:
      return capabilities.unmapped == UnmappedAccess::kStrict;
    case Demand::kResidencyStatus:
      return capabilities.residency_status;
    case Demand::kUnalignedMips:
      return !capabilities.aligned_mips;
    case Demand::kTextures3d:
      return capabilities.textures_3d;
    case Demand::kStandard3dShapes:
      return capabilities.standard_3d_shapes;
  }
  return false;
}

std::optional<Demand> FirstUnmet(const Capabilities& capabilities, const Tier& tier) {
  for (const Demand demand : tier.adds) {
    if (!Meets(capabilities, demand)) return demand;
  }
  return std::nullopt;
}

}  // namespace

Oracle::Oracle(const Expectations& expectations, const Capabilities& capabilities, Profile profile)
    : expectations_(expectations), capabilities_(capabilities), profile_(profile) {
  const auto tiers = static_cast<uint32_t>(expectations.tiers.size());
  while (tier_ < tiers && !FirstUnmet(capabilities, expectations.tiers[tier_])) ++tier_;
  if (capabilities.tier) tier_ = std::min(*capabilities.tier, tiers);
}

std::string Oracle::Untestable() const {
  if (profile_ != Profile::kDirect3d || tier_ > 0) return "";
  const std::optional<Demand> demand = FirstUnmet(capabilities_, expectations_.tiers.front());
  return fmt::format("Direct3D's tier 1 needs {}, which the device lacks",
                     demand ? NameOf(*demand) : "a tier");
}

bool Oracle::IsPackableArray(const ResourceDesc& desc) const {
  const std::optional<Vec3> shape = StandardShape(desc);
  return desc.slices > 1 && shape && tier_ > 0 &&
         LegalPackedMips(desc, *shape, expectations_.tiers[tier_ - 1].criterion).max > 0;
}

std::string Oracle::Forbidden(const ResourceDesc& desc) const {
  if (desc.IsBuffer() && !capabilities_.buffers) return "the device has no tiled buffers";
  if (desc.dimension == Dimension::k2D && desc.samples == 1 && !capabilities_.textures_2d) {
    return "the device has no tiled 2D textures";
  }
  if (desc.dimension == Dimension::k3D && !capabilities_.textures_3d) {
    return "the device has no tiled 3D textures";
  }
  if (desc.aliased && !capabilities_.aliasing) return "the device has no aliasing";
  if (desc.layout == Layout::kStandardSwizzle && !capabilities_.standard_swizzle) {
    return "the device has no standard swizzle";
  }
  if (capabilities_.tier && IsPackableArray(desc) &&
      (!expectations_.tiers[tier_ - 1].packed_arrays || desc.layout == Layout::kStandardSwizzle)) {
    return "the tier has no arrays with packed mips";
  }
  return "";
}

std::optional<Vec3> Oracle::StandardShape(const ResourceDesc& desc) const {
  if (desc.IsBuffer()) return expectations_.buffer_shape;
  const FormatFacts& facts = expectations_.Of(*desc.format);
  if (!facts.size_class) return std::nullopt;
  const SizeClass& row = expectations_.classes[*facts.size_class];
  Vec3 shape = desc.dimension == Dimension::k3D ? row.shape_3d : row.shape_2d;
  for (size_t axis = 0; axis < 2; ++axis) {
    shape[axis] = shape[axis] * facts.block[axis] / row.block[axis];
    for (const SampleCount& count : expectations_.sample_counts) {
      if (count.samples == desc.samples) shape[axis] /= count.divisor[axis];
    }
    shape[axis] = std::max(shape[axis], 1U);
  }
  return shape;
}

bool Oracle::PromisesStandardShape(const ResourceDesc& desc) const {
  if (desc.dimension == Dimension::k3D) return capabilities_.standard_3d_shapes;
  if (desc.samples == 1) return capabilities_.standard_2d_shapes;
  const auto demanded = [&](const SampleCount& count) {
    return count.samples == desc.samples && expectations_.Of(*desc.format).bits <= count.direct3d_up_to_bits;
  };
  return capabilities_.standard_msaa_shapes ||
         (profile_ == Profile::kDirect3d &&
          std::any_of(expectations_.sample_counts.begin(), expectations_.sample_counts.end(), demanded));
}

uint64_t Oracle::Bytes(const ResourceDesc& desc, const Vec3& texels, std::optional<uint32_t> aspects) const {
  const FormatFacts& facts = expectations_.Of(*desc.format);
  uint64_t bytes = facts.bits / 8;
  if (desc.format->kind == FormatKind::kDepthStencil) {
    // Only the bits that hold data: how the aspects are padded is the vendor's choice.
    const uint64_t depth = facts.bits == 64 ? 4 : bytes - 1;
    bytes = aspects == kStencilBit ? 1 : depth + (aspects == kDepthBit ? 0 : 1);
  }
  if (desc.format->Planes() > 1 && aspects.value_or(0) >= kFirstPlaneBit) {
    bytes = 0;
    for (const Aspect aspect : desc.format->Aspects()) {
      if ((*aspects & AspectBit(*desc.format, aspect)) != 0) bytes += desc.format->CopyBytes(aspect);
    }
  }
  return DivideUp(texels[0], facts.block[0]) * DivideUp(texels[1], facts.block[1]) * texels[2] * bytes *
         desc.samples;
}

Criterion Oracle::CriterionFor(const Plane& plane) const {
  if (profile_ == Profile::kDirect3d) return expectations_.tiers.at(std::max(tier_, 1U) - 1).criterion;
  if (!capabilities_.aligned_mips) return Criterion::kVkDefault;
  return plane.flags && plane.flags->aligned_mips ? Criterion::kVkAligned : Criterion::kVkUnflagged;
}

// No source says whether a compressed mip is measured in texels or whole blocks, so either reading passes.
MipRange Oracle::PackedBetween(const ResourceDesc& desc, const Vec3& shape, MipBound least,
                               MipBound most) const {
  return {desc.mips - LeadingMips(desc, shape, most, expectations_.Of(*desc.format).block),
          desc.mips - LeadingMips(desc, shape, least)};
}

MipRange Oracle::LegalPackedMips(const ResourceDesc& desc, const Vec3& shape, Criterion criterion) const {
  const MipCriterion& bounds = expectations_.criteria.at(static_cast<size_t>(criterion));
  return PackedBetween(desc, shape, bounds.standard_at_least, bounds.standard_at_most);
}

MipRange Oracle::UsualPackedMips(const ResourceDesc& desc, const Vec3& shape, Criterion criterion) const {
  const std::optional<MipBound> usual = expectations_.criteria.at(static_cast<size_t>(criterion)).usual;
  const MipRange legal = LegalPackedMips(desc, shape, criterion);
  if (!usual) return legal;
  const MipRange described = PackedBetween(desc, shape, *usual, *usual);
  // A mip that is over half a tile on some axis may fill a block once it is padded.
  const Vec3 first = desc.MipSize(desc.mips - described.min);
  for (size_t axis = 0; axis < 3; ++axis) {
    if (first[axis] > DivideUp(shape[axis], 2)) return {legal.min, described.max};
  }
  return described;
}

uint64_t Oracle::LeastPackedTiles(const ResourceDesc& desc, const Plane& plane, uint64_t tile_bytes) const {
  uint64_t bytes = 0;
  for (uint32_t mip = plane.standard_mips; mip < desc.mips; ++mip) {
    bytes += Bytes(desc, desc.MipSize(mip), plane.aspects);
  }
  return DivideUp(plane.HasSingleTail() ? bytes * desc.slices : bytes, tile_bytes);
}

uint64_t Oracle::LeastBytes(const ResourceDesc& desc, const Plane& plane, uint64_t tile_bytes) const {
  const uint64_t padding = tile_bytes - std::min(tile_bytes, Bytes(desc, plane.shape, plane.aspects));
  uint64_t bytes = 0;
  for (uint32_t mip = 0; mip < desc.mips; ++mip) {
    const Vec3 size = desc.MipSize(mip);
    const Vec3 whole{size[0] / plane.shape[0], size[1] / plane.shape[1], size[2] / plane.shape[2]};
    bytes += Bytes(desc, size, plane.aspects) + (mip < plane.standard_mips ? Volume(whole) * padding : 0);
  }
  return bytes * desc.slices;
}

uint32_t LeadingMips(const ResourceDesc& desc, const Vec3& shape, MipBound bound,
                     std::array<uint32_t, 2> block) {
  for (uint32_t mip = 0; mip < desc.mips && bound != MipBound::kAll; ++mip) {
    for (size_t axis = 0; axis < 3; ++axis) {
      const uint32_t unit = axis < 2 ? block[axis] : 1;
      const uint64_t extent = DivideUp(desc.MipSize(mip)[axis], unit) * unit;
      if (bound == MipBound::kAligned ? extent % shape[axis] != 0 : extent < shape[axis]) return mip;
    }
  }
  return desc.mips;
}

Vec3 TilesOfMip(const ResourceDesc& desc, const Vec3& shape, uint32_t mip) {
  Vec3 tiles = desc.MipSize(mip);
  for (size_t axis = 0; axis < 3; ++axis) {
    tiles[axis] = static_cast<uint32_t>(DivideUp(tiles[axis], shape[axis]));
  }
  return tiles;
}

uint64_t TilesBefore(const ResourceDesc& desc, const Vec3& shape, uint32_t mips) {
  uint64_t tiles = 0;
  for (uint32_t mip = 0; mip < std::min(mips, desc.mips); ++mip) {
    tiles += Volume(TilesOfMip(desc, shape, mip));
  }
  return tiles;
}

bool HasSummedTails(const ResourceDesc& desc, const Vec3& shape, const Tiling& tiling) {
  if (desc.slices == 1 || !tiling.packed_start || tiling.planes.empty()) return false;
  const Plane& plane = tiling.planes.front();
  const uint64_t standard = desc.slices * TilesBefore(desc, shape, plane.standard_mips);
  return plane.packed_mips > 0 && plane.packed_tiles > 0 && plane.packed_tiles % desc.slices == 0 &&
         *tiling.packed_start == standard && tiling.total_tiles == standard + plane.packed_tiles;
}

}  // namespace tilecheck
