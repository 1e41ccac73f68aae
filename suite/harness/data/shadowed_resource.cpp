#include "suite/harness/data/shadowed_resource.h"

#include <algorithm>
#include <cstring>

#include "backends/parts/draw.h"
#include "backends/parts/memory.h"
#include "backends/parts/transfer.h"
#include "suite/harness/data/diagnosis.h"
#include "suite/harness/data/signs.h"
#include "suite/harness/random.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

constexpr size_t kMostBytes = size_t{256} << 20;
constexpr uint32_t kDistinctValues = 251;

// The mappings are at fault, so a control on an ordinary resource has nothing to tell.
struct MappingMismatch : Mismatch {
  using Mismatch::Mismatch;
};

size_t HomesKept() { return Keeps("home", 1) ? 2 : 1; }

bool Overlap(const Box& a, const Box& b) {
  for (size_t axis = 0; axis < 3; ++axis) {
    if (a.origin[axis] >= b.origin[axis] + b.size[axis] || b.origin[axis] >= a.origin[axis] + a.size[axis]) {
      return false;
    }
  }
  return a.slice == b.slice && a.mip == b.mip;
}

bool Overlap(std::span<const Box> boxes, const Box& box) {
  return std::any_of(boxes.begin(), boxes.end(), [&](const Box& each) { return Overlap(each, box); });
}

void FillAtRandom(const ResourceDesc& desc, const Pattern& pattern, std::span<std::byte> data) {
  pattern.Generate(BufferDesc(1), {}, data);
  if (desc.IsBuffer() || desc.format->numeric == Numeric::kOpaque) return;
  std::array<Texel, 256> values{};
  for (size_t i = 0; i < values.size(); ++i) values[i] = ClearValue(desc, i);
  const size_t bytes = desc.format->element_bytes;
  for (size_t at = 0; at < data.size(); at += bytes) {
    std::memcpy(&data[at], values[static_cast<size_t>(data[at])].data(), bytes);
  }
}

// The element at a byte of the boxes' tight data.
Box ElementAt(const ResourceDesc& desc, std::span<const Box> boxes, size_t byte) {
  for (; byte >= BoxBytes(desc, boxes.front()); boxes = boxes.subspan(1))
    byte -= BoxBytes(desc, boxes.front());
  Box box = boxes.front();
  const Vec3 size = desc.InElements(box.size);
  const auto index = static_cast<uint32_t>(byte / desc.format->element_bytes);
  box.origin[0] += index % size[0] * desc.format->element_width;
  box.origin[1] += index / size[0] % size[1] * desc.format->element_height;
  box.origin[2] += index / size[0] / size[1];
  return box;
}

}  // namespace

ShadowedResource::ShadowedResource(CheckedGpu& gpu, TiledResource& tiled, bool is_tiled)
    : gpu_(gpu), tiled_(tiled) {
  for (uint32_t i = 0; i < desc().slices * desc().mips; ++i) {
    subresources_.push_back({i / desc().mips, i % desc().mips, {}, desc().MipSize(i % desc().mips)});
    bytes_ += BoxBytes(desc(), subresources_.back());
  }
  Require(bytes_ <= kMostBytes, "the device's tiles or tails are too large to fill");
  const Pages pages = grid().AllPages();
  AddResidents(pages);
  if (!is_tiled) {
    ResourceDesc plain = desc();
    plain.sparsity = Sparsity::kNone;
    ordinary_ = context().device().CreateResource(plain);
    return;
  }
  FindHomes(pages);
}

ShadowedResource::ShadowedResource(CheckedGpu& gpu, TiledResource& tiled, const Pages& pages)
    : gpu_(gpu), tiled_(tiled) {
  for (const Page& page : pages) {
    subresources_.push_back(grid().BoxesOf(page).front());
    bytes_ += grid().BytesOf(page);
  }
  Require(bytes_ <= kMostBytes, "the device's tiles or tails are too large to fill");
  AddResidents(pages);
  FindHomes(pages);
}

void ShadowedResource::AddResidents(const Pages& pages) {
  for (const Page& page : pages) {
    Resident& resident = residents_.emplace_back(Resident{page, grid().BoxesOf(page)});
    resident.data.fill(
        std::vector<std::byte>(desc().samples > 1 ? desc().samples * sizeof(Texel) : grid().BytesOf(page)));
  }
}

Pages ShadowedResource::ResidentPages() const {
  Pages pages;
  for (const Resident& resident : residents_) pages.push_back(resident.page);
  return pages;
}

void ShadowedResource::FindHomes(const Pages& pages) {
  std::vector<size_t> order(2 * pages.size());
  for (size_t i = 0; i < order.size(); ++i) order[i] = i;
  Random(context().NextSeed()).Shuffle(order);
  HeapTile next = gpu_.CreateHeap(2 * grid().TileCount(pages), {&tiled_});
  for (const size_t i : order) {
    residents_[i / 2].homes[i % 2] = next;
    next = next + grid().TileCount(pages[i / 2]);
  }
}

