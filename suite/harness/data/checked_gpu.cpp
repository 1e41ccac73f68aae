#include "suite/harness/data/checked_gpu.h"

#include <algorithm>

#include "backends/parts/memory.h"
#include "backends/parts/pool.h"
#include "backends/parts/transfer.h"
#include "suite/harness/data/diagnosis.h"
#include "suite/harness/data/opaque_resource.h"
#include "suite/harness/data/signs.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

constexpr uint64_t kLargeHeapBytes = uint64_t{64} << 20;
constexpr size_t kManyBinds = 1024;
constexpr size_t kMaxTransferBytes = size_t{256} << 20;

Inheritance PromisedBy(const Oracle& oracle) {
  const auto binds = [&](std::string_view rule) { return oracle.LevelOf(rule) == Level::kFail; };
  return {binds("alias.identical"), binds("alias.moved"), binds("alias.uniform"), binds("alias.buffer")};
}

std::vector<Box> BoxesOf(const TileGrid& grid, std::span<const Page> pages) {
  std::vector<Box> boxes;
  for (const Page& page : pages) {
    for (const Box& box : grid.BoxesOf(page)) boxes.push_back(box);
  }
  return boxes;
}

std::vector<std::byte> RoomFor(const ResourceDesc& desc, std::span<const Box> boxes) {
  size_t bytes = 0;
  for (const Box& box : boxes) bytes += BoxBytes(desc, box);
  Require(bytes <= kMaxTransferBytes, "the device's tiles or tails are too large to fill");
  return std::vector<std::byte>(bytes);
}

// A typed view of each page would be small on one device and large on another. These are small on all, so
// that a case means the same everywhere; BoxSplit::kSubresource gives the large view.
std::vector<Box> InSmallViews(const std::vector<Box>& boxes, Route route) {
  constexpr uint32_t kViewBytes = 16384;
  if (route != Route::kTyped) return boxes;
  std::vector<Box> views;
  for (const Box& box : boxes) {
    for (uint32_t at = 0; at < box.size[0]; at += kViewBytes) {
      views.push_back({0, 0, {box.origin[0] + at, 0, 0}, {std::min(kViewBytes, box.size[0] - at), 1, 1}});
    }
  }
  return views;
}

void Send(Device& device, TiledResource& tiled, const std::vector<Box>& boxes,
          const std::vector<std::byte>& data, const TransferMethod& method) {
  if (method.split == BoxSplit::kPage) {
    return device.Get<TransferPart>().Write(*tiled.resource, method.route, InSmallViews(boxes, method.route),
                                            data);
  }
  const std::vector<Box> pieces = SplitBoxes(tiled.desc(), boxes, method.split);
  std::vector<std::byte> recut = RoomFor(tiled.desc(), pieces);
  CopyOverlap(tiled.desc(), boxes, data, pieces, recut);
  device.Get<TransferPart>().Write(*tiled.resource, method.route, pieces, recut);
}

void WritePatterns(Device& device, PageModel& model, TiledResource& tiled, std::span<const Page> pages,
                   const std::optional<Texel>& fill, const TransferMethod& method) {
  if (pages.empty()) return;
  const std::vector<Box> boxes = BoxesOf(tiled.grid, pages);
  std::vector<std::byte> data = RoomFor(tiled.desc(), boxes);
  size_t offset = 0;
  for (const Page& page : pages) {
    const size_t bytes = tiled.grid.BytesOf(page);
    model.Write(tiled, page, fill)
        .Generate(tiled.desc(), tiled.grid.BoxesOf(page), std::span(data).subspan(offset, bytes));
    offset += bytes;
  }
  Send(device, tiled, boxes, data, method);
}

// Null if the bindings only unmap.
const TilePool* OnlyPoolOf(std::span<const Binding> bindings) {
  const TilePool* only = nullptr;
  for (const Binding& binding : bindings) {
    if (binding.heap_tile.pool == nullptr) continue;
    Require(only == nullptr || only == binding.heap_tile.pool,
            "the API gives a resource tiles of one pool at a time");
    only = binding.heap_tile.pool;
  }
  return only;
}

}  // namespace

