#pragma once

#include <optional>
#include <string>

#include "expectations/expectations.h"

namespace tilecheck {

// What is legal for one device in one profile. It reads the tables, and shares no arithmetic with any
// backend. A `shape` argument must have no zero in it.
class Oracle {
 public:
  Oracle(const Expectations& expectations, const Capabilities& capabilities, Profile profile);

  [[nodiscard]] const Expectations& expectations() const { return expectations_; }
  [[nodiscard]] Profile profile() const { return profile_; }
  [[nodiscard]] Level LevelOf(std::string_view rule) const {
    return expectations_.RuleNamed(rule).level.In(profile_);
  }

  // The tier that the device names, or else the highest whose demands it meets.
  [[nodiscard]] uint32_t tier() const { return tier_; }
  // Why the profile has nothing to test on this device; empty if it has.
  [[nodiscard]] std::string Untestable() const;
  // Why the device may not be asked for the resource; empty if it may. Formats are the device's to advertise.
  [[nodiscard]] std::string Forbidden(const ResourceDesc& desc) const;
  // Whether it is an array with mips that the tier may pack.
  [[nodiscard]] bool IsPackableArray(const ResourceDesc& desc) const;

  [[nodiscard]] Tileable TilingOf(const Format& format) const {
    return expectations_.Of(format).tiling.In(profile_);
  }
  // Nothing if the format has no size class.
  [[nodiscard]] std::optional<Vec3> StandardShape(const ResourceDesc& desc) const;
  [[nodiscard]] bool PromisesStandardShape(const ResourceDesc& desc) const;
  // The bytes that a box of texels takes: whole elements, all samples, the aspects in `aspects` or all.
  [[nodiscard]] uint64_t Bytes(const ResourceDesc& desc, const Vec3& texels,
                               std::optional<uint32_t> aspects) const;

  [[nodiscard]] Criterion CriterionFor(const Plane& plane) const;
  [[nodiscard]] MipRange LegalPackedMips(const ResourceDesc& desc, const Vec3& shape,
                                         Criterion criterion) const;
  // The legal counts that draw no warning. A later tail draws one only at a size where no reading allows it.
  [[nodiscard]] MipRange UsualPackedMips(const ResourceDesc& desc, const Vec3& shape,
                                         Criterion criterion) const;
  // For a tail that starts at plane.standard_mips.
  [[nodiscard]] uint64_t LeastPackedTiles(const ResourceDesc& desc, const Plane& plane,
                                          uint64_t tile_bytes) const;
  // The plane's share of a size in bytes. Only whole tiles need a whole block: a driver may back just the
  // used part of an edge tile or a tail.
  [[nodiscard]] uint64_t LeastBytes(const ResourceDesc& desc, const Plane& plane, uint64_t tile_bytes) const;

 private:
  [[nodiscard]] MipRange PackedBetween(const ResourceDesc& desc, const Vec3& shape, MipBound least,
                                       MipBound most) const;

  const Expectations& expectations_;
  Capabilities capabilities_;
  Profile profile_;
  uint32_t tier_ = 0;
};

// With a `block`, extents are first rounded up to whole blocks.
[[nodiscard]] uint32_t LeadingMips(const ResourceDesc& desc, const Vec3& shape, MipBound bound,
                                   std::array<uint32_t, 2> block = {1, 1});
[[nodiscard]] Vec3 TilesOfMip(const ResourceDesc& desc, const Vec3& shape, uint32_t mip);
// The tiles of one slice's first `mips` mips.
[[nodiscard]] uint64_t TilesBefore(const ResourceDesc& desc, const Vec3& shape, uint32_t mips);
// Erratum E7: an array whose packed tiles are summed over the slices, and follow all standard tiles.
[[nodiscard]] bool HasSummedTails(const ResourceDesc& desc, const Vec3& shape, const Tiling& tiling);

}  // namespace tilecheck
