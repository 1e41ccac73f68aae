// map.address_space, life.offer and pool.dropped: what the operating system manages.
#include "backends/parts/paging.h"

#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/cases/pool/dropped_write.h"

namespace tilecheck {
namespace {

constexpr uint32_t kPromisedAddressBits = 40;

PagingPart& RequireTerabytePromised(Context& context) {
  auto& paging = context.device().Get<PagingPart>();
  Require(sizeof(void*) == 8, "only a 64-bit process is promised a terabyte");
  return paging;
}

void CheckAddressBits(Context& context) {
  const uint32_t bits = RequireTerabytePromised(context).AddressBits();
  context.Show(ToJson(kPromisedAddressBits), ToJson(bits));
  context.Expect(bits >= kPromisedAddressBits, "the process has {} bits of address space, and not {}", bits,
                 kPromisedAddressBits);
}

// The driver's own allocations take some of the terabyte, and "most" is the application's.
void CheckHalfATerabyte(Context& context) {
  RequireRight(RequireTerabytePromised(context).AddressBits() >= kPromisedAddressBits,
               "the device reports less; see map.address_space.reported");
  CheckedGpu gpu(context);
  const ResourceDesc largest = Texture2d(FormatNamed("r32g32_uint"), 16384, 16384);
  constexpr uint64_t kEach = 2 * kGibibyte;
  constexpr uint64_t kOthers = (uint64_t{1} << (kPromisedAddressBits - 1)) / kEach - 1;
  TiledResource& first = gpu.Create(largest, "the first texture");
  std::vector<std::unique_ptr<Resource>> others;
  try {
    while (others.size() < kOthers) others.push_back(context.device().CreateResource(largest));
  } catch (const Refused& refusal) {
    static_cast<void>(context.device().TakeValidationErrors());
    throw Mismatch(fmt::format("after {} GiB of textures with no tile mapped, {}",
                               (1 + others.size()) * kEach / kGibibyte, refusal.what()));
  }
  TiledResource& last = gpu.Create(largest, "the texture past half a terabyte");

  // Where addresses wrap, the second mapping replaces the first.
  const Pages corners = first.grid.Corners(0, 0);
  const HeapTile heap = gpu.CreateHeap(2 * corners.size(), {&first, &last});
  gpu.Map(first, corners, heap);
  gpu.Write(first, corners);
  gpu.Map(last, corners, heap + corners.size());
  gpu.Write(last, corners);
  gpu.VerifySetUp(first, corners, "after a texture half a terabyte on was mapped and written");
  gpu.VerifySetUp(last, corners, "after it was mapped and written");
}

// A resource whose heap has two places for it, with other data in each. It is left at the first.
struct Offered {
  Offered(Context& context, const ResourceSpec& spec)
      : paging(context.device().Get<PagingPart>()),
        gpu(context),
        tiled(spec.Create(gpu)),
        pages(tiled.grid.AllPages()),
        first(gpu.CreateHeap(2 * tiled.grid.TileCount(pages), {&tiled})),
        second(first + tiled.grid.TileCount(pages)) {
    for (const HeapTile& place : {second, first}) {
      gpu.Map(tiled, pages, place);
      gpu.Write(tiled, pages);
    }
    context.NoteStep("offer");
    paging.Offer(*first.pool->heap);
  }

  PagingPart& paging;
  CheckedGpu gpu;
  TiledResource& tiled;
  Pages pages;
  HeapTile first;
  HeapTile second;
};

void CheckOffer(Context& context, const ResourceSpec& spec) {
  Offered offered(context, spec);
  auto& [paging, gpu, tiled, pages, first, second] = offered;
  // This would take the memory, if the driver had freed it.
  TiledResource& newcomer = spec.Create(gpu, "a newer resource");
  gpu.Map(newcomer, pages, gpu.CreateHeap(newcomer.grid.TileCount(pages), {&newcomer}));
  gpu.Write(newcomer, pages);

  const bool is_kept = paging.TakeBack(*first.pool->heap);
  if (is_kept) gpu.Verify(tiled, pages, "after its heap was offered and taken back");
  gpu.Write(tiled, pages);
  gpu.Map(tiled, pages, second);
  if (is_kept) gpu.Verify(tiled, pages, "in tiles that were not mapped while their heap was offered");
  gpu.Write(tiled, pages);
  gpu.Map(tiled, pages, first);
  gpu.Verify(tiled, pages, "in tiles that it wrote through mappings from before the offer");
  gpu.Verify(newcomer, pages, "after another heap was taken back and written");
}

void CheckWriteWhileOffered(Context& context, const ResourceSpec& spec) {
  static_cast<void>(context.device().Get<PoolPart>());
  Offered offered(context, spec);
  MakeDroppedWrite(offered.gpu, offered.tiled);
  Require(offered.paging.TakeBack(*offered.first.pool->heap), "the system discarded the pool's contents");
  offered.gpu.Verify(offered.tiled, offered.pages, "after a write while its pool was offered");
}

}  // namespace

void AddPagingCases(CaseList& list) {
  Cases(list).With("variant", "reported").Query("map.address_space", CheckAddressBits);
  Cases(list).With("variant", "reserved").AtDepth(Depth::kFull).Data("map.address_space", CheckHalfATerabyte);
  const auto resources = EachResource(list, {kChain, kWholeRow}).AtDepth(CheapOrFull);
  resources.Data("life.offer", CheckOffer);
  resources.With("variant", "offered").Data("pool.dropped", CheckWriteWhileOffered);
}

}  // namespace tilecheck
