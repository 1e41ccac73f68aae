// fmt.* and dim.*: what must and must not be tileable, and that all ways to ask agree.
#include <algorithm>

#include "backends/parts/layout.h"
#include "suite/cases/catalog.h"
#include "suite/cases/query/layout_checks.h"
#include "suite/cases/query/sizes.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

void RequireProhibitions(const Context& context) {
  Require(context.caps().tier.has_value(),
          "a device that names no Direct3D tier may offer more than Direct3D does");
}

void CheckExcluded(Context& context, const ResourceDesc& desc) {
  RequireProhibitions(context);
  context.Expect(!TryToCreate(context, desc), "it was created as a tiled texture");
}

void CheckSupportBitClear(Context& context, const ResourceDesc& desc) {
  RequireProhibitions(context);
  context.About(desc);
  context.Expect(!context.device().Get<LayoutPart>().QuerySupport(desc).tiled,
                 "the format is advertised as tiled");
}

bool IsWanted(Tileable tileable) {
  return tileable == Tileable::kRequired || tileable == Tileable::kExpected;
}

void CheckRequired(Context& context, const ResourceDesc& desc) {
  Require(IsWanted(context.oracle().TilingOf(*desc.format)), "the profile leaves this format optional");
  context.Expect(SupportOfExisting(context, desc).tiled, "the device has the format, but does not tile it");
}

// One missing support bit is excused by erratum E15, but not those of all the formats of a size.
void CheckTierFormats(Context& context, Dimension dimension, uint32_t bits) {
  Require(context.caps().tier.has_value(), "the device claims no Direct3D tier");
  Require(dimension == Dimension::k2D || context.caps().textures_3d, "the device has no tiled 3D textures");
  std::vector<ResourceDesc> wanted;
  for (const Format& format : AllFormats()) {
    if (format.kind == FormatKind::kColor && IsTyped(format) &&
        context.expectations().Of(format).bits == bits && IsWanted(context.oracle().TilingOf(format))) {
      wanted.push_back(Canonical({dimension, &format}));
    }
  }
  Require(!wanted.empty(), "the profile leaves these formats optional");
  const bool any = std::ranges::any_of(wanted, [&](const ResourceDesc& desc) {
    context.About(desc);
    return context.device().Get<LayoutPart>().QuerySupport(desc).tiled;
  });
  context.About(wanted.front());
  context.Expect(any,
                 "the device claims tier {}, but tiles neither this nor any other colour format of {} bits",
                 context.caps().tier.value_or(0), bits);
}

void CheckDepth(Context& context, const ResourceDesc& desc) {
  const bool tiled = SupportOfExisting(context, desc).tiled;
  if (context.caps().tier && context.oracle().TilingOf(*desc.format) == Tileable::kDoubtful) {
    if (tiled) context.Doubt("it is advertised as tiled, which Direct3D 11 forbids");
    return context.CountCheck();
  }
  const QueriedResource queried = CreateAndQuery(context, desc);
  for (const Plane& plane : queried.tiling.planes) {
    const uint64_t needed = context.oracle().Bytes(desc, TrustedShape(context, desc, plane), plane.aspects);
    context.Expect(needed <= queried.tiling.tile_bytes,
                   "an aspect's tile needs {} bytes, but the block has {}", needed,
                   queried.tiling.tile_bytes);
  }
}

void CheckMsaa(Context& context, const ResourceDesc& desc, const SampleCount& count) {
  Require(IsWanted(context.oracle().TilingOf(*desc.format)), "the profile leaves this format optional");
  const bool tiled = SupportOfExisting(context, desc).tiled;
  if (context.oracle().profile() == Profile::kVulkan) {
    Require((context.caps().sample_counts & desc.samples) != 0,
            "the device does not claim this sample count");
  } else if (context.expectations().Of(*desc.format).bits > count.direct3d_up_to_bits) {
    RequireProhibitions(context);
    if (tiled) context.Doubt("it is advertised as tiled, which Direct3D 11 forbids");
    return context.CountCheck();
  } else {
    RequireRight(context.device().Get<LayoutPart>().QuerySupport(Texture2d(*desc.format, 1, 1)).tiled,
                 "the format is not tiled at all; see fmt.required");
  }
  context.Expect(tiled, "the device has the sample count, but does not tile it");
}