std::vector<Box> SplitBoxes(const ResourceDesc& desc, std::span<const Box> boxes, BoxSplit split) {
  std::vector<Box> pieces;
  for (const Box& box : boxes) {
    const Box whole{box.slice, box.mip, {}, desc.MipSize(box.mip), box.aspect};
    if (std::find(pieces.begin(), pieces.end(), whole) == pieces.end()) pieces.push_back(whole);
  }
  // All depth and then all stencil, so that a write of one aspect that spoils the other cannot pass on
  // leftovers.
  std::stable_partition(pieces.begin(), pieces.end(),
                        [](const Box& box) { return box.aspect == Aspect::kMain; });
  const Vec3 splits{desc.IsBuffer() ? 12 : 3 * desc.format->element_width, 5 * desc.format->element_height,
                    1};
  for (size_t axis = 0; axis < 3 && split == BoxSplit::kAskew; ++axis) {
    for (size_t i = pieces.size(); i-- > 0;) {
      if (pieces[i].size[axis] <= splits[axis]) continue;
      Box rest = pieces[i];
      rest.origin[axis] = pieces[i].size[axis] = splits[axis];
      rest.size[axis] -= splits[axis];
      pieces.push_back(rest);
    }
  }
  return pieces;
}

std::vector<Box> BoxesFor(const TransferMethod& method, const ResourceDesc& desc,
                          const std::vector<Box>& boxes) {
  return method.split == BoxSplit::kPage ? InSmallViews(boxes, method.route)
                                         : SplitBoxes(desc, boxes, method.split);
}

CheckedGpu::CheckedGpu(Context& context)
    : context_(context), model_(context.NextSeed(), PromisedBy(context.oracle())) {}

TiledResource& CheckedGpu::Create(const ResourceDesc& desc, std::string name) {
  QueriedResource queried = desc.sparsity == Sparsity::kWhole ? CreateForOpaqueBinds(context_, desc)
                                                              : CreateAndQuery(context_, desc);
  TileGrid grid(context_, queried);
  return resources_.emplace_back(
      TiledResource{std::move(queried.resource), std::move(grid), std::move(name)});
}

HeapTile CheckedGpu::CreateHeap(uint64_t tiles, const std::vector<TiledResource*>& users) {
  std::vector<Resource*> resources;
  resources.reserve(users.size());
  for (TiledResource* user : users) resources.push_back(user->resource.get());
  const uint64_t bytes = tiles * users.front()->grid.tile_bytes();
  Require(bytes <= context_.caps().max_heap_bytes, "the device has no heap this large");
  if (!pools_.empty()) context_.NoteStep("heaps");
  if (bytes >= kLargeHeapBytes) context_.NoteStep("large_heap");
  try {
    return {&pools_.emplace_back(
                TilePool{context_.device().Get<MemoryPart>().CreateHeap(resources, bytes), pools_.size()}),
            0};
  } catch (const Refused&) {
    if (bytes < kLargeHeapBytes) throw;
    static_cast<void>(context_.device().TakeValidationErrors());
    throw Unsupported("the device has no room for a heap this large");
  }
}

std::vector<Mapping> CheckedGpu::Note(const TiledResource& tiled, std::span<const Binding> bindings) {
  if (context_.device().Find<PoolPart>() != nullptr) {
    if (const TilePool* pool = OnlyPoolOf(bindings)) model_.LeaveOtherPools(tiled, *pool);
  }
  std::vector<Mapping> mappings;
  for (const auto& [region, heap_tile] : bindings) {
    mappings.push_back(
        {region, heap_tile.pool != nullptr ? heap_tile.pool->heap.get() : nullptr, heap_tile.tile});
    uint64_t next = 0;
    for (const TileCoord& tile : TilesIn(region)) model_.Map(tiled, tile, heap_tile + next++);
    if (next > 1) context_.NoteStep(region.start.packed ? "tail_run" : "region");
    if (region.start.packed && region.start.at[0] > 0) context_.NoteStep("tail_parts");
  }
  if (bindings.size() >= kManyBinds) context_.NoteStep("many_binds");
  NoteMappingSteps();
  return mappings;
}

