#include "suite/harness/queried_resource.h"

#include <algorithm>
#include <bit>

#include "backends/parts/layout.h"
#include "suite/harness/data/signs.h"

namespace tilecheck {
namespace {

constexpr uint64_t kLargeResourceBytes = uint64_t{256} << 20;
constexpr uint64_t kMaxTileBytes = uint64_t{64} << 20;
constexpr uint32_t kMaxTileExtent = 1U << 16;

std::string NumberOrMost(uint32_t number) { return number == kMost ? "max" : std::to_string(number); }

}  // namespace

ResourceDesc Texture2d(const Format& format, uint32_t width, uint32_t height, uint32_t mips,
                       uint32_t slices) {
  return {.format = &format, .size = {width, height, 1}, .mips = mips, .slices = slices};
}

ResourceDesc Texture3d(const Format& format, const Vec3& size, uint32_t mips) {
  return {.dimension = Dimension::k3D, .format = &format, .size = size, .mips = mips};
}

ResourceDesc Canonical(const ResourceDesc& desc) {
  const Format& format = *desc.format;
  if (desc.IsBuffer()) return BufferDesc(1U << 20);
  if (desc.dimension == Dimension::k3D) {
    return Texture3d(format, {64 * format.element_width, 32 * format.element_height, 32});
  }
  ResourceDesc canonical = Texture2d(format, 256 * format.element_width, 256 * format.element_height);
  canonical.samples = desc.samples;
  if (desc.samples > 1) canonical.usage = Usage::kTarget;
  return canonical;
}

std::string IdOf(const ResourceDesc& desc) {
  std::string id =
      fmt::format("{}.{}x{}", desc.format->name, NumberOrMost(desc.size[0]), NumberOrMost(desc.size[1]));
  if (desc.dimension == Dimension::k3D) id += "x" + NumberOrMost(desc.size[2]);
  if (desc.mips != 1) id += desc.mips == kMost ? ".chain" : fmt::format(".m{}", desc.mips);
  if (desc.slices != 1) id += (desc.cube ? ".cube" : ".k") + NumberOrMost(desc.slices);
  if (desc.samples != 1) id += fmt::format(".{}x", desc.samples);
  return id;
}

void ListParameters(const ResourceDesc& desc, Parameters& parameters) {
  std::string size = NumberOrMost(desc.size[0]);
  for (size_t axis = 1; axis < static_cast<size_t>(desc.dimension); ++axis) {
    size.append("x").append(NumberOrMost(desc.size[axis]));
  }
  if (!desc.IsBuffer()) parameters.emplace_back("format", desc.format->name);
  parameters.emplace_back("size", std::move(size));
  if (desc.mips != 1) parameters.emplace_back("mips", NumberOrMost(desc.mips));
  if (desc.slices != 1) parameters.emplace_back("slices", NumberOrMost(desc.slices));
  if (desc.samples != 1) parameters.emplace_back("samples", fmt::format("{}x", desc.samples));
}

ResourceDesc NominalDesc(const ResourceDesc& desc, const Oracle& /*oracle*/) {
  return WithinLimits(desc, {.max_size_2d = 16384, .max_size_3d = 2048, .max_slices = 2048});
}

ResourceDesc WithinLimits(ResourceDesc desc, const Capabilities& caps) {
  // The limits come from the driver too, and bound loops over slices and tiles.
  const uint32_t longest =
      std::clamp(desc.dimension == Dimension::k3D ? caps.max_size_3d : caps.max_size_2d, 256U, 1U << 17);
  const Vec3 element{desc.format->element_width, desc.format->element_height, 1};
  for (size_t axis = 0; axis < 3; ++axis) {
    if (desc.size[axis] == kMost) desc.size[axis] = longest - longest % element[axis];
  }
  if (desc.slices == kMost) desc.slices = std::clamp(caps.max_slices, 1U, 1U << 16);
  if (desc.mips == kMost) desc.mips = desc.FullMipCount();
  return desc;
}

Support SupportOfExisting(Context& context, const ResourceDesc& desc) {
  context.About(desc);
  const std::string forbidden = context.oracle().Forbidden(desc);
  Require(forbidden.empty(), forbidden);
  if (desc.IsBuffer()) return {true, true, {}};
  Support support = context.device().Get<LayoutPart>().QuerySupport(desc);
  Require(support.exists, "the device has no such resource, tiled or not");
  return support;
}

QueriedResource CreateAndQuery(Context& context, ResourceDesc desc) {
  desc = WithinLimits(desc, context.caps());
  const bool tiled = SupportOfExisting(context, desc).tiled;
  if (!desc.IsBuffer()) {
    Require(tiled, "the device does not tile this format in this way");
    RequireRight(!context.caps().tier || context.oracle().TilingOf(*desc.format) != Tileable::kExcluded,
                 "the format must not be tiled; see fmt.excluded");
    // Direct3D counts each plane as subresources of its own, and defines no tiling for them.
    Require(!context.caps().tier || desc.format->kind != FormatKind::kDepthStencil,
            "no source defines how this format is tiled; see fmt.depth");
  }

  QueriedResource queried;
  try {
    queried.resource = context.device().CreateResource(desc);
  } catch (const OutOfMemory&) {
    static_cast<void>(context.device().TakeValidationErrors());
    Require(context.oracle().Bytes(desc, desc.size, {}) * desc.slices < kLargeResourceBytes,
            "the device has no room for a resource this large");
    throw;
  } catch (const Refused& refusal) {
    throw Refused(fmt::format("advertised, but refused: {}", refusal.what()), refusal.call);
  }
  queried.tiling = context.device().Get<LayoutPart>().QueryTiling(*queried.resource);
  if (queried.tiling.planes.empty()) throw DriverFailure("the driver reports no tiling for it");
  context.NoteTiling(desc, queried.plane());
  return queried;
}

std::unique_ptr<Resource> TryToCreate(Context& context, const ResourceDesc& desc) {
  const ResourceDesc resolved = WithinLimits(desc, context.caps());
  context.About(resolved);
  try {
    return context.device().CreateResource(resolved);
  } catch (const Refused&) {
    static_cast<void>(
        context.device().TakeValidationErrors());  // A debug layer explains each refusal as an error.
    return nullptr;
  }
}

bool KeepsDataWhenMoved(const QueriedResource& queried) {
  const Option option = queried.desc().option;
  const bool is_attachment =
      !queried.desc().IsBuffer() && (option == Option::kEveryUsage || option == Option::kInputAttachment ||
                                     option == Option::kFeedbackLoop || option == Option::kSampleLocations);
  return queried.desc().usage != Usage::kTarget && !is_attachment && queried.tiling.metadata.empty();
}

std::optional<Vec3> RequiredShape(const Context& context, const ResourceDesc& desc, const Plane& plane) {
  if (desc.IsBuffer() && !context.caps().tile_commands) return std::nullopt;
  // No source says which size class depth and stencil have together.
  if (desc.format->kind == FormatKind::kDepthStencil) return std::nullopt;
  const std::optional<Vec3> standard = context.oracle().StandardShape(desc);
  // Without the promise any shape is legal. Whether it has the right flag is for shape.flag to say.
  const bool is_custom = plane.flags && (plane.flags->custom_shape || plane.shape != standard);
  return is_custom && !context.oracle().PromisesStandardShape(desc) ? std::nullopt : standard;
}

bool HidesShape(const Plane& plane) {
  return !plane.flags && plane.shape == Vec3{} && plane.standard_mips == 0 && plane.packed_mips > 0;
}

Vec3 TrustedShape(Context& context, const ResourceDesc& desc, const Plane& plane) {
  constexpr std::string_view kShapeRules = "shape.2d shape.3d shape.msaa";
  if (const std::optional<Vec3> required = RequiredShape(context, desc, plane)) {
    if (plane.shape == *required || HidesShape(plane)) return *required;
    const bool is_known = CreateAndQuery(context, Canonical(desc)).plane().shape == plane.shape;
    context.About(desc);
    RequireRight(!is_known, "the tile shape is wrong; see the shape rules");
    NoteJudges(context, kShapeRules);
    throw DriverFailure(
        fmt::format("the tile shape is {}, not {}", SizeText(plane.shape), SizeText(*required)));
  }
  const Vec3& shape = plane.shape;
  const uint64_t longest = desc.IsBuffer() ? kMaxTileBytes : kMaxTileExtent;
  if (std::min({shape[0], shape[1], shape[2]}) == 0 || std::max({shape[0], shape[1], shape[2]}) > longest ||
      shape[0] % desc.format->element_width != 0 || shape[1] % desc.format->element_height != 0) {
    NoteJudges(context, kShapeRules);
    throw DriverFailure(fmt::format("the tile shape {} is impossible", ToJson(shape).text));
  }
  return shape;
}

uint64_t TrustedTileBytes(const Tiling& tiling) {
  if (!std::has_single_bit(tiling.tile_bytes) || tiling.tile_bytes > kMaxTileBytes) {
    throw DriverFailure(fmt::format("a tile of {} bytes is impossible", tiling.tile_bytes));
  }
  return tiling.tile_bytes;
}

ResourceDesc SizedInTiles(Context& context, ResourceDesc desc, const Vec3& tiles, const Vec3& more) {
  ResourceDesc probe = Canonical(desc);
  if (desc.samples == 1) probe.usage = desc.usage;
  probe.aliased = desc.aliased;
  const QueriedResource queried = CreateAndQuery(context, probe);
  const Vec3 shape = TrustedShape(context, probe, queried.plane());
  const Vec3 element{desc.format->element_width, desc.format->element_height, 1};
  const size_t axes = desc.IsBuffer() ? 1 : static_cast<size_t>(desc.dimension);
  for (size_t axis = 0; axis < axes; ++axis) {
    const uint64_t extent = uint64_t{tiles[axis]} * shape[axis] + uint64_t{more[axis]} * element[axis];
    Require(extent <= UINT32_MAX, "the device's tiles are too large for this case");
    desc.size[axis] = static_cast<uint32_t>(extent);
  }
  return desc;
}

}  // namespace tilecheck