// The parts of an answer that do not depend on a resource's size, in an order that does not depend on the
// driver's.
Json ShapesAndFlags(const Tiling& tiling) {
  std::vector<Json> planes;
  for (const Plane& plane : tiling.planes) {
    const PlaneFlags flags = plane.flags.value_or(PlaneFlags{});
    planes.push_back(JsonObject()
                         .Add("aspects", plane.aspects)
                         .Add("shape", ToJson(plane.shape))
                         .AddIf(flags.single_tail, "single_tail", true)
                         .AddIf(flags.aligned_mips, "aligned_mips", true)
                         .AddIf(flags.custom_shape, "custom_shape", true)
                         .Close());
  }
  std::sort(planes.begin(), planes.end(), [](const Json& a, const Json& b) { return a.text < b.text; });
  return ToJson(planes);
}

Json Everything(const Tiling& tiling) {
  std::vector<Json> tails;
  std::vector<Plane> planes = tiling.planes;
  planes.insert(planes.end(), tiling.metadata.begin(), tiling.metadata.end());
  for (const Plane& plane : planes) {
    const TailRange tail = plane.tail.value_or(TailRange{});
    tails.push_back(ToJson(std::vector<uint64_t>{plane.standard_mips, plane.packed_mips, plane.packed_tiles,
                                                 tail.offset, tail.stride}));
  }
  std::sort(tails.begin(), tails.end(), [](const Json& a, const Json& b) { return a.text < b.text; });
  std::vector<uint32_t> subresources;
  for (const SubresourceTiling& each : tiling.subresources.value_or(std::vector<SubresourceTiling>{})) {
    subresources.insert(subresources.end(), {each.tiles[0], each.tiles[1], each.tiles[2], each.start});
  }
  return JsonObject()
      .Add("planes", ShapesAndFlags(tiling))
      .Add("tails", tails)
      .Add("tile_bytes", tiling.tile_bytes)
      .Add("total", tiling.total_bytes.value_or(tiling.total_tiles))
      .AddIf(!subresources.empty(), "subresources", subresources)
      .Close();
}

void CheckConsistent(Context& context, const ResourceDesc& desc) {
  const Support support = desc.IsBuffer() ? Support{} : context.device().Get<LayoutPart>().QuerySupport(desc);
  for (const Answer& answer :
       context.oracle().Forbidden(desc).empty() ? support.answers : std::vector<Answer>{}) {
    context.About(desc);
    if (answer.tiling.planes.empty() == support.tiled) BlameQuery("support");
    context.Expect(answer.tiling.planes.empty() != support.tiled,
                   "{} and the other queries disagree on whether it can be tiled", answer.query);
  }
  const QueriedResource queried = CreateAndQuery(context, desc);
  const auto compare = [&](const Answer& answer, Json (*view)(const Tiling&)) {
    Json expected = view(queried.tiling);
    Json actual = view(answer.tiling);
    const bool agree = expected == actual;
    if (!agree) {
      context.Show(std::move(expected), std::move(actual));
      BlameQuery(answer.query);
    }
    context.Expect(agree, "{} disagrees with the resource's own tiling", answer.query);
  };
  for (const Answer& answer : support.answers) compare(answer, ShapesAndFlags);
  for (const Answer& answer : context.device().Get<LayoutPart>().QueryTilingOtherWays(*queried.resource)) {
    compare(answer, Everything);
  }
  compare({"a second resource of the same description", CreateAndQuery(context, desc).tiling}, Everything);
}

void CheckNoRecord(Context& context, const ResourceDesc& desc) {
  context.About(desc);
  const Capabilities& caps = context.caps();
  const bool has_feature = desc.dimension == Dimension::k3D ? caps.textures_3d
                           : desc.samples > 1               ? (caps.sample_counts & desc.samples) != 0
                                                            : caps.textures_2d;
  Require(desc.dimension == Dimension::k1D || desc.layout == Layout::kLinear || !has_feature,
          "the device has the feature");
  const Support support = context.device().Get<LayoutPart>().QuerySupport(desc);
  Require(!support.answers.empty(),
          "the API has no query for the shapes of a kind of resource, or the device has no such kind");
  for (const Answer& answer : support.answers) {
    context.Expect(answer.tiling.planes.empty(), "{} gives a record for an image that cannot be sparse",
                   answer.query);
  }
}