void CheckedGpu::Map(TiledResource& tiled, std::span<const Binding> bindings) {
  std::vector<Binding> kept;
  bindings = Trimmed(tiled, bindings, kept);
  if (!bindings.empty()) context_.device().Get<MemoryPart>().Map(*tiled.resource, Note(tiled, bindings));
}

void CheckedGpu::Map(TiledResource& tiled, std::span<const Page> pages, HeapTile first) {
  std::vector<Binding> bindings;
  for (const Page& page : pages) {
    bindings.push_back({tiled.grid.RegionOf(page), first});
    first = first + tiled.grid.TileCount(page);
  }
  Map(tiled, bindings);
}

void CheckedGpu::NoteMappingSteps() {
  if (model_.has_remapped()) context_.NoteStep("remap");
  if (model_.has_unmapped()) context_.NoteStep("unmap");
  if (model_.has_doubtful_data()) context_.Soften();
}

void CheckedGpu::NoteTransferSteps(const std::string& direction, const TiledResource& tiled,
                                   std::span<const Page> pages, const TransferMethod& method) {
  NoteMappingSteps();
  NoteRoute(context_, direction, method.route);
  if (method.split != BoxSplit::kPage)
    context_.NoteStep(method.split == BoxSplit::kAskew ? "askew_boxes" : "whole_boxes");
  if (!std::all_of(pages.begin(), pages.end(),
                   [&](const Page& page) { return model_.IsMapped(tiled, page); })) {
    context_.NoteStep(direction + "_unmapped");
  }
}

void CheckedGpu::NoteWrite(const TiledResource& tiled, const TransferMethod& method) {
  RoundTrip& round_trip = last_writes_[&tiled] = PlainRoundTrip(tiled.desc());
  round_trip.write = method.route;
  round_trip.clears = method.clears;
  context_.NoteRoundTrip(round_trip);
}

void CheckedGpu::NoteRead(const TiledResource& tiled, const TransferMethod& method) {
  RoundTrip round_trip = last_writes_.try_emplace(&tiled, PlainRoundTrip(tiled.desc())).first->second;
  round_trip.read = method.route;
  context_.NoteRoundTrip(round_trip);
}

void CheckedGpu::NoteTransfer(const TiledResource& tiled, std::span<const Page> pages,
                              const TransferMethod& method, bool writes) {
  writes ? NoteWrite(tiled, method) : NoteRead(tiled, method);
  NoteTransferSteps(writes ? "write" : "read", tiled, pages, method);
}

void CheckedGpu::Write(TiledResource& tiled, std::span<const Page> pages, const TransferMethod& method) {
  Pages kept;
  pages = Trimmed(model_, tiled, pages, Access::kWrite, method, kept);
  NoteTransfer(tiled, pages, method, true);
  if (!method.clears) return WritePatterns(context_.device(), model_, tiled, pages, std::nullopt, method);
  while (!pages.empty()) {
    const auto apart = [&](const Page& page) {
      return method.split == BoxSplit::kPage || page.slice != pages[0].slice || page.mip != pages[0].mip;
    };
    const auto count =
        static_cast<size_t>(std::find_if(pages.begin() + 1, pages.end(), apart) - pages.begin());
    FillAll(tiled, pages.first(count), ClearValue(tiled.desc(), model_.key() % 251 + model_.journal().size()),
            method);
    pages = pages.subspan(count);
  }
}

void CheckedGpu::Fill(TiledResource& tiled, std::span<const Page> pages, const Texel& value,
                      const TransferMethod& method) {
  Pages kept;
  pages = Trimmed(model_, tiled, pages, Access::kWrite, method, kept);
  if (!pages.empty()) FillAll(tiled, pages, value, method);
}

void CheckedGpu::FillAll(TiledResource& tiled, std::span<const Page> pages, const Texel& value,
                         const TransferMethod& method) {
  NoteTransfer(tiled, pages, method, true);
  if (!method.clears) return WritePatterns(context_.device(), model_, tiled, pages, value, method);
  for (const Page& page : pages) model_.Write(tiled, page, value);
  context_.device().Get<TransferPart>().Clear(
      *tiled.resource, method.route, BoxesFor(method, tiled.desc(), BoxesOf(tiled.grid, pages)), value);
}

