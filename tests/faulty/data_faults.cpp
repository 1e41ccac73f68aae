// Drivers that put data in the wrong place.
#include <algorithm>
#include <map>
#include <set>

#include "backends/parts/layout.h"
#include "backends/parts/memory.h"
#include "backends/parts/tile.h"
#include "backends/parts/transfer.h"
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

using Kind = TileRange::Kind;

constexpr emulator::Vendor kLikeVulkan{.name = "reference", .like_vulkan = true};

auto TreatRanges(Kind from, Kind as) {
  return [=](MapCall& call) {
    for (TileRange& range : call.ranges) range.kind = range.kind == from ? as : range.kind;
  };
}

bool AreAll(const MapCall& call, Kind kind) {
  return std::all_of(call.ranges.begin(), call.ranges.end(),
                     [&](const TileRange& range) { return range.kind == kind; });
}

// A driver whose stored bytes depend on something that they must not: it reads back its own writes, but no
// alias's.
template <typename Key>
Fault Encoding(std::string_view name, std::string_view rule, Key key, std::string_view profile = "direct3d") {
  const auto recode = [key](Transfer& call) {
    std::span<std::byte> rest = call.data;
    for (const Box& box : call.boxes) {
      const std::span<std::byte> part =
          rest.first(std::min(rest.size(), BoxBytes(call.resource.desc(), box)));
      const auto mask = static_cast<std::byte>(key(call.resource, box));
      for (std::byte& byte : part) byte ^= mask;
      rest = rest.subspan(part.size());
    }
  };
  // Zeros from unmapped tiles would be recoded too, so it does not promise them.
  return {.name = name,
          .rule = rule,
          .profile = profile,
          .open = [](DeviceInfo& info) { info.capabilities.unmapped = UnmappedAccess::kSafe; },
          .before_transfer =
              [recode](Transfer& call) {
                if (call.writes) recode(call);
              },
          .after_read = recode};
}

// Another number for each of the last 255 resources seen.
uint64_t Identity(const Resource& resource) {
  static std::map<const Resource*, uint64_t> numbers;
  return numbers.try_emplace(&resource, numbers.size() % 255 + 1).first->second;
}

// Notes that a box is zero beside the resource, as a fast clear does, and never writes the memory.
Fault ZeroKeptAside() {
  static std::map<const Resource*, std::vector<Box>> zeroed;
  return {.name = "zeros_kept_as_metadata",
          .rule = "alias.zero",
          .created = [](Device&, Resource& resource) { zeroed.erase(&resource); },
          .before_transfer =
              [](Transfer& call) {
                if (!call.writes) return;
                call.dropped = std::all_of(call.data.begin(), call.data.end(),
                                           [](std::byte byte) { return byte == std::byte{}; });
                zeroed[&call.resource] = call.dropped ? call.boxes : std::vector<Box>{};
              },
          .after_read =
              [](Transfer& call) {
                if (zeroed[&call.resource] == call.boxes) {
                  std::fill(call.data.begin(), call.data.end(), std::byte{});
                }
              }};
}

// A fault that only a long history of one tile shows.
Fault LosesFifthChange() {
  static std::map<std::pair<const Resource*, TileCoord>, int> changes;
  return {.name = "fifth_change_of_a_tile_lost",
          .rule = "map.random",
          .created =
              [](Device&, Resource& resource) {
                std::erase_if(changes, [&](const auto& entry) { return entry.first.first == &resource; });
              },
          .map =
              [](MapCall& call) {
                call.dropped =
                    call.regions.size() == 1 && ++changes[{&call.resource, call.regions[0].start}] == 5;
              }};
}

Fault HeapTileHasOneOwner() {
  return {.name = "heap_tile_has_one_owner", .rule = "map.shared", .map = [](MapCall& call) {
            std::set<uint32_t> taken;
            for (TileRange& range : call.ranges) {
              if (range.kind == Kind::kConsecutive && !taken.insert(range.heap_tile).second) {
                range.kind = Kind::kNull;
              }
            }
          }};
}

// A write also reaches the heap tiles of the mapping before, as through a translation that was not flushed.
Fault WritesToFormerTiles() {
  static std::map<const Resource*, std::vector<MapCall>> calls;
  return {.name = "write_reaches_former_tile",
          .rule = "map.persist",
          .created = [](Device&, Resource& resource) { calls.erase(&resource); },
          .map = [](MapCall& call) { calls[&call.resource].push_back(call); },
          .before_transfer =
              [](Transfer& call) {
                const std::vector<MapCall>& made = calls[&call.resource];
                if (!call.writes || call.route != Route::kCopy || made.size() < 2) return;
                const MapCall& former = made[made.size() - 2];
                call.real.Get<TilePart>().MapRanges(call.resource, former.regions, former.heap,
                                                    former.ranges);
                call.real.Get<TransferPart>().Write(call.resource, call.route, call.boxes, call.data);
                call.real.Get<TilePart>().MapRanges(call.resource, made.back().regions, made.back().heap,
                                                    made.back().ranges);
              }};
}