void ShadowedResource::Move(const std::function<size_t(size_t, const Page&)>& home_of) {
  std::vector<Binding> bindings;
  for (size_t i = 0; i < residents_.size(); ++i) {
    Resident& resident = residents_[i];
    const size_t home = ordinary_ ? 0 : resident.left_out ? kNowhere : home_of(i, resident.page);
    if (std::exchange(resident.home, home) == home) continue;
    bindings.push_back(
        {grid().RegionOf(resident.page), home == kNowhere ? HeapTile{} : resident.homes[home]});
  }
  if (ordinary_ || bindings.empty()) return;
  // Not CheckedGpu::Map, which `repro` may leave out: the shadowed resource would not follow.
  Narrate("Map or unmap tiles.");
  context().device().Get<MemoryPart>().Map(resource(), gpu_.Note(tiled_, bindings));
}

void ShadowedResource::MoveAll(size_t home) {
  Move([&](size_t, const Page&) { return home; });
}

std::unique_ptr<Resource> ShadowedResource::CreateAlias() const {
  Narrate("Map a second buffer to the same memory.");
  std::unique_ptr<Resource> alias = context().device().CreateResource(desc());
  std::vector<Mapping> mappings;
  for (const Resident& resident : residents_) {
    const HeapTile& tile = resident.homes.at(resident.home);
    mappings.push_back({grid().RegionOf(resident.page), tile.pool->heap.get(), tile.tile});
  }
  context().device().Get<MemoryPart>().Map(*alias, mappings);
  return alias;
}

void ShadowedResource::Fill(size_t home) {
  if (writer_) return writer_(home);
  if (desc().samples > 1) return FillSamples();
  std::vector<Box> boxes;
  size_t bytes = 0;
  for (const Box& box : subresources_) {
    if (ResidentOf(box).left_out) continue;
    boxes.push_back(box);
    bytes += BoxBytes(desc(), box);
  }
  if (boxes.empty()) return;
  std::vector<std::byte> data(bytes);
  const uint64_t seed = context().NextSeed();
  const Pattern pattern{.key = seed, .write = static_cast<uint32_t>(seed >> 32)};
  FillAtRandom(desc(), pattern, data);
  if (filler_) filler_(home, data);
  if (ReproObserver* observer = CurrentObserver()) observer->NoteVariant(pattern, desc(), data);
  const bool has_alias = desc().IsBuffer() && desc().aliased && !ordinary_;
  const std::unique_ptr<Resource> alias = has_alias ? CreateAlias() : nullptr;
  Narrate("Write all of the resource by copy.");
  NoteRoute(context(), "write", Route::kCopy);
  context().device().Get<TransferPart>().Write(alias ? *alias : resource(), Route::kCopy, boxes, data);
  for (Resident& resident : residents_) {
    if (resident.home == kNowhere) continue;
    CopyOverlap(desc(), boxes, data, resident.boxes, resident.data[resident.home]);
  }
}

// No copy reaches a single sample. A draw does.
void ShadowedResource::FillSamples() {
  Device& device = context().device();
  auto& draws = device.Get<DrawPart>();
  device.Get<TransferPart>().Clear(resource(), Route::kTarget, subresources_, {});
  uint64_t number = context().NextSeed() % kDistinctValues;
  std::vector<Drawing> drawings;
  for (Resident& resident : residents_) {
    const Box& box = resident.boxes.front();
    for (uint32_t sample = 0; sample < desc().samples && resident.home != kNowhere; ++sample) {
      const Texel drawn = ClearValue(desc(), number++);
      const bool is_drawn =
          Keeps("sample", static_cast<size_t>(&resident - residents_.data()) * desc().samples + sample);
      const Texel value = is_drawn ? drawn : Texel{};
      std::memcpy(&resident.data[resident.home][sample * sizeof value], value.data(), sizeof value);
      if (!is_drawn) continue;
      drawings.push_back({.slice = box.slice,
                          .origin = {box.origin[0], box.origin[1]},
                          .size = {box.size[0], box.size[1]},
                          .base = ChannelsAsFloat(*desc().format, value),
                          .sample_mask = 1U << sample});
    }
  }
  if (!drawings.empty()) draws.Draw(resource(), drawings);
}

void ShadowedResource::Settle() {
  MoveAll(0);
  Fill(0);
}

