// mip.*: how many mips are packed, into how many tiles, and where.
#include <algorithm>

#include "backends/parts/layout.h"
#include "suite/cases/catalog.h"
#include "suite/cases/query/layout_checks.h"
#include "suite/cases/query/sizes.h"

namespace tilecheck {
namespace {

void ExpectPackedMips(Context& context, const MipRange& range, const Plane& plane, const Vec3& shape) {
  context.Show(JsonObject().Add("min", range.min).Add("max", range.max).Close(), ToJson(plane.packed_mips));
  context.Expect(range.Holds(plane.packed_mips),
                 "{} mips are packed, but with tiles of {} only {} to {} may be", plane.packed_mips,
                 SizeText(shape), range.min, range.max);
}

void RequireCriterion(const Context& context, const Plane& plane, Criterion criterion) {
  const Criterion applies = context.oracle().CriterionFor(plane);
  if (applies != criterion) Require(false, fmt::format("{} applies instead", NameOf(applies)));
}

void CheckCriterion(Context& context, const ResourceDesc& wanted, Criterion criterion) {
  // Only the choice between the last two needs the resource.
  RequireCriterion(context, {.flags = PlaneFlags{.aligned_mips = criterion == Criterion::kVkAligned}},
                   criterion);
  const QueriedResource queried = CreateAndQuery(context, wanted);
  const ResourceDesc& desc = queried.desc();
  RequireCriterion(context, queried.plane(), criterion);
  for (const Plane& plane : queried.tiling.planes) {
    const Vec3 shape = TrustedShape(context, desc, plane);
    context.Expect(context.caps().aligned_mips || !plane.flags || !plane.flags->aligned_mips,
                   "it has the aligned-mips flag, but the device does not claim residencyAlignedMipSize");
    const Criterion own = context.oracle().CriterionFor(plane);
    ExpectPackedMips(context, context.oracle().LegalPackedMips(desc, shape, own), plane, shape);
    const MipRange usual = context.oracle().UsualPackedMips(desc, shape, own);
    if (!usual.Holds(plane.packed_mips)) {
      context.Doubt(fmt::format(
          "{} mips are packed, where the specification describes {}: mip {} {} (erratum E9)",
          plane.packed_mips, usual.max, desc.mips - std::max(usual.max, plane.packed_mips),
          plane.packed_mips < usual.min ? "fits half a tile on every axis, yet has a tile of its own"
                                        : "fills a tile on every axis, yet is packed"));
    }
  }
}

template <Criterion kCriterion>
void CheckCriterionOf(Context& context, const ResourceDesc& desc) {
  CheckCriterion(context, desc, kCriterion);
}

QueriedResource CreateExample(Context& context, const MipExample& example) {
  QueriedResource queried = CreateAndQuery(context, example.desc);
  Require(
      TrustedShape(context, example.desc, queried.plane()) == context.oracle().StandardShape(example.desc),
      "the example assumes the standard shape");
  return queried;
}

void CheckExampleRange(Context& context, const MipExample& example, Criterion criterion) {
  const QueriedResource queried = CreateExample(context, example);
  const Plane& plane = queried.plane();
  RequireCriterion(context, plane, criterion);
  const auto index = static_cast<size_t>(criterion);
  ExpectPackedMips(context, example.packed_mips.at(index), plane,
                   *context.oracle().StandardShape(example.desc));
  const uint32_t least = context.expectations().criteria.at(index).standard_at_least == MipBound::kAligned
                             ? example.aligned
                             : example.full;
  context.Expect(plane.standard_mips >= least, "{} mips are standard, but at least {} must be",
                 plane.standard_mips, least);
}

void ExpectPackedTiles(Context& context, uint64_t least, const Plane& plane) {
  context.Show(JsonObject().Add("min", least).Close(), ToJson(plane.packed_tiles));
  context.Expect(plane.packed_tiles >= least, "its {} packed mips have {} tiles, but need at least {}",
                 plane.packed_mips, plane.packed_tiles, least);
}

void CheckExampleTail(Context& context, const MipExample& example) {
  const QueriedResource queried = CreateExample(context, example);
  Require(queried.plane().standard_mips <= example.full, "the device packs fewer mips than the example does");
  ExpectPackedTiles(context, example.least_packed_tiles, queried.plane());
}

QueriedResource CreateWithTail(Context& context, const ResourceDesc& desc) {
  QueriedResource queried = CreateAndQuery(context, desc);
  const std::vector<Plane>& planes = queried.tiling.planes;
  Require(std::any_of(planes.begin(), planes.end(), [](const Plane& plane) { return plane.packed_mips > 0; }),
          "no mip is packed");
  return queried;
}

void CheckTailCapacity(Context& context, const ResourceDesc& desc) {
  const QueriedResource queried = CreateWithTail(context, desc);
  for (const Plane& plane : queried.tiling.planes) {
    ExpectPackedTiles(
        context, context.oracle().LeastPackedTiles(queried.desc(), plane, TrustedTileBytes(queried.tiling)),
        plane);
  }
}

void CheckSuffix(Context& context, const ResourceDesc& desc) {
  RequireTileCommands(context);
  const QueriedResource queried = CreateAndQuery(context, desc);
  const uint32_t mips = queried.desc().mips;
  const uint32_t packed = queried.plane().packed_mips;
  context.Expect(packed <= mips, "{} mips are packed", packed);
  uint32_t index = 0;
  for (const SubresourceTiling& entry : *queried.tiling.subresources) {
    const bool is_packed = entry.start == kPackedTileIndex || Volume(entry.tiles) == 0;
    context.Expect(is_packed == (index % mips >= mips - packed),
                   "slice {}, mip {} is {}, but the last {} mips are the packed ones", index / mips,
                   index % mips, is_packed ? "packed" : "standard", packed);
    ++index;
  }
}

void CheckPerSlice(Context& context, const ResourceDesc& wanted) {
  const QueriedResource queried = CreateWithTail(context, wanted);
  const ResourceDesc& desc = queried.desc();
  const Plane& plane = queried.plane();
  const Vec3 shape = TrustedShape(context, desc, plane);
  if (HasSummedTails(desc, shape, queried.tiling)) {
    return context.Doubt("the packed tiles are summed over the slices (erratum E7)");
  }
  if (plane.HasSingleTail()) {
    return context.Doubt("its slices share one tail, so they cannot be mapped apart");
  }
  if (queried.tiling.total_bytes) return context.CountCheck();
  const uint64_t share =
      queried.tiling.total_tiles / desc.slices - TilesBefore(desc, shape, plane.standard_mips);
  context.ExpectEqual("the count of packed tiles, beside one slice's share of the total,", share,
                      plane.packed_tiles);
}

void CheckArray(Context& context, ResourceDesc desc) {
  desc = WithinLimits(desc, context.caps());
  Require(context.caps().tier.has_value(), "a device that names no Direct3D tier has no such limit");
  Require(context.device().Get<LayoutPart>().QuerySupport(desc).tiled,
          "the device does not tile this format in this way");
  const bool allowed = context.oracle().Forbidden(desc).empty();
  context.Expect((TryToCreate(context, desc) != nullptr) == allowed, "tier {} must {} this array",
                 context.oracle().tier(), allowed ? "accept" : "refuse");
}

void CheckTailRanges(Context& context, const ResourceDesc& desc) {
  Require(!context.caps().tile_commands, "the API gives a tail no byte range");
  const QueriedResource queried = CreateWithTail(context, desc);
  const uint64_t block = TrustedTileBytes(queried.tiling);
  std::vector<std::pair<uint64_t, uint64_t>> ranges;
  for (const Plane& plane : queried.tiling.planes) {
    if (plane.packed_mips == 0) continue;
    const TailRange& tail = *plane.tail;
    context.Expect(tail.bytes % block == 0, "its tail of {} bytes is not whole blocks of {}", tail.bytes,
                   block);
    context.Expect(tail.offset % block == 0, "its tail's offset {} is not whole blocks of {}", tail.offset,
                   block);
    context.Expect(tail.stride % block == 0, "its tail's stride {} is not whole blocks of {}", tail.stride,
                   block);
    for (uint32_t slice = 0; slice < (plane.HasSingleTail() ? 1 : queried.desc().slices); ++slice) {
      ranges.emplace_back(tail.offset + slice * tail.stride, tail.bytes);
    }
  }
  std::sort(ranges.begin(), ranges.end());
  for (size_t i = 1; i < ranges.size(); ++i) {
    context.Expect(ranges[i].first - ranges[i - 1].first >= ranges[i - 1].second,
                   "the tails at offsets {} and {} overlap", ranges[i - 1].first, ranges[i].first);
  }
  // An offset outside the image is a token that the driver knows again (erratum E16). One inside is an
  // address.
  const uint64_t size = *queried.tiling.total_bytes;
  if (ranges.front().first < size &&
      (ranges.back().first > size || ranges.back().second > size - ranges.back().first)) {
    context.Doubt("its tails start inside the image's size and run past it, where no bind may reach");
  }
}

std::vector<ResourceDesc> ArraysAroundLimits(const Expectations& expectations) {
  std::vector<ResourceDesc> arrays;
  for (const SizeClass& size_class : expectations.classes) {
    const Format& format = *size_class.format;
    const uint32_t width = size_class.shape_2d[0];
    const uint32_t height = size_class.shape_2d[1];
    arrays.insert(
        arrays.end(),
        {Texture2d(format, 2 * width, 2 * height, 2, 2), Texture2d(format, 2 * width, 2 * height, 3, 2),
         Texture2d(format, 4 * width, 4 * height, kMost, 6),
         Texture2d(format, width + format.element_width, height, 1, 2),
         Texture2d(format, 3 * width, 3 * height, 2, 2), Texture2d(format, width, 16, 1, 2)});
  }
  return arrays;
}

}  // namespace

LayoutChecks TailChecks(const ResourceDesc& /*desc*/) {
  return {{"mip.tiles_min", CheckTailCapacity},
          {"mip.vk_tail", CheckTailRanges},
          {NameOf(Criterion::kVkDefault), CheckCriterionOf<Criterion::kVkDefault>},
          {NameOf(Criterion::kVkAligned), CheckCriterionOf<Criterion::kVkAligned>},
          {NameOf(Criterion::kVkUnflagged), CheckCriterionOf<Criterion::kVkUnflagged>}};
}

void AddMipCases(CaseList& list) {
  if (!list.MayWant("mip.")) return;
  const Cases textures = TextureSizes(list);
  const Cases examples = EachExample(list);
  for (size_t i = 0; i < kCriteria; ++i) {
    const auto criterion = static_cast<Criterion>(i);
    textures.Query(NameOf(criterion), [criterion](Context& context, const SizedResource& sized) {
      CheckCriterion(context, sized, criterion);
    });
    examples.Query(NameOf(criterion), [criterion](Context& context, const MipExample& example) {
      CheckExampleRange(context, example, criterion);
    });
  }
  textures.Query("mip.tiles_min", CheckTailCapacity);
  examples.Query("mip.tiles_min", CheckExampleTail);
  const Cases composite = textures.Where(HasSubresources);
  composite.Query("mip.suffix", CheckSuffix);
  composite.Query("mip.vk_tail", CheckTailRanges);
  textures.Where([](const SizedResource& sized) { return sized.slices != 1; })
      .Query("mip.per_slice", CheckPerSlice);
  Cases(list).Cross("resource", ArraysAroundLimits(list.expectations())).Query("mip.array", CheckArray);
}

}  // namespace tilecheck