// In summed tails, every slice gets the first one's first heap tile.
void RepeatFirstSlicesTail(MapCall& call) {
  if (call.resource.desc().slices == 1 || call.regions.size() != call.ranges.size()) return;
  for (size_t i = 0; i < call.regions.size(); ++i) {
    if (call.regions[i].start.packed && call.ranges[i].kind == Kind::kConsecutive) {
      call.ranges[i].kind = Kind::kReuseSingleTile;
    }
  }
}

// A tail that is mapped tile by tile gets its first tile's memory for all of them.
void RepeatFirstTailTile(MapCall& call) {
  for (size_t i = 1; i < call.regions.size() && call.regions.size() == call.ranges.size(); ++i) {
    if (call.regions[i].start.packed && call.regions[i].start.at[0] > 0) {
      call.ranges[i].heap_tile = call.ranges[i - 1].heap_tile;
    }
  }
}

std::vector<Fault> TailFaults() {
  return {
      {.name = "tail_taken_from_first_tile", .rule = "map.packed", .map = RepeatFirstTailTile},
      {.name = "summed_tails_share_memory",
       .rule = "map.placement",
       .vendor = {.name = "summed", .packing = emulator::Packing::kAllAllowed, .sums_tails = true},
       .map = RepeatFirstSlicesTail},
  };
}

std::vector<Fault> RangeFaults() {
  return {
      {.name = "starts_mapped",
       .rule = "map.initial",
       .created =
           [](Device& real, Resource& resource) {
             static const std::unique_ptr<Heap> kHeap = real.Get<MemoryPart>().CreateHeap({}, 65536);
             if (real.Get<LayoutPart>().QueryTiling(resource).planes[0].packed_mips == 0) {
               real.Get<MemoryPart>().Map(resource, std::vector<Mapping>{{{}, kHeap.get(), 0}});
             }
           }},
      {.name = "skip_unmaps", .rule = "map.update", .map = TreatRanges(Kind::kSkip, Kind::kNull)},
      {.name = "null_skips", .rule = "map.update", .map = TreatRanges(Kind::kNull, Kind::kSkip)},
      {.name = "reuse_counts_up",
       .rule = "map.update",
       .map = TreatRanges(Kind::kReuseSingleTile, Kind::kConsecutive)},
      {.name = "skipping_all_loses_device",
       .rule = "map.update",
       .map =
           [](MapCall& call) {
             if (AreAll(call, Kind::kSkip)) throw DeviceLost("device removed");
           }},
      {.name = "earlier_region_wins",
       .rule = "map.update",
       .map =
           [](MapCall& call) {
             if (call.regions.size() != 2 || call.ranges.size() != 1) return;
             call.real.Get<TilePart>().MapRanges(call.resource, call.regions, call.heap, call.ranges);
             call.regions.pop_back();
             call.ranges[0].count = static_cast<uint32_t>(Volume(call.regions[0].size));
           }},
      {.name = "unmapping_discards",
       .rule = "map.persist",
       .map =
           [](MapCall& call) {
             if (!AreAll(call, Kind::kNull) || call.regions[0].start.packed ||
                 call.resource.desc().samples > 1) {
               return;
             }
             call.real.Get<TilePart>().WriteTiles(call.resource, {call.regions[0].start},
                                                  std::vector<std::byte>(65536), 0);
           }},
      {.name = "box_in_column_order",
       .rule = "map.region",
       .map =
           [](MapCall& call) {
             if (call.regions.size() != 1 || call.regions[0].linear || call.regions[0].size[1] == 1) return;
             const TileRegion box = call.regions[0];
             call.regions.assign(box.size[0], {box.start, {1, box.size[1], box.size[2]}});
             for (uint32_t x = 0; x < box.size[0]; ++x) call.regions[x].start.at[0] += x;
           }},
      {.name = "run_ends_with_its_mip",
       .rule = "order.tiles",
       .map =
           [](MapCall& call) {
             const TileRegion run = call.regions[0];
             if (!run.linear || call.ranges.size() != 1 || call.regions.size() != 1 || run.start.packed) {
               return;
             }
             const auto in_mip = static_cast<uint32_t>(
                 Volume(call.real.Get<LayoutPart>().QueryTiling(call.resource).subresources->front().tiles));
             call.ranges[0].count = call.regions[0].size[0] = std::min(run.size[0], in_mip - run.start.at[0]);
           }},
  };
}

