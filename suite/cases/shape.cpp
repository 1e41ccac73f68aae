// shape.*: the extent and size of a tile. shape.extent, which maps tiles, is in placement.cpp.
#include "backends/parts/layout.h"
#include "suite/cases/catalog.h"
#include "suite/cases/sizes.h"

namespace tilecheck {
namespace {

void CheckShape(Context& context, const ResourceDesc& desc) {
  const Specimen specimen = CreateSpecimen(context, desc);
  const std::optional<Vec3> standard = context.oracle().StandardShape(desc);
  Require(standard.has_value(), "the format has no standard shape");
  const Plane& plane = specimen.plane();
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
  const Specimen specimen = CreateSpecimen(context, desc);
  const Plane& plane = specimen.plane();
  const Vec3 shape = TrustedShape(context, specimen.desc(), plane);
  if (RequiredShape(context, desc, plane)) {
    context.ExpectEqual<uint64_t>("a tile's size in bytes", context.expectations().tile_bytes,
                                  specimen.tiling.tile_bytes);
  }
  const uint64_t needed = context.oracle().Bytes(desc, shape, plane.aspects);
  context.Expect(needed <= TrustedTileBytes(specimen.tiling),
                 "a tile of {} texels needs {} bytes, but has {}", SizeText(shape), needed,
                 specimen.tiling.tile_bytes);
}

void CheckFlag(Context& context, const ResourceDesc& desc) {
  const Specimen specimen = CreateSpecimen(context, desc);
  const Plane& plane = specimen.plane();
  const std::optional<Vec3> standard = context.oracle().StandardShape(desc);
  Require(plane.flags.has_value(), "the API has no flag for a shape that is not standard");
  Require(standard && desc.format->kind != FormatKind::kDepthStencil, "the format has no standard shape");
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

void CheckSwizzle(Context& context, ResourceDesc desc) {
  const Vec3 plain = CreateSpecimen(context, desc).plane().shape;
  desc.layout = Layout::kStandardSwizzle;
  Require(context.caps().standard_swizzle, "the device has no standard swizzle");
  // One of Microsoft's pages allows reserved textures only the undefined swizzle.
  const std::unique_ptr<Resource> swizzled = TryToCreate(context, desc);
  Require(swizzled != nullptr, "the device tiles no texture with standard swizzle");
  context.ExpectEqual("the tile shape", plain,
                      context.device().Get<LayoutPart>().QueryTiling(*swizzled).planes.at(0).shape);
}

void CheckBufferShape(Context& context, const ResourceDesc& desc) {
  const Specimen specimen = CreateSpecimen(context, desc);
  const Vec3& expected = context.expectations().buffer_shape;
  const Vec3& shape = specimen.plane().shape;
  // Whole tiles can be made of smaller blocks, so a ported application loses nothing.
  if (!context.caps().tier && expected[0] % TrustedTileBytes(specimen.tiling) == 0) {
    context.Show(ToJson(expected), ToJson(shape));
    return context.CountCheck();
  }
  context.ExpectEqual("the tile shape in bytes", expected, shape);
}

void AddVariants(CaseList& list, std::string_view rule, const ResourceDesc& canonical) {
  const Format& format = *canonical.format;
  const Depth rare = DefaultIf(IsClassFormat(list.expectations(), format) || format.HasDepth());
  const auto add = [&](std::string_view variant, Depth depth, auto change) {
    ResourceDesc desc = canonical;
    change(desc);
    list.AddQuery(rule, fmt::format("{}{}", format.name, variant), depth,
                  [desc](Context& context) { CheckShape(context, desc); });
  };
  add("", Depth::kQuick, [](ResourceDesc&) {});
  add(".tiny", rare, [&](ResourceDesc& desc) {
    desc.size = {format.element_width, format.element_height, 1};
  });
  add(".mips", rare, [](ResourceDesc& desc) { desc.mips = kMost; });
  add(".storage", rare, [](ResourceDesc& desc) { desc.usage = Usage::kStorage; });
  add(".aliased", rare, [](ResourceDesc& desc) { desc.aliased = true; });
  if (canonical.dimension == Dimension::k3D) return;
  add(".array", QuickIf(rare == Depth::kDefault), [](ResourceDesc& desc) { desc.slices = 3; });
  add(".target", rare, [](ResourceDesc& desc) { desc.usage = Usage::kTarget; });
  add(".cube", rare, [](ResourceDesc& desc) {
    desc.size[1] = desc.size[0];
    desc.slices = 6;
    desc.cube = true;
  });
}

void AddSizeAndFlag(CaseList& list, const std::string& id, Depth depth, const ResourceDesc& desc) {
  list.AddQuery("shape.bytes", id, depth, [desc](Context& context) { CheckTileBytes(context, desc); });
  list.AddQuery("shape.flag", id, depth, [desc](Context& context) { CheckFlag(context, desc); });
}

}  // namespace

void AddShapeCases(CaseList& list) {
  if (!list.MayWant("shape.")) return;
  for (const Format& format : AllFormats()) {
    const bool is_class = IsClassFormat(list.expectations(), format);
    for (const std::string_view kind : {"2d", "3d"}) {
      const ResourceDesc desc = Canonical({kind == "2d" ? Dimension::k2D : Dimension::k3D, &format});
      const std::string id = fmt::format("{}.{}", format.name, kind);
      AddVariants(list, fmt::format("shape.{}", kind), desc);
      if (IsTyped(format)) AddSizeAndFlag(list, id, QuickIf(is_class), desc);
      if (is_class) {
        list.AddQuery("shape.swizzle", id, Depth::kQuick,
                      [desc](Context& context) { CheckSwizzle(context, desc); });
      }
    }
    if (format.kind == FormatKind::kCompressed || format.kind == FormatKind::kSpecial) continue;
    for (const SampleCount& count : list.expectations().sample_counts) {
      const ResourceDesc desc = Canonical({.format = &format, .samples = count.samples});
      const std::string id = fmt::format("{}.{}x", format.name, count.samples);
      list.AddQuery("shape.msaa", id, Depth::kQuick, [desc](Context& context) { CheckShape(context, desc); });
      AddSizeAndFlag(list, id, DefaultIf(is_class), desc);
    }
  }
  // A driver may choose another layout for some sizes, and forget that the image is sparse.
  for (const Sample& sample : TextureSamples(list)) {
    if (!IsClassFormat(list.expectations(), *sample.desc.format)) continue;
    list.AddQuery("shape.bytes", sample.id, sample.depth,
                  [desc = sample.desc](Context& context) { CheckTileBytes(context, desc); });
  }
  for (const Sample& sample : BufferSamples(list)) {
    list.AddQuery("shape.buffer", sample.id, sample.depth,
                  [desc = sample.desc](Context& context) { CheckBufferShape(context, desc); });
  }
}

}  // namespace tilecheck
