#pragma once

#include "suite/harness/context.h"

// Creating a resource for a case, and deciding how far its reported tiling can be believed.
namespace tilecheck {

// In a description: the device's limit for a size or the slices, or the whole chain for the mips.
inline constexpr uint32_t kMost = 0;

[[nodiscard]] ResourceDesc Texture2d(const Format& format, uint32_t width, uint32_t height, uint32_t mips = 1,
                                     uint32_t slices = 1);
[[nodiscard]] ResourceDesc Texture3d(const Format& format, const Vec3& size, uint32_t mips = 1);
// The resource that `shape.2d`, `shape.3d` or `shape.msaa` asks about, for the same format and kind.
[[nodiscard]] ResourceDesc Canonical(const ResourceDesc& desc);
// "r8_uint.257x256.m9.k6", for a case id.
[[nodiscard]] std::string IdOf(const ResourceDesc& desc);
// These let a description be a parameter of `Cases`.
void ListParameters(const ResourceDesc& desc, Parameters& parameters);
[[nodiscard]] ResourceDesc NominalDesc(const ResourceDesc& desc, const Oracle& oracle);

struct QueriedResource {
  std::unique_ptr<Resource> resource;
  Tiling tiling;

  [[nodiscard]] const ResourceDesc& desc() const { return resource->desc(); }
  [[nodiscard]] const Plane& plane() const { return *tiling.PlaneOf(*desc().format, Aspect::kMain); }
};

// Puts numbers in the place of kMost.
[[nodiscard]] ResourceDesc WithinLimits(ResourceDesc desc, const Capabilities& caps);
// Skips unless the device may be asked for the resource, and has it as an ordinary one.
[[nodiscard]] Support SupportOfExisting(Context& context, const ResourceDesc& desc);
// Skips unless the device advertises the resource. Fails if it then refuses it, or describes no plane.
[[nodiscard]] QueriedResource CreateAndQuery(Context& context, ResourceDesc desc);
// Nothing if the device refuses. For resources that it need not accept, where the API makes the attempt
// valid.
[[nodiscard]] std::unique_ptr<Resource> TryToCreate(Context& context, const ResourceDesc& desc);

// An image that can be drawn to, or that has metadata, may keep part of its state outside the memory that
// moves.
[[nodiscard]] bool KeepsDataWhenMoved(const QueriedResource& queried);

// The shape that the plane must report: the standard one, or nothing where it may have its own.
[[nodiscard]] std::optional<Vec3> RequiredShape(const Context& context, const ResourceDesc& desc,
                                                const Plane& plane);
// Erratum E6: a wholly packed resource may report no shape.
[[nodiscard]] bool HidesShape(const Plane& plane);
// A shape that is safe to compute with. If it is wrong in the way that the format's shape case already
// reports, this skips, so that one defect is one failure; if it is wrong in another way, this fails.
[[nodiscard]] Vec3 TrustedShape(Context& context, const ResourceDesc& desc, const Plane& plane);
// The reported size of a tile in bytes. Fails if it is absurd.
[[nodiscard]] uint64_t TrustedTileBytes(const Tiling& tiling);

// `desc` with a size of so many of the device's tiles, and so many elements more.
[[nodiscard]] ResourceDesc SizedInTiles(Context& context, ResourceDesc desc, const Vec3& tiles,
                                        const Vec3& more = {});

}  // namespace tilecheck
