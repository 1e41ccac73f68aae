#include "suite/harness/lab.h"

#include <algorithm>

#include "backends/parts/memory.h"
#include "backends/parts/pool.h"
#include "backends/parts/transfer.h"
#include "suite/harness/diagnosis.h"
#include "suite/harness/signs.h"
#include "suite/harness/whole.h"
#include "suite/harness/witness.h"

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
// that a case means the same everywhere; Cut::kSubresource gives the large view.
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

void Send(Device& device, Subject& subject, const std::vector<Box>& boxes, const std::vector<std::byte>& data,
          const Way& way) {
  if (way.cut == Cut::kPage) {
    return device.Get<TransferPart>().Write(*subject.resource, way.route, InSmallViews(boxes, way.route),
                                            data);
  }
  const std::vector<Box> pieces = Recut(subject.desc(), boxes, way.cut);
  std::vector<std::byte> recut = RoomFor(subject.desc(), pieces);
  CopyOverlap(subject.desc(), boxes, data, pieces, recut);
  device.Get<TransferPart>().Write(*subject.resource, way.route, pieces, recut);
}

void WritePatterns(Device& device, PageModel& model, Subject& subject, std::span<const Page> pages,
                   const std::optional<Texel>& fill, const Way& way) {
  if (pages.empty()) return;
  const std::vector<Box> boxes = BoxesOf(subject.grid, pages);
  std::vector<std::byte> data = RoomFor(subject.desc(), boxes);
  size_t offset = 0;
  for (const Page& page : pages) {
    const size_t bytes = subject.grid.BytesOf(page);
    model.Write(subject, page, fill)
        .Generate(subject.desc(), subject.grid.BoxesOf(page), std::span(data).subspan(offset, bytes));
    offset += bytes;
  }
  Send(device, subject, boxes, data, way);
}

// Null if the bindings only unmap.
const Pool* OnlyPoolOf(std::span<const Binding> bindings) {
  const Pool* only = nullptr;
  for (const Binding& binding : bindings) {
    if (binding.slot.pool == nullptr) continue;
    Require(only == nullptr || only == binding.slot.pool,
            "the API gives a resource tiles of one pool at a time");
    only = binding.slot.pool;
  }
  return only;
}

}  // namespace

