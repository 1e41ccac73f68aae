// fmt.* and dim.*: what must and must not be tileable, and that all ways to ask agree.
#include <algorithm>

#include "backends/parts/layout.h"
#include "suite/cases/catalog.h"
#include "suite/cases/sizes.h"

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

void CheckDepth(Context& context, const ResourceDesc& desc) {
  const bool tiled = SupportOfExisting(context, desc).tiled;
  if (context.caps().tier && context.oracle().TilingOf(*desc.format) == Tileable::kDoubtful) {
    if (tiled) context.Doubt("it is advertised as tiled, which Direct3D 11 forbids");
    return context.CountCheck();
  }
  const Specimen specimen = CreateSpecimen(context, desc);
  for (const Plane& plane : specimen.tiling.planes) {
    const uint64_t needed = context.oracle().Bytes(desc, TrustedShape(context, desc, plane), plane.aspects);
    context.Expect(needed <= specimen.tiling.tile_bytes,
                   "an aspect's tile needs {} bytes, but the block has {}", needed,
                   specimen.tiling.tile_bytes);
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
    Require(context.device().Get<LayoutPart>().QuerySupport(Texture2d(*desc.format, 1, 1)).tiled,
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
  for (const Plane& plane : tiling.planes) {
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
    context.Expect(answer.tiling.planes.empty() != support.tiled,
                   "{} and the other queries disagree on whether it can be tiled", answer.query);
  }
  const Specimen specimen = CreateSpecimen(context, desc);
  const auto compare = [&](const Answer& answer, Json (*view)(const Tiling&)) {
    Json expected = view(specimen.tiling);
    Json actual = view(answer.tiling);
    const bool agree = expected == actual;
    if (!agree) context.Show(std::move(expected), std::move(actual));
    context.Expect(agree, "{} disagrees with the resource's own tiling", answer.query);
  };
  for (const Answer& answer : support.answers) compare(answer, ShapesAndFlags);
  for (const Answer& answer : context.device().Get<LayoutPart>().QueryTilingOtherWays(*specimen.resource)) {
    compare(answer, Everything);
  }
  compare({"a second resource of the same description", CreateSpecimen(context, desc).tiling}, Everything);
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
  const Specimen specimen = CreateSpecimen(context, desc);
  const Format& format = *desc.format;
  Require(specimen.plane().aspects.has_value(), "the API reports no aspects");
  uint32_t named = 0;
  for (const Plane& plane : specimen.tiling.planes) {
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
  static_cast<void>(CreateSpecimen(context, desc));
}

template <typename Check>
void Add(CaseList& list, std::string_view rule, std::string_view variant, Depth depth,
         const ResourceDesc& desc, Check check) {
  list.AddQuery(rule, fmt::format("{}{}", desc.format->name, variant), depth,
                [desc, check](Context& context) { check(context, desc); });
}

void AddImpossibleKinds(CaseList& list, const ResourceDesc& flat, const ResourceDesc& volume) {
  ResourceDesc line = flat;
  line.dimension = Dimension::k1D;
  line.size[1] = 1;
  if (flat.format->kind == FormatKind::kColor) {
    Add(list, "dim.1d", "", Depth::kQuick, line, CheckExcluded);
    Add(list, "fmt.unsupported", ".1d", Depth::kQuick, line, CheckNoRecord);
  }
  Add(list, "dim.3d", "", Depth::kQuick, volume, Check3d);
  Add(list, "fmt.unsupported", ".2d", Depth::kQuick, flat, CheckNoRecord);
  Add(list, "fmt.unsupported", ".3d", Depth::kQuick, volume, CheckNoRecord);
  ResourceDesc other = flat;
  other.layout = Layout::kLinear;
  Add(list, "fmt.unsupported", ".linear", Depth::kQuick, other, CheckNoRecord);
  other = flat;
  other.sparsity = Sparsity::kWhole;
  Add(list, "fmt.unsupported", ".binding_only", Depth::kQuick, other, CheckNoRequirements);
  other.sparsity = Sparsity::kNone;
  Add(list, "fmt.unsupported", ".ordinary", Depth::kQuick, other, CheckNoRequirements);
}

void AddMultisampled(CaseList& list, const Format& format, bool is_class) {
  for (const SampleCount& count : list.expectations().sample_counts) {
    const ResourceDesc desc = Canonical({.format = &format, .samples = count.samples});
    const std::string variant = fmt::format(".{}x", count.samples);
    const Depth depth = QuickIf(is_class, DefaultIf(count.samples == 4));
    Add(list, "fmt.msaa", variant, depth, desc,
        [count](Context& context, const ResourceDesc& each) { CheckMsaa(context, each, count); });
    Add(list, "fmt.consistent", variant, depth, desc, CheckConsistent);
    if (is_class) Add(list, "fmt.unsupported", variant, depth, desc, CheckNoRecord);
  }
}

}  // namespace

void AddFormatCases(CaseList& list) {
  if (!list.MayWant("fmt.") && !list.MayWant("dim.")) return;
  for (const FormatFacts& facts : list.expectations().formats) {
    const Format& format = *facts.format;
    const bool is_class = IsClassFormat(list.expectations(), format);
    ResourceDesc flat = Canonical({Dimension::k2D, &format});
    ResourceDesc volume = Canonical({Dimension::k3D, &format});
    if (facts.tiling.direct3d == Tileable::kExcluded) {
      // A driver that creates what it cannot tile may corrupt its process, as with a data case.
      list.AddIsolatedQuery("fmt.excluded", format.name, Depth::kQuick,
                            [flat](Context& context) { CheckExcluded(context, flat); });
      Add(list, "fmt.unsupported", ".excluded", Depth::kQuick, flat, CheckSupportBitClear);
    }
    if (IsWanted(facts.tiling.direct3d) || IsWanted(facts.tiling.vulkan)) {
      Add(list, "fmt.required", ".2d", Depth::kQuick, flat, CheckRequired);
      Add(list, "fmt.required", ".3d", Depth::kDefault, volume, CheckRequired);
    }
    if (format.HasDepth() || format.HasStencil()) Add(list, "fmt.depth", "", Depth::kQuick, flat, CheckDepth);
    if (is_class) AddImpossibleKinds(list, flat, volume);
    if (format.kind != FormatKind::kCompressed && IsTyped(format)) AddMultisampled(list, format, is_class);
    if (IsTyped(format)) {
      Add(list, "fmt.aspects", "", QuickIf(is_class || format.kind != FormatKind::kColor), flat,
          CheckAspects);
    }

    flat.mips = volume.mips = kMost;
    Add(list, "fmt.consistent", ".2d", Depth::kQuick, flat, CheckConsistent);
    Add(list, "fmt.consistent", ".3d", QuickIf(is_class), volume, CheckConsistent);
    flat.slices = 3;
    Add(list, "fmt.consistent", ".array", QuickIf(is_class, Depth::kFull), flat, CheckConsistent);
  }
  list.AddQuery("fmt.consistent", "buffer", Depth::kQuick,
                [](Context& context) { CheckConsistent(context, BufferDesc(1'000'000)); });
}

}  // namespace tilecheck