std::vector<Fault> MappingFaults() {
  return {
      {.name = "new_heap_unmaps_the_rest",
       .rule = "map.heaps",
       .map =
           [](MapCall& call) {
             static std::pair<const Resource*, const Heap*> last;
             const auto previous = std::exchange(last, {&call.resource, call.heap});
             if (previous.first != &call.resource || previous.second == call.heap || call.heap == nullptr ||
                 previous.second == nullptr) {
               return;
             }
             const auto total =
                 static_cast<uint32_t>(call.real.Get<LayoutPart>().QueryTiling(call.resource).total_tiles);
             call.real.Get<TilePart>().MapRanges(call.resource,
                                                 std::vector<TileRegion>{{{}, {total, 1, 1}, true}}, nullptr,
                                                 std::vector<TileRange>{{Kind::kNull, 0, total}});
           }},
      {.name = "heap_offset_wraps_at_4gib",
       .rule = "map.limits",
       .map =
           [](MapCall& call) {
             for (TileRange& range : call.ranges) range.heap_tile %= 65536;
           }},
      {.name = "buffer_tile_wraps_at_2gib",
       .rule = "map.limits",
       .map =
           [](MapCall& call) {
             for (TileRegion& region : call.regions) region.start.at[0] %= 32768;
           }},
      {.name = "mappings_copied_in_place",
       .rule = "map.copy",
       .copy_mappings =
           [](Device& real, Resource& to, TileCoord start, Resource& from, TileRegion region) {
             if (!from.desc().IsBuffer()) return real.Get<TilePart>().CopyMappings(to, start, from, region);
             for (uint32_t i = 0; i < region.size[0]; ++i, ++start.at[0], ++region.start.at[0]) {
               real.Get<TilePart>().CopyMappings(to, start, from, {region.start});
             }
           }},
      LosesFifthChange(),
      WritesToFormerTiles(),
      HeapTileHasOneOwner(),
  };
}

// Drops the transfers that `matches` picks.
template <typename Predicate>
Fault Dropping(std::string_view name, std::string_view rule, Predicate matches) {
  return {.name = name, .rule = rule, .before_transfer = [matches](Transfer& call) {
            call.dropped = matches(call);
          }};
}

bool TouchesTail(const Transfer& call) {
  const uint32_t standard = call.real.Get<LayoutPart>().QueryTiling(call.resource).planes[0].standard_mips;
  return !call.resource.desc().IsBuffer() && std::any_of(call.boxes.begin(), call.boxes.end(),
                                                         [&](const Box& box) { return box.mip >= standard; });
}

std::vector<Fault> AccessFaults() {
  return {
      {.name = "unmapped_reads_ones",
       .rule = "null.read",
       .after_read =
           [](Transfer& call) {
             if (std::count(call.data.begin(), call.data.end(), std::byte{}) > 4000) {
               std::replace(call.data.begin(), call.data.end(), std::byte{}, std::byte{0xff});
             }
           }},
      {.name = "unmapped_buffer_copy_loses_device",
       .rule = "null.read",
       .after_read =
           [](Transfer& call) {
             if (call.resource.desc().IsBuffer() &&
                 std::count(call.data.begin(), call.data.end(), std::byte{}) > 60000) {
               throw DeviceLost("device hung");
             }
           }},
      {.name = "filter_ignores_unmapped",
       .rule = "null.filter",
       .filtered = [](float& value) { value = value == 0 ? 1 : value; }},
      {.name = "always_resident", .rule = "null.residency", .residency = [](bool) { return true; }},
      {.name = "tile_copy_loses_offset",
       .rule = "copy.linear",
       .tile_copy = [](TileCopy& call) { call.offset = 0; }},
      {.name = "tile_copy_not_row_major",
       .rule = "copy.linear",
       .tile_copy =
           [](TileCopy& call) {
             for (size_t at = 0; at + 512 <= call.linear.size(); at += 512) {
               std::swap_ranges(&call.linear[at], &call.linear[at + 256], &call.linear[at + 256]);
             }
           }},
      {.name = "packed_copy_loses_origin",
       .rule = "copy.packed",
       .before_transfer =
           [](Transfer& call) {
             if (!TouchesTail(call)) return;
             for (Box& box : call.boxes) box.origin = {};
           }},
      {.name = "sampling_reads_first_slice",
       .rule = "access.texture",
       .before_transfer =
           [](Transfer& call) {
             for (Box& box : call.boxes) box.slice = call.route == Route::kSampled ? 0 : box.slice;
           }},
      Dropping("stores_bypass_page_table", "access.texture",
               [](const Transfer& call) {
                 return call.writes && call.route == Route::kStorage && !call.resource.desc().IsBuffer();
               }),
      Dropping(
          "target_misses_later_tiles", "access.texture",
          [](const Transfer& call) { return call.route == Route::kTarget && call.boxes[0].origin[0] > 0; }),
      Dropping("clear_misses_tails", "access.packed",
               [](const Transfer& call) { return call.route == Route::kClear && TouchesTail(call); }),
      Dropping(
          "typed_view_sees_first_tile", "access.buffer",
          [](const Transfer& call) { return call.route == Route::kTyped && call.boxes[0].origin[0] > 0; }),
      Dropping("resolve_dropped", "access.msaa",
               [](const Transfer& call) { return call.route == Route::kResolve; }),
      Dropping("write_after_takeover_lost", "alias.recycle",
               [](const Transfer& call) { return call.reclaimed; }),
  };
}