void CheckNoRequirements(Context& context, const ResourceDesc& desc) {
  context.About(desc);
  const std::unique_ptr<Resource> resource = context.device().CreateResource(desc);
  std::vector<Answer> answers = context.device().Get<LayoutPart>().QueryTilingOtherWays(*resource);
  answers.insert(answers.begin(),
                 {"the image's query", context.device().Get<LayoutPart>().QueryTiling(*resource)});
  for (const Answer& answer : answers) {
    context.Expect(answer.tiling.planes.empty(),
                   "{} gives sparse requirements, though it was made without residency", answer.query);
  }
}

void CheckAspects(Context& context, const ResourceDesc& desc) {
  const QueriedResource queried = CreateAndQuery(context, desc);
  const Format& format = *desc.format;
  Require(queried.plane().aspects.has_value(), "the API reports no aspects");
  uint32_t named = 0;
  for (const Plane& plane : queried.tiling.planes) {
    context.Expect((named & *plane.aspects) == 0 && *plane.aspects != 0,
                   "a record names no aspect, or one that another names");
    named |= *plane.aspects;
  }
  context.ExpectEqual("the aspect mask (colour 1, depth 2, stencil 4)", AllAspects(format), named);
}

void Check3d(Context& context, const ResourceDesc& desc) {
  if (!context.caps().textures_3d) {
    RequireProhibitions(context);
    return context.Expect(!TryToCreate(context, desc), "it was created below tier 3");
  }
  Require(desc.format->kind == FormatKind::kColor, "compressed 3D textures are optional");
  context.Expect(SupportOfExisting(context, desc).tiled,
                 "the device claims tiled 3D textures, but does not advertise this one");
  static_cast<void>(CreateAndQuery(context, desc));
}

using Formats = Cases<const Format*>;
using DescChange = void (*)(ResourceDesc&);
using FormatCheck = void (*)(Context&, const ResourceDesc&);

void Make3d(ResourceDesc& desc) { desc = Canonical({Dimension::k3D, desc.format}); }

void Make1d(ResourceDesc& desc) {
  desc.dimension = Dimension::k1D;
  desc.size[1] = 1;
}

// Checks each format's usual 2D texture, after a change. The id ends with the kind, if there is one.
void AddPerFormat(const Formats& formats, std::string_view rule, FormatCheck check,
                  std::string_view kind = "", DescChange change = nullptr) {
  formats.With("kind", kind)
      .Derive([change](const Format& format) {
        ResourceDesc desc = Canonical({.format = &format});
        if (change != nullptr) change(desc);
        return desc;
      })
      .Query(rule, OfResource(check));
}

void AddImpossibleKinds(const Formats& formats) {
  const Formats colours =
      formats.Where([](const Format& format) { return format.kind == FormatKind::kColor; });
  AddPerFormat(colours, "dim.1d", CheckExcluded, "", Make1d);
  AddPerFormat(formats, "dim.3d", Check3d, "", Make3d);
  constexpr std::string_view kRule = "fmt.unsupported";
  AddPerFormat(colours, kRule, CheckNoRecord, "1d", Make1d);
  AddPerFormat(formats, kRule, CheckNoRecord, "2d");
  AddPerFormat(formats, kRule, CheckNoRecord, "3d", Make3d);
  AddPerFormat(formats, kRule, CheckNoRecord, "linear",
               [](ResourceDesc& desc) { desc.layout = Layout::kLinear; });
  AddPerFormat(formats, kRule, CheckNoRequirements, "binding_only",
               [](ResourceDesc& desc) { desc.sparsity = Sparsity::kWhole; });
  AddPerFormat(formats, kRule, CheckNoRequirements, "ordinary",
               [](ResourceDesc& desc) { desc.sparsity = Sparsity::kNone; });
}