std::vector<Box> Recut(const ResourceDesc& desc, std::span<const Box> boxes, Cut cut) {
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
  for (size_t axis = 0; axis < 3 && cut == Cut::kAskew; ++axis) {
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

Lab::Lab(Context& context) : context_(context), model_(context.NextSeed(), PromisedBy(context.oracle())) {}

Subject& Lab::Create(const ResourceDesc& desc, std::string name) {
  Specimen specimen = desc.sparsity == Sparsity::kWhole ? CreateForOpaqueBinds(context_, desc)
                                                        : CreateSpecimen(context_, desc);
  TileGrid grid(context_, specimen);
  return subjects_.emplace_back(Subject{std::move(specimen.resource), std::move(grid), std::move(name)});
}

Slot Lab::CreateHeap(uint64_t tiles, const std::vector<Subject*>& users) {
  std::vector<Resource*> resources;
  resources.reserve(users.size());
  for (Subject* user : users) resources.push_back(user->resource.get());
  const uint64_t bytes = tiles * users.front()->grid.tile_bytes();
  Require(bytes <= context_.caps().max_heap_bytes, "the device has no heap this large");
  if (!pools_.empty()) context_.NoteStep("heaps");
  if (bytes >= kLargeHeapBytes) context_.NoteStep("large_heap");
  try {
    return {&pools_.emplace_back(
                Pool{context_.device().Get<MemoryPart>().CreateHeap(resources, bytes), pools_.size()}),
            0};
  } catch (const Refused&) {
    if (bytes < kLargeHeapBytes) throw;
    static_cast<void>(context_.device().TakeValidationErrors());
    throw Unsupported("the device has no room for a heap this large");
  }
}

std::vector<Mapping> Lab::Note(const Subject& subject, std::span<const Binding> bindings) {
  if (context_.device().Find<PoolPart>() != nullptr) {
    if (const Pool* pool = OnlyPoolOf(bindings)) model_.LeaveOtherPools(subject, *pool);
  }
  std::vector<Mapping> mappings;
  for (const auto& [region, slot] : bindings) {
    mappings.push_back({region, slot.pool != nullptr ? slot.pool->heap.get() : nullptr, slot.tile});
    uint64_t next = 0;
    for (const TileCoord& tile : TilesIn(region)) model_.Map(subject, tile, slot + next++);
    if (next > 1) context_.NoteStep(region.start.packed ? "tail_run" : "region");
    if (region.start.packed && region.start.at[0] > 0) context_.NoteStep("tail_parts");
  }
  if (bindings.size() >= kManyBinds) context_.NoteStep("many_binds");
  NoteMappingSteps();
  return mappings;
}

void Lab::Map(Subject& subject, std::span<const Binding> bindings) {
  std::vector<Binding> kept;
  bindings = Trimmed(subject, bindings, kept);
  if (!bindings.empty()) context_.device().Get<MemoryPart>().Map(*subject.resource, Note(subject, bindings));
}

void Lab::Map(Subject& subject, std::span<const Page> pages, Slot first) {
  std::vector<Binding> bindings;
  for (const Page& page : pages) {
    bindings.push_back({subject.grid.RegionOf(page), first});
    first = first + subject.grid.TileCount(page);
  }
  Map(subject, bindings);
}

void Lab::NoteMappingSteps() {
  if (model_.has_remapped()) context_.NoteStep("remap");
  if (model_.has_unmapped()) context_.NoteStep("unmap");
}

void Lab::NoteTransferSteps(const std::string& direction, const Subject& subject, std::span<const Page> pages,
                            const Way& way) {
  NoteMappingSteps();
  const std::string route(NameOf(way.route));
  context_.NoteStep("by_" + route);
  context_.NoteStep(direction + "_" + route);
  if (way.cut != Cut::kPage) context_.NoteStep(way.cut == Cut::kAskew ? "askew_boxes" : "whole_boxes");
  if (!std::all_of(pages.begin(), pages.end(),
                   [&](const Page& page) { return model_.IsMapped(subject, page); })) {
    context_.NoteStep(direction + "_unmapped");
  }
}

void Lab::NoteWrite(const Subject& subject, const Way& way) {
  Trial& trial = last_writes_[&subject] = PlainTrial(subject.desc());
  trial.write = way.route;
  trial.clears = way.clears;
  context_.NoteTrial(trial);
}

void Lab::NoteRead(const Subject& subject, const Way& way) {
  Trial trial = last_writes_.try_emplace(&subject, PlainTrial(subject.desc())).first->second;
  trial.read = way.route;
  context_.NoteTrial(trial);
}

void Lab::Write(Subject& subject, std::span<const Page> pages, const Way& way) {
  Pages kept;
  pages = Trimmed(model_, subject, pages, Access::kWrite, way, kept);
  NoteWrite(subject, way);
  NoteTransferSteps("write", subject, pages, way);
  if (!way.clears) return WritePatterns(context_.device(), model_, subject, pages, std::nullopt, way);
  while (!pages.empty()) {
    const auto apart = [&](const Page& page) {
      return way.cut == Cut::kPage || page.slice != pages[0].slice || page.mip != pages[0].mip;
    };
    const auto count =
        static_cast<size_t>(std::find_if(pages.begin() + 1, pages.end(), apart) - pages.begin());
    FillAll(subject, pages.first(count),
            ClearValue(subject.desc(), model_.key() % 251 + model_.journal().size()), way);
    pages = pages.subspan(count);
  }
}

void Lab::Fill(Subject& subject, std::span<const Page> pages, const Texel& value, const Way& way) {
  Pages kept;
  pages = Trimmed(model_, subject, pages, Access::kWrite, way, kept);
  if (!pages.empty()) FillAll(subject, pages, value, way);
}

void Lab::FillAll(Subject& subject, std::span<const Page> pages, const Texel& value, const Way& way) {
  NoteWrite(subject, way);
  NoteTransferSteps("write", subject, pages, way);
  if (!way.clears) return WritePatterns(context_.device(), model_, subject, pages, value, way);
  for (const Page& page : pages) model_.Write(subject, page, value);
  const std::vector<Box> boxes = BoxesOf(subject.grid, pages);
  context_.device().Get<TransferPart>().Clear(
      *subject.resource, way.route,
      way.cut == Cut::kPage ? InSmallViews(boxes, way.route) : Recut(subject.desc(), boxes, way.cut), value);
}

std::vector<std::byte> Lab::Read(Subject& subject, std::span<const Page> pages, const Way& way) {
  NoteRead(subject, way);
  NoteTransferSteps("read", subject, pages, way);
  const std::vector<Box> boxes = BoxesOf(subject.grid, pages);
  std::vector<std::byte> data = RoomFor(subject.desc(), boxes);
  if (way.cut == Cut::kPage) {
    context_.device().Get<TransferPart>().Read(*subject.resource, way.route, InSmallViews(boxes, way.route),
                                               data);
    return data;
  }
  const std::vector<Box> pieces = Recut(subject.desc(), boxes, way.cut);
  std::vector<std::byte> recut = RoomFor(subject.desc(), pieces);
  context_.device().Get<TransferPart>().Read(*subject.resource, way.route, pieces, recut);
  CopyOverlap(subject.desc(), pieces, recut, boxes, data);
  return data;
}

void Lab::Verify(Subject& subject, std::span<const Page> pages, std::string_view step, const Way& way) {
  Pages kept;
  pages = Trimmed(model_, subject, pages, Access::kRead, way, kept);
  Pages readable;
  std::copy_if(pages.begin(), pages.end(), std::back_inserter(readable), [&](const Page& page) {
    return model_.IsMapped(subject, page) ? model_.Contents(subject, page) != nullptr
                                          : context_.caps().unmapped != UnmappedAccess::kForbidden;
  });
  if (readable.empty()) return;
  std::vector<std::byte> actual = Read(subject, readable, way);
  Compare(subject, readable, actual, step);
}

void Lab::VerifySetUp(Subject& subject, std::span<const Page> pages, std::string_view step) {
  try {
    Verify(subject, pages, step);
  } catch (const Mismatch& mismatch) {
    throw DriverFailure(mismatch.what());
  }
}

void Lab::Compare(const Subject& subject, std::span<const Page> pages, std::span<std::byte> actual,
                  std::string_view step) {
  std::vector<std::byte> expected;
  Pages bad;
  std::string first_difference;
  size_t compared = 0;
  for (const Page& page : pages) {
    const std::span<std::byte> found = actual.first(subject.grid.BytesOf(page));
    actual = actual.subspan(found.size());
    const PageModel::Entry* writer = model_.Contents(subject, page);
    if (writer == nullptr &&
        (model_.IsMapped(subject, page) || context_.caps().unmapped != UnmappedAccess::kStrict)) {
      continue;
    }

    const std::vector<Box> boxes = subject.grid.BoxesOf(page);
    expected.resize(found.size());
    (writer != nullptr ? writer->pattern : Pattern{.fill = Texel{}})
        .Generate(subject.desc(), boxes, expected);
    ClearPadding(subject.desc(), boxes, found);
    context_.CountCheck();
    ++compared;
    if (writer == nullptr) NoteUnmappedAccess();
    if (SameBytes(expected, found)) continue;
    bad.push_back(page);
    if (bad.size() > 1) continue;
    Diagnosis diagnosis = DescribeDifference(model_, subject, page, expected, found);
    context_.NoteWrongData(diagnosis.kind);
    NoteSigns(context_, diagnosis.signs);
    first_difference = std::move(diagnosis.text);
    BlameByModel(first_difference);
    const auto values = FirstDifference(expected, found);
    context_.Show(values.first, values.second);
  }
  if (bad.empty()) return;
  context_.About(subject.desc());
  NoteSigns(context_, SignsOfPlace(model_, subject, bad, compared));
  context_.ShowTiles(PictureOf(subject.grid, bad));
  throw Mismatch(fmt::format("{}, {} of {} tiles are bad; {}", step, bad.size(), compared, first_difference));
}

}  // namespace tilecheck