std::vector<std::byte> CheckedGpu::Read(TiledResource& tiled, std::span<const Page> pages,
                                        const TransferMethod& method) {
  NoteTransfer(tiled, pages, method, false);
  const std::vector<Box> boxes = BoxesOf(tiled.grid, pages);
  std::vector<std::byte> data = RoomFor(tiled.desc(), boxes);
  if (method.split == BoxSplit::kPage) {
    context_.device().Get<TransferPart>().Read(*tiled.resource, method.route,
                                               InSmallViews(boxes, method.route), data);
    return data;
  }
  const std::vector<Box> pieces = SplitBoxes(tiled.desc(), boxes, method.split);
  std::vector<std::byte> recut = RoomFor(tiled.desc(), pieces);
  context_.device().Get<TransferPart>().Read(*tiled.resource, method.route, pieces, recut);
  CopyOverlap(tiled.desc(), pieces, recut, boxes, data);
  return data;
}

void CheckedGpu::Verify(TiledResource& tiled, std::span<const Page> pages, std::string_view step,
                        const TransferMethod& method) {
  Pages kept;
  pages = Trimmed(model_, tiled, pages, Access::kRead, method, kept);
  Pages readable;
  std::copy_if(pages.begin(), pages.end(), std::back_inserter(readable), [&](const Page& page) {
    return model_.IsMapped(tiled, page) ? model_.Contents(tiled, page) != nullptr
                                        : context_.caps().unmapped != UnmappedAccess::kForbidden;
  });
  if (readable.empty()) return;
  std::vector<std::byte> actual = Read(tiled, readable, method);
  Compare(tiled, readable, actual, step);
}

void CheckedGpu::VerifySetUp(TiledResource& tiled, std::span<const Page> pages, std::string_view step,
                             const TransferMethod& method) {
  try {
    Verify(tiled, pages, step, method);
  } catch (const Mismatch& mismatch) {
    throw DriverFailure(mismatch.what());
  }
}

void CheckedGpu::Compare(const TiledResource& tiled, std::span<const Page> pages, std::span<std::byte> actual,
                         std::string_view step) {
  std::vector<std::byte> expected;
  Pages bad;
  std::string first_difference;
  size_t compared = 0;
  NoteChecks(context_, tiled.grid, ProvingPages(model_, tiled, pages));
  for (const Page& page : pages) {
    const std::span<std::byte> found = actual.first(tiled.grid.BytesOf(page));
    actual = actual.subspan(found.size());
    const PageModel::Entry* writer = model_.Contents(tiled, page);
    if (writer == nullptr &&
        (model_.IsMapped(tiled, page) || context_.caps().unmapped != UnmappedAccess::kStrict)) {
      continue;
    }

    const std::vector<Box> boxes = tiled.grid.BoxesOf(page);
    expected.resize(found.size());
    (writer != nullptr ? writer->pattern : Pattern{.fill = Texel{}}).Generate(tiled.desc(), boxes, expected);
    ClearPadding(tiled.desc(), boxes, found);
    context_.CountCheck();
    ++compared;
    if (writer == nullptr) NoteUnmappedAccess();
    if (writer != nullptr && (writer->tiled != &tiled || writer->page != page))
      context_.NoteStep("checks_alias");
    if (SameBytes(expected, found)) continue;
    bad.push_back(page);
    if (bad.size() > 1) continue;
    Diagnosis diagnosis = DescribeDifference(model_, tiled, page, expected, found);
    context_.NoteWrongData(diagnosis.kind);
    NoteSigns(context_, diagnosis.signs);
    first_difference = std::move(diagnosis.text);
    BlameByModel(first_difference);
    const auto values = FirstDifference(expected, found);
    context_.Show(values.first, values.second);
  }
  if (bad.empty()) return;
  context_.About(tiled.desc());
  NoteSigns(context_, SignsOfPlace(model_, tiled, bad, compared));
  context_.ShowTiles(PictureOf(tiled.grid, bad));
  throw Mismatch(fmt::format("{}, {} of {} tiles are bad; {}", step, bad.size(), compared, first_difference));
}

}  // namespace tilecheck