void AddSampleCounts(CaseList& list) {
  const auto is_class = [&](const Format& format) { return IsClassFormat(list.expectations(), format); };
  const Cases textures = Multisampled(list, EachFormat(list).Where([](const Format& format) {
                           return format.kind != FormatKind::kCompressed && IsTyped(format);
                         })).AtDepth([&](const Format& format, const SampleCount& count) {
    return QuickIf(is_class(format), DefaultIf(count.samples == 4));
  });
  textures.Query("fmt.msaa", [](Context& context, const Format&, const SampleCount& count,
                                const ResourceDesc& desc) { CheckMsaa(context, desc, count); });
  textures.Where([](const Format& format) { return !format.IsRare(); })
      .Query("fmt.consistent", OfResource(CheckConsistent));
  textures.Where(is_class).Query("fmt.unsupported", OfResource(CheckNoRecord));
}

void AddConsistency(CaseList& list) {
  const auto is_class = [&](const Format& format) { return IsClassFormat(list.expectations(), format); };
  const Formats formats = EachFormat(list);
  constexpr std::string_view kRule = "fmt.consistent";
  AddPerFormat(formats, kRule, CheckConsistent, "2d", [](ResourceDesc& desc) { desc.mips = kMost; });
  AddPerFormat(formats.AtDepth([&](const Format& format) { return QuickIf(is_class(format)); }), kRule,
               CheckConsistent, "3d", [](ResourceDesc& desc) {
                 Make3d(desc);
                 desc.mips = kMost;
               });
  AddPerFormat(formats.AtDepth([&](const Format& format) { return QuickIf(is_class(format), Depth::kFull); }),
               kRule, CheckConsistent, "array", [](ResourceDesc& desc) {
                 desc.mips = kMost;
                 desc.slices = 3;
               });
  // These have no mips.
  AddPerFormat(formats.Where(IsSubsampled).Since(2), kRule, CheckConsistent, "flat");
  Cases(list)
      .Cross<Named<ResourceDesc>>("kind", {{"buffer", BufferDesc(1'000'000)}})
      .Query(kRule, CheckConsistent);
}

}  // namespace

LayoutChecks RouteChecks(const ResourceDesc& /*desc*/) { return {{"fmt.consistent", CheckConsistent}}; }

void AddFormatCases(CaseList& list) {
  if (!list.MayWant("fmt.") && !list.MayWant("dim.")) return;
  const auto tiling = [&](const Format& format) { return list.expectations().Of(format).tiling; };
  const auto is_class = [&](const Format& format) { return IsClassFormat(list.expectations(), format); };
  const Formats formats = EachFormat(list);

  const Formats excluded =
      formats.Where([&](const Format& format) { return tiling(format).direct3d == Tileable::kExcluded; });
  // A driver that creates what it cannot tile may corrupt its process, as with a data case.
  excluded.IsolatedQuery("fmt.excluded", [](Context& context, const Format& format) {
    CheckExcluded(context, Canonical({.format = &format}));
  });
  AddPerFormat(excluded, "fmt.unsupported", CheckSupportBitClear, "excluded");

  const Formats wanted = EachFormat(list, Depth::kDefault).Where([&](const Format& format) {
    return IsWanted(tiling(format).direct3d) || IsWanted(tiling(format).vulkan);
  });
  AddPerFormat(wanted, "fmt.required", CheckRequired, "2d");
  AddPerFormat(wanted.AtDepth(Depth::kDefault), "fmt.required", CheckRequired, "3d", Make3d);
  Cases(list)
      .Cross<Named<Dimension>>("kind", {{"2d", Dimension::k2D}, {"3d", Dimension::k3D}})
      .Cross<uint32_t>("bits", {8, 16, 32, 64, 128})
      .Id("{kind}.{bits}bit")
      .Since(3)
      .Query("fmt.tier", CheckTierFormats);

  AddPerFormat(formats.Where([](const Format& format) { return format.HasDepth() || format.HasStencil(); }),
               "fmt.depth", CheckDepth);
  AddPerFormat(formats.Where(IsTyped).AtDepth([&](const Format& format) {
    return QuickIf(is_class(format) || format.kind != FormatKind::kColor);
  }),
               "fmt.aspects", CheckAspects);
  AddImpossibleKinds(formats.Where(is_class));
  AddSampleCounts(list);
  AddConsistency(list);
}

}  // namespace tilecheck