void ShadowedResource::WalkMappings(bool with_holes, const std::function<void(size_t)>& fill,
                                    const Visit& step, const Visit& look) {
  // A target loses its contents when it is remapped, and must then be written whole.
  const bool is_target = desc().usage == Usage::kTarget;
  if (with_holes && !is_target) step("before anything was mapped");
  MoveAll(0);
  fill(0);
  step("with every tile mapped");
  if (ordinary_) return;
  const size_t homes = is_target ? 2 : HomesKept();
  if (!is_target && homes == 2) {
    MoveAll(1);
    fill(1);
  }
  for (uint32_t round = 0; round <= (with_holes ? 4 : 0); ++round) {
    // Of the four tiles that meet at a corner, each is the only hole in some round.
    const auto home_of = [&](size_t index, const Page& page) {
      const uint32_t turn = page.at[0] + 2 * page.at[1] + page.at[2] + page.mip + page.slice;
      return turn % 4 + 1 == round ? kNowhere : (index + round) % homes;
    };
    if (Keeps("round", round)) {
      Move(home_of);
      is_target ? fill(0) : NoteChecks(context(), grid(), ResidentPages());
    }
    step(round == 0 ? "after every other tile was moved" : "with some tiles unmapped");
  }
  for (size_t home = 0; home < homes && written_ && !is_target; ++home) {
    MoveAll(home);
    look("after the tiles were mapped back");
  }
}

void ShadowedResource::VisitMappings(bool with_holes, const Visit& visit) {
  with_holes = with_holes && !ordinary_ && context().caps().unmapped != UnmappedAccess::kForbidden;
  bool is_whole = true;
  for (Resident& resident : residents_) {
    const Box& box = resident.boxes.front();
    resident.left_out = with_holes && !writer_ && subresources_.size() > 1 &&
                        !Keeps("subresource", size_t{box.slice} * desc().mips + box.mip);
    is_whole = is_whole && !resident.left_out;
  }
  size_t steps = 0;
  const auto step = [&](std::string_view name) {
    const bool has_holes = !std::all_of(subresources_.begin(), subresources_.end(),
                                        [&](const Box& box) { return IsMapped(box); });
    if (has_holes) context().NoteStep("read_unmapped");
    try {
      if (Keeps("visit", ++steps)) {
        Narrate(fmt::format("Use it, {}{}.", name,
                            is_whole ? "" : ", but for the subresources that play no part"));
        visit(name);
      }
    } catch (const Mismatch&) {
      if (has_holes) NoteSigns(context(), "unmapped");
      throw;
    }
    if (written_ && Keeps("look", steps)) Verify(name);
  };
  try {
    WalkMappings(
        with_holes, [&](size_t home) { Fill(home); }, step, [&](std::string_view name) { Verify(name); });
  } catch (const MappingMismatch&) {
    throw;  // From a walk inside this one.
  } catch (const Mismatch& mismatch) {
    // A second walk returns to former memory, which would turn this failure into a warning.
    const bool would_soften = !grid().keeps_moved_data() && desc().usage != Usage::kTarget;
    if (!ordinary_ && !would_soften && desc().samples == 1 && CurrentObserver() == nullptr)
      CheckByCopiesAlone(with_holes, mismatch);
    throw;
  }
}

void ShadowedResource::CheckByCopiesAlone(bool with_holes, const Mismatch& first) {
  Context::Notes notes = context().notes();
  DropSigns(context());
  const Pages pages = ResidentPages();
  const auto write = [&](size_t /*home*/) { gpu_.Write(tiled_, pages); };
  const auto look = [&](std::string_view name) { gpu_.Verify(tiled_, pages, name); };
  const auto step = [&](std::string_view name) {
    look(name);
    if (!written_) return;
    write(0);
    look(name);
  };
  try {
    WalkMappings(with_holes, write, step, look);
  } catch (const Mismatch& mismatch) {
    throw MappingMismatch(fmt::format("{}\nThat is with copies alone, which were tried after this: {}",
                                      mismatch.what(), first.what()));
  } catch (const Unsupported&) {
    // Direct3D copies no single tile of depth. The first failure stands, and must not become a skip.
    context().notes() = std::move(notes);
    return;
  }
  context().notes() = std::move(notes);
  NoteSigns(context(), "copies_right");
}