// Legal on Vulkan alone: it cannot read an image that another format overwrote, until that is reclaimed.
Fault NeedsReclaim() {
  static const Format* written = nullptr;
  return {.name = "foreign_read_loses_device", .rule = "alias.zero", .before_transfer = [](Transfer& call) {
            const Format* format = call.resource.desc().format;
            if (!call.resource.desc().aliased) return;
            if (call.writes || call.reclaimed) written = format;
            if (written != format) throw DeviceLost("device lost: stale metadata");
          }};
}

std::vector<Fault> AliasFaults() {
  return {
      NeedsReclaim(),
      Encoding("buffers_keyed_apart", "alias.buffer",
               [](const Resource& resource, const Box&) {
                 return resource.desc().IsBuffer() ? Identity(resource) : 0;
               }),
      Encoding("textures_keyed_apart", "alias.identical",
               [](const Resource& resource, const Box&) {
                 return resource.desc().IsBuffer() ? 0 : Identity(resource);
               }),
      Encoding(
          "depth_kept_apart", "alias.depth",
          [](const Resource& resource, const Box&) {
            return resource.desc().format->HasDepth() ? Identity(resource) : 0;
          },
          "vulkan"),
      Encoding(
          "samples_kept_apart", "alias.msaa",
          [](const Resource& resource, const Box&) {
            return resource.desc().samples > 1 ? Identity(resource) : 0;
          },
          "vulkan"),
      {.name = "etc2_mappings_ignored",
       .rule = "map.placement",
       .profile = "vulkan",
       .vendor = kLikeVulkan,
       .map = [](MapCall& call) { call.dropped = call.resource.desc().format->name.starts_with("etc2"); }},
      {.name = "astc_shape_of_4x4_blocks",
       .rule = "shape.2d",
       .profile = "vulkan",
       .vendor = kLikeVulkan,
       .tiling =
           [](const ResourceDesc& desc, Tiling& tiling) {
             if (desc.format->name.starts_with("astc")) tiling.planes[0].shape = {256, 256, 1};
           }},
      Encoding("srgb_stored_apart", "alias.family",
               [](const Resource& resource, const Box&) {
                 return resource.desc().format->name.ends_with("srgb") ? 1 : 0;
               }),
      Encoding(
          "channels_change_layout", "alias.same_size",
          [](const Resource& resource, const Box&) {
            return resource.desc().format->name.starts_with("r16g16_") ? 1 : 0;
          },
          "vulkan"),
      Encoding("mips_keyed_apart", "alias.uniform", [](const Resource&, const Box& box) { return box.mip; }),
      Encoding("zero_differs_by_size", "alias.zero",
               [](const Resource& resource, const Box&) {
                 return resource.desc().format->element_bytes == 8 ? 0x80 : 0;
               }),
      {.name = "layout_follows_position",
       .rule = "alias.moved",
       .profile = "vulkan",
       .vendor = {.name = "positional", .positional = true}},
      ZeroKeptAside(),
  };
}

}  // namespace

std::vector<Fault> DataFaults() {
  std::vector<Fault> faults;
  for (const auto& some : {RangeFaults(), MappingFaults(), TailFaults(), AccessFaults(), AliasFaults()}) {
    faults.insert(faults.end(), some.begin(), some.end());
  }
  return faults;
}

}  // namespace tilecheck::faulty
