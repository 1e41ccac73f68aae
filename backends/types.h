#pragma once

#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "backends/format.h"
#include "support/enum_names.h"
#include "support/json_text.h"

// The values that describe a resource, and that a driver answers with.
namespace tilecheck {

using Vec3 = std::array<uint32_t, 3>;

[[nodiscard]] constexpr uint64_t Volume(const Vec3& size) { return uint64_t{size[0]} * size[1] * size[2]; }
[[nodiscard]] constexpr uint64_t DivideUp(uint64_t value, uint64_t by) {
  return value / by + (value % by != 0 ? 1 : 0);
}
[[nodiscard]] Json ToJson(const Vec3& vector);
[[nodiscard]] std::string SizeText(const Vec3& size);

enum class Dimension { kBuffer, k1D, k2D, k3D };
enum class Layout { kOptimal, kStandardSwizzle, kLinear };
// Every resource can be copied and, where its format allows, sampled. This is what it can do besides.
// A multi-planar texture needs kStorage for any view of one plane.
// kInput is for buffers: uniforms, vertices, indices and the arguments of indirect commands.
// The last two are for buffers that hold descriptors.
enum class Usage { kPlain, kStorage, kTarget, kInput, kDescriptorBuffer, kDescriptorHeap };
// kWhole and kNone are not tiled: sparse but always fully bound, and ordinary.
enum class Sparsity { kTiled, kWhole, kNone };

// What else an application may ask of a resource. Drivers choose another layout for some of these.
enum class Option {
  kNone,
  kMutable,        // Views in any compatible format.
  kOwnFormatList,  // The same, with a list that names only its own format.
  kFormatList,     // The same, with a list that adds another format of its size.
  kExtendedUsage,  // Shaders store through a view of another format.
  kBlockViews,     // Views in which a compressed block is a texel.
  kSliceViews,     // 2D views of a 3D texture.
  kPlainAlias,     // Aliasing as ordinary resources have it.
  kConcurrent,     // Shared by all queue families.
  kCopiesOnly,
  kSampledOnly,
  kEveryUsage,  // All that its format, or a buffer, allows.
  kInputAttachment,
  kFeedbackLoop,
  kSampleLocations,
  kShadingRate,
  kHostTransfer,
  kDisjoint,  // Each plane has memory requirements of its own, and may alias an image of one plane.
};
template <>
inline constexpr auto kNames<Option> = Names("plain", "mutable", "own_format_list", "format_list",
                                             "extended_usage", "block_views", "slice_views", "plain_alias",
                                             "concurrent", "copies_only", "sampled_only", "every_usage",
                                             "input_attachment", "feedback_loop", "sample_locations",
                                             "shading_rate", "host_transfer", "disjoint");

// What a resource's heaps are besides. The resource must be created for that.
enum class Backing {
  kPlain,
  kExported,        // Shared with another owner, which has imported them.
  kImported,        // The other way round.
  kHostAllocation,  // The application's own pages.
  kCaptured,        // Of a buffer: made so that its address can be captured.
  kReplayed,        // The same, and at the addresses that were captured from an earlier buffer and heap.
};
template <>
inline constexpr auto kNames<Backing> = Names("plain", "exported", "imported", "host_allocation", "captured",
                                              "replayed");

struct ResourceDesc {
  Dimension dimension = Dimension::k2D;
  const Format* format = nullptr;  // A buffer's is r8_uint: its texels are bytes.
  Vec3 size{1, 1, 1};
  uint32_t mips = 1;
  uint32_t slices = 1;  // A buffer past 4 GiB is so many spans of size[0] bytes, each of whole tiles.
  uint32_t samples = 1;
  bool cube = false;
  bool aliased = false;  // May share heap tiles.
  Usage usage = Usage::kPlain;
  Layout layout = Layout::kOptimal;
  Sparsity sparsity = Sparsity::kTiled;
  Option option = Option::kNone;
  Backing backing = Backing::kPlain;
  const Format* view = nullptr;  // With Option::kMutable, that of shaders' views, if not a plain integer one.
  bool clampable = false;        // For ClampPart.
  bool exclusive = false;        // One queue family owns it at a time, even where another must map it.

  [[nodiscard]] bool IsBuffer() const { return dimension == Dimension::kBuffer; }
  // Where a span of a buffer starts, and where the last one ends.
  [[nodiscard]] uint64_t SpanOffset(uint32_t slice) const { return uint64_t{slice} * size[0]; }
  [[nodiscard]] uint64_t BufferBytes() const { return SpanOffset(slices); }
  [[nodiscard]] Vec3 MipSize(uint32_t mip) const;
  [[nodiscard]] uint32_t FullMipCount() const;
  // A size in texels as a size in elements, rounded up.
  [[nodiscard]] Vec3 InElements(const Vec3& texels) const;
  bool operator==(const ResourceDesc&) const = default;
};

[[nodiscard]] ResourceDesc BufferDesc(uint32_t bytes);
// "bc1_unorm 2048x256, 12 mips"
[[nodiscard]] std::string Describe(const ResourceDesc& desc);

// Bits of Plane::aspects.
inline constexpr uint32_t kColorBit = 1;
inline constexpr uint32_t kDepthBit = 2;
inline constexpr uint32_t kStencilBit = 4;
inline constexpr uint32_t kMetadataBit = 8;
inline constexpr uint32_t kFirstPlaneBit = 16;  // The other planes of a multi-planar format follow.
[[nodiscard]] uint32_t AspectBit(const Format& format, Aspect aspect);

[[nodiscard]] uint32_t AllAspects(const Format& format);

struct PlaneFlags {
  bool single_tail = false;  // One tail for all slices.
  bool aligned_mips = false;
  bool custom_shape = false;
  bool operator==(const PlaneFlags&) const = default;
};

struct TailRange {
  uint64_t bytes = 0;
  uint64_t offset = 0;
  uint64_t stride = 0;
  bool operator==(const TailRange&) const = default;
};

// Aspects that are mapped together. An optional is empty where the API has no such answer.
struct Plane {
  std::optional<uint32_t> aspects;
  Vec3 shape{};  // In texels of the whole image, also where a plane is subsampled.
  uint32_t standard_mips = 0;
  uint32_t packed_mips = 0;
  uint64_t packed_tiles = 0;  // Per slice, unless there is a single tail.
  std::optional<PlaneFlags> flags;
  std::optional<TailRange> tail;