void ShadowedResource::Verify(std::string_view step) {
  Narrate("Read all of the resource by copy.");
  NoteRoute(context(), "read", Route::kCopy);
  std::vector<std::byte> all(bytes_);
  context().device().Get<TransferPart>().Read(resource(), Route::kCopy, subresources_, all);
  Pages bad;
  std::string first;
  for (const Resident& resident : residents_) {
    if (resident.home == kNowhere && context().caps().unmapped != UnmappedAccess::kStrict) continue;
    const std::vector<std::byte>& expected = resident.data[resident.home];
    std::vector<std::byte> found(expected.size());
    CopyOverlap(desc(), subresources_, all, resident.boxes, found);
    context().CountCheck();
    if (resident.home == kNowhere) NoteUnmappedAccess();
    if (SameBytes(expected, found)) continue;
    bad.push_back(resident.page);
    if (bad.size() > 1) continue;
    const auto byte = static_cast<size_t>(std::mismatch(found.begin(), found.end(), expected.begin()).first -
                                          found.begin());
    const Box at = ElementAt(desc(), resident.boxes, byte);
    first = fmt::format("{}{} first differs at {}", grid().NameOf(resident.page),
                        resident.home == kNowhere ? ", which is not mapped," : "",
                        desc().IsBuffer() ? fmt::format("byte {}", desc().SpanOffset(at.slice) + at.origin[0])
                                          : fmt::format("texel ({},{},{}) of mip {}", at.origin[0],
                                                        at.origin[1], at.origin[2], at.mip));
    if (ordinary_) continue;
    NoteSigns(context(), Overlap(written_boxes_, {at.slice, at.mip, at.origin, {1, 1, 1}}) ? "in_write"
                                                                                           : "beside_write");
    BlameByModel(first);
    const auto values = FirstDifference(expected, found);
    context().Show(values.first, values.second);
  }
  if (bad.empty()) return written_boxes_.clear();
  context().About(desc());
  if (!ordinary_) {
    NoteSigns(context(), SignsOfPlace(gpu_.model(), tiled_, bad, residents_.size()));
    context().ShowTiles(PictureOf(grid(), bad));
  }
  throw Mismatch(
      fmt::format("{}, a copy finds {} of {} tiles bad; {}", step, bad.size(), residents_.size(), first));
}

const ShadowedResource::Resident& ShadowedResource::ResidentOf(const Box& box) const {
  const Box texel{box.slice, box.mip, box.origin, {1, 1, 1}};
  for (const Resident& resident : residents_) {
    if (Overlap(resident.boxes, texel)) return resident;
  }
  throw InvalidUse("a texel outside the resource");
}

bool ShadowedResource::IsMapped(const Box& box) const {
  return std::none_of(residents_.begin(), residents_.end(), [&](const Resident& resident) {
    return resident.home == kNowhere && Overlap(resident.boxes, box);
  });
}

std::optional<size_t> ShadowedResource::HomeOf(const Box& box) const {
  const size_t home = ResidentOf(box).home;
  const bool is_mixed = std::any_of(residents_.begin(), residents_.end(), [&](const Resident& resident) {
    return resident.home != home && Overlap(resident.boxes, box);
  });
  return home == kNowhere || is_mixed ? std::nullopt : std::optional(home);
}

std::string ShadowedResource::TileName(const Box& box) const { return grid().NameOf(ResidentOf(box).page); }

Texel ShadowedResource::TexelAt(const Box& texel, uint32_t sample) const {
  const Resident& resident = ResidentOf(texel);
  const std::vector<std::byte>& data = resident.data[resident.home];
  Texel value{};
  if (desc().samples > 1) {
    std::memcpy(value.data(), &data[sample * sizeof value], sizeof value);
  } else {
    CopyOverlap(desc(), resident.boxes, data, {&texel, 1}, value);
  }
  return value;
}

std::vector<std::byte> ShadowedResource::Get(const Box& box) const {
  std::vector<std::byte> data(BoxBytes(desc(), box));
  for (const Resident& resident : residents_) {
    if (!Overlap(resident.boxes, box)) continue;
    CopyOverlap(desc(), resident.boxes, resident.data[resident.home], {&box, 1}, data);
  }
  return data;
}

void ShadowedResource::Put(const Box& box, std::span<const std::byte> data) {
  written_ = true;
  written_boxes_.push_back(box);
  if (!IsMapped(box)) context().NoteStep("write_unmapped");
  for (Resident& resident : residents_) {
    if (resident.home == kNowhere || !Overlap(resident.boxes, box)) continue;
    CopyOverlap(desc(), {&box, 1}, data, resident.boxes, resident.data[resident.home]);
  }
}

void RunWithControl(Context& context, const std::function<void(ShadowSet&)>& steps) {
  const auto run = [&](bool is_control) {
    ShadowSet shadows(context, is_control);
    steps(shadows);
  };
  try {
    run(false);
  } catch (const MappingMismatch&) {
    throw;
  } catch (const Mismatch& mismatch) {
    const Context::Notes notes = context.notes();
    try {
      run(true);
      context.notes() = notes;
    } catch (const Mismatch&) {
      context.notes() = notes;
      NoteSigns(context, "ordinary_too");
      throw Mismatch(fmt::format("{}. The same steps fail on an ordinary resource too", mismatch.what()),
                     mismatch.where.file, mismatch.where.line);
    } catch (const Unsupported&) {
      throw mismatch;
    } catch (const Refused&) {
      throw mismatch;
    }
    throw;
  }
}

}  // namespace tilecheck
