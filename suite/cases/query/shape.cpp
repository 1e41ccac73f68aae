// shape.*: the extent and size of a tile. shape.extent, which maps tiles, is in placement.cpp.
#include "backends/parts/layout.h"
#include "suite/cases/catalog.h"
#include "suite/cases/query/layout_checks.h"
#include "suite/cases/query/sizes.h"

namespace tilecheck {
namespace {

void CheckShape(Context& context, const ResourceDesc& desc) {
  const QueriedResource queried = CreateAndQuery(context, desc);
  const std::optional<Vec3> standard = context.oracle().StandardShape(desc);
  Require(standard.has_value(), "the format has no standard shape");
  const Plane& plane = queried.plane();
  if (desc.format->kind == FormatKind::kDepthStencil) {
    static_cast<void>(TrustedShape(context, desc, plane));
    Require(plane.shape == *standard, "depth and stencil together may have a shape of their own");
  } else {
    Require(RequiredShape(context, desc, plane).has_value(),
            "the device promises no standard shape, and has one of its own");
  }
  if (HidesShape(plane)) return context.CountCheck();
  context.Show(ToJson(*standard), ToJson(plane.shape));
  const bool in_blocks = desc.format->element_width > 1 && plane.shape == desc.InElements(*standard);
  context.Expect(plane.shape == *standard, "the tile shape is {}, not {}{}", SizeText(plane.shape),
                 SizeText(*standard), in_blocks ? ": it counts blocks, not texels" : "");
}

void CheckTileBytes(Context& context, const ResourceDesc& desc) {
  const QueriedResource queried = CreateAndQuery(context, desc);
  const Plane& plane = queried.plane();
  const Vec3 shape = TrustedShape(context, queried.desc(), plane);
  if (RequiredShape(context, desc, plane)) {
    context.ExpectEqual<uint64_t>("a tile's size in bytes", context.expectations().tile_bytes,
                                  queried.tiling.tile_bytes);
  }
  const uint64_t needed = context.oracle().Bytes(desc, shape, plane.aspects);
  context.Expect(needed <= TrustedTileBytes(queried.tiling), "a tile of {} texels needs {} bytes, but has {}",
                 SizeText(shape), needed, queried.tiling.tile_bytes);
}

void CheckFlag(Context& context, const ResourceDesc& desc) {
  const QueriedResource queried = CreateAndQuery(context, desc);
  const Plane& plane = queried.plane();
  const std::optional<Vec3> standard = context.oracle().StandardShape(desc);
  Require(plane.flags.has_value(), "the API has no flag for a shape that is not standard");
  Require(standard && desc.format->kind != FormatKind::kDepthStencil, "the format has no standard shape");
  context.Show(ToJson(*standard), ToJson(plane.shape));
  const bool flagged = plane.flags->custom_shape;
  if (context.oracle().PromisesStandardShape(desc)) {
    context.Expect(!flagged, "the shape is flagged as non-standard, but the device promises standard shapes");
  } else {
    context.Expect(flagged || plane.shape == *standard,
                   "the shape {} is not the standard {}, and is not flagged", SizeText(plane.shape),
                   SizeText(*standard));
    if (flagged && plane.shape == *standard) {
      context.Doubt("the shape is the standard one, but is flagged as non-standard");
    }
  }
}

void CheckSwizzle(Context& context, const ResourceDesc& usual) {
  ResourceDesc desc = usual;
  const Vec3 plain = CreateAndQuery(context, desc).plane().shape;
  desc.layout = Layout::kStandardSwizzle;
  Require(context.caps().standard_swizzle, "the device has no standard swizzle");
  // One of Microsoft's pages allows reserved textures only the undefined swizzle.
  const std::unique_ptr<Resource> swizzled = TryToCreate(context, desc);
  Require(swizzled != nullptr, "the device tiles no texture with standard swizzle");
  context.ExpectEqual("the tile shape", plain,
                      context.device().Get<LayoutPart>().QueryTiling(*swizzled).planes.at(0).shape);
}

void CheckBufferShape(Context& context, const ResourceDesc& desc) {
  const QueriedResource queried = CreateAndQuery(context, desc);
  const Vec3& expected = context.expectations().buffer_shape;
  const Vec3& shape = queried.plane().shape;
  // Whole tiles can be made of smaller blocks, so a ported application loses nothing.
  if (!context.caps().tier && expected[0] % TrustedTileBytes(queried.tiling) == 0) {
    context.Show(ToJson(expected), ToJson(shape));
    return context.CountCheck();
  }
  context.ExpectEqual("the tile shape in bytes", expected, shape);
}

// A change to a format's usual texture.
struct Variant {
  std::string_view name;
  void (*change)(ResourceDesc&);
  bool is_2d_only = false;
};

template <uint32_t kCubes>
void MakeCubes(ResourceDesc& desc) {
  desc.size[1] = desc.size[0];
  desc.slices = 6 * kCubes;
  desc.cube = true;
}

constexpr auto kVariants = std::to_array<Variant>({
    {"", [](ResourceDesc&) {}},
    {"tiny",
     [](ResourceDesc& desc) {
       desc.size = {desc.format->element_width, desc.format->element_height, 1};
     }},
    {"mips", [](ResourceDesc& desc) { desc.mips = kMost; }},
    {"storage", [](ResourceDesc& desc) { desc.usage = Usage::kStorage; }},
    {"aliased", [](ResourceDesc& desc) { desc.aliased = true; }},
    {"array", [](ResourceDesc& desc) { desc.slices = 3; }, true},
    {"target", [](ResourceDesc& desc) { desc.usage = Usage::kTarget; }, true},
    {"cube", MakeCubes<1>, true},
    {"cube_array", MakeCubes<3>, true},
});

void AddVariants(CaseList& list, std::string_view rule, Dimension dimension) {
  EachFormat(list, Depth::kDefault)
      .CrossTable("variant", kVariants)
      .Where([&](const Format& format, const Variant& variant) {
        if (format.IsRare()) return variant.name.empty();
        return dimension == Dimension::k2D || !variant.is_2d_only;
      })
      .AtDepth([&](const Format& format, const Variant& variant) {
        const bool is_usual = IsClassFormat(list.expectations(), format) || format.HasDepth();
        if (variant.name == "array") return QuickIf(is_usual);
        return QuickIf(variant.name.empty(), DefaultIf(is_usual));
      })
      .Since([](const Format&, const Variant& variant) { return variant.name == "cube_array" ? 2 : 1; })
      .Derive([&](const Format& format, const Variant& variant) {
        ResourceDesc desc = Canonical({dimension, &format});
        variant.change(desc);
        return desc;
      })
      .Query(rule, OfResource(CheckShape));
}

}  // namespace

LayoutChecks ShapeChecks(const ResourceDesc& desc) {
  const std::string_view rule = desc.samples > 1                   ? "shape.msaa"
                                : desc.dimension == Dimension::k3D ? "shape.3d"
                                                                   : "shape.2d";
  return {{rule, CheckShape}, {"shape.bytes", CheckTileBytes}, {"shape.flag", CheckFlag}};
}

void AddShapeCases(CaseList& list) {
  if (!list.MayWant("shape.")) return;
  const auto is_class = [&](const Format& format) { return IsClassFormat(list.expectations(), format); };
  AddVariants(list, "shape.2d", Dimension::k2D);
  AddVariants(list, "shape.3d", Dimension::k3D);

  const Cases plain = EachFormat(list)
                          .Where(IsTyped)
                          .Cross<Named<Dimension>>("kind", {{"2d", Dimension::k2D}, {"3d", Dimension::k3D}})
                          .AtDepth([&](const Format& format) { return QuickIf(is_class(format)); })
                          .Derive([](const Format& format, Dimension dimension) {
                            return Canonical({dimension, &format});
                          });
  plain.Query("shape.bytes", OfResource(CheckTileBytes));
  plain.Query("shape.flag", OfResource(CheckFlag));
  plain.Where(is_class).Query("shape.swizzle", OfResource(CheckSwizzle));

  const Cases multisampled = Multisampled(list, EachFormat(list).Where([](const Format& format) {
    return format.kind != FormatKind::kCompressed && format.kind != FormatKind::kSpecial;
  }));
  multisampled.Query("shape.msaa", OfResource(CheckShape));
  const Cases rarer = multisampled.Where([](const Format& format) { return !format.IsRare(); })
                          .AtDepth([&](const Format& format) { return DefaultIf(is_class(format)); });
  rarer.Query("shape.bytes", OfResource(CheckTileBytes));
  rarer.Query("shape.flag", OfResource(CheckFlag));

  // A driver may choose another layout for some sizes, and forget that the image is sparse.
  TextureSizes(list)
      .Where([&](const SizedResource& sized) { return is_class(*sized.format); })
      .Since(2)
      .Query("shape.bytes", CheckTileBytes);
  BufferSizes(list).Query("shape.buffer", CheckBufferShape);
}

}  // namespace tilecheck