  [[nodiscard]] bool HasSingleTail() const { return flags && flags->single_tail; }
  bool operator==(const Plane&) const = default;
};

inline constexpr uint32_t kPackedTileIndex = 0xffffffff;

struct SubresourceTiling {
  Vec3 tiles{};
  uint32_t start = 0;
  bool operator==(const SubresourceTiling&) const = default;
};

// The memory that one plane of a disjoint image needs.
struct PlaneMemory {
  uint64_t bytes = 0;
  uint64_t tile_bytes = 0;
  bool operator==(const PlaneMemory&) const = default;
};

// What the driver said, unchecked: any number here may be absurd.
struct Tiling {
  uint64_t tile_bytes = 0;
  uint64_t total_tiles = 0;
  std::optional<uint64_t> total_bytes;  // Where the API reports a size, which may hold padding, and no count.
  std::vector<Plane> planes;            // Without metadata, which adapters bind themselves.
  std::optional<uint32_t> packed_start;
  std::optional<std::vector<SubresourceTiling>> subresources;  // Mips vary fastest.
  std::vector<Plane> metadata;
  std::vector<PlaneMemory> disjoint;  // Then `total_bytes` is their sum, and `tile_bytes` the largest.

  // Falls back on the first plane, so that a wrong aspect mask fails one rule and not all. Null without
  // planes.
  [[nodiscard]] const Plane* PlaneOf(const Format& format, Aspect aspect) const;
  bool operator==(const Tiling&) const = default;
};

// The result of one of the API's several ways to ask the same thing.
struct Answer {
  std::string query;
  Tiling tiling;
};

struct PartialTiling {
  uint32_t count = 0;
  std::vector<SubresourceTiling> entries;  // All that the driver wrote, which may differ from `count`.
};

// What a query for records did with an array of `room` elements.
struct ArrayAnswer {
  std::string query;
  uint32_t available = 0;  // The count that it gives without an array.
  uint32_t room = 0;
  uint32_t count = 0;
  uint32_t written = 0;  // The last element that changed, counting from 1.
};

// What the device says of a kind of resource. Sizes and counts of mips and slices play no part.
struct Support {
  bool exists = false;  // As an ordinary resource.
  bool tiled = false;
  // Shapes and flags, where the API gives them without a resource. Only such a query knows dimension and
  // layout.
  std::vector<Answer> answers;
};

// What happens on access to a tile that is not mapped. kStrict reads zero and drops writes.
enum class UnmappedAccess { kForbidden, kSafe, kStrict };
template <>
inline constexpr auto kNames<UnmappedAccess> = Names("forbidden", "safe", "strict");

struct Capabilities {
  std::optional<uint32_t> tier;  // A device that names its tier is held to that tier's prohibitions too.
  bool buffers = false;
  bool textures_2d = false;
  bool textures_3d = false;
  uint32_t sample_counts = 0;  // The sum of the counts above 1 that may be tiled.
  bool aliasing = false;
  bool residency_status = false;
  bool standard_2d_shapes = false;
  bool standard_3d_shapes = false;
  bool standard_msaa_shapes = false;
  bool aligned_mips = false;  // May pack any mip that is not a whole number of tiles.
  bool standard_swizzle = false;
  bool tile_commands = false;  // A defined tile order, and the commands of Device that rely on it.
  UnmappedAccess unmapped = UnmappedAccess::kForbidden;
  uint32_t max_size_2d = 0;
  uint32_t max_size_3d = 0;
  uint32_t max_slices = 0;
  uint64_t max_heap_bytes = 0;
  uint64_t address_space_bytes = 0;
  bool opaque_binding = false;  // Has Sparsity::kWhole, and maps any sparse resource as a range of bytes.

  [[nodiscard]] bool HasOnlyOpaqueBinding() const {
    return opaque_binding && !buffers && !textures_2d && !textures_3d;
  }
};

struct DeviceInfo {
  std::string name;
  std::string driver;
  Capabilities capabilities;
  std::string missing;  // The feature whose absence rules out tiled resources, if any.
  std::string runtime;  // The library between the API and the driver, if its version is known.
  bool is_software = false;
};

[[nodiscard]] Json ToJson(const Capabilities& capabilities);

}  // namespace tilecheck
