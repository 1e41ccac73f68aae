// buffer.input and buffer.output: a tiled buffer as the input and output of draws, around the edges of its
// tiles.
#include <fmt/ranges.h>

#include <algorithm>

#include "backends/parts/draw.h"
#include "suite/cases/catalog.h"
#include "suite/cases/shader/long_row.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

bool TakesArguments(Feed feed) { return feed >= Feed::kDrawArguments; }
// Their arguments lie 16 bytes apart.
uint32_t CommandsOf(Feed feed) { return feed == Feed::kDrawList ? 2 : 1; }

constexpr uint32_t kFedItems = 12;
constexpr uint32_t kInsideTile = 256;

uint32_t StrideOf(Feed feed) { return feed == Feed::kVertices ? 12 : feed == Feed::kIndices32 ? 4 : 2; }

// The edge lies inside a vertex, between two indices, or after the first argument.
std::vector<uint32_t> OffsetsFor(const ShadowedResource& shadowed, Feed feed) {
  std::vector<uint32_t> offsets;
  for (const uint32_t tile : kEdgeTiles) {
    const auto edge = static_cast<uint32_t>(tile * shadowed.grid().tile_bytes());
    offsets.push_back(edge - (TakesArguments(feed) ? 4 : 16));
    if (tile % 2 == 0) offsets.push_back(edge + kInsideTile);
  }
  return offsets;
}

// Every device takes indices of 24 bits. Arguments are small, and zero wherever a wrong driver may look.
void FillFor(const ShadowedResource& shadowed, Feed feed, size_t home, std::span<std::byte> data) {
  if (feed == Feed::kIndices32) {
    for (size_t at = 3; at < data.size(); at += 4) data[at] = {};
  }
  if (!TakesArguments(feed)) return;
  std::fill(data.begin(), data.end(), std::byte{});
  size_t next = 0;
  for (const uint32_t offset : OffsetsFor(shadowed, feed)) {
    for (uint32_t i = 0; i < 4 * CommandsOf(feed); ++i) {
      if (i % 4 >= (feed == Feed::kDispatchArguments ? 3U : 2U)) continue;
      data[offset + 4 * i] = static_cast<std::byte>(1 + (next++ + 3 * home) % 7);
    }
  }
}

std::vector<Words> RecordsOf(const ShadowedResource& shadowed, Feed feed, uint32_t offset) {
  std::vector<Words> records;
  for (uint32_t command = 0; TakesArguments(feed) && command < CommandsOf(feed); ++command) {
    Words counts = WordsAt(shadowed, offset + 16 * command, 12);
    if (feed != Feed::kDispatchArguments) counts[2] = 1;
    for (uint32_t i = 0; i < counts[0] * counts[1] * counts[2]; ++i) {
      records.push_back({i / counts[2] / counts[1], i / counts[2] % counts[1], i % counts[2], 0});
    }
  }
  for (uint32_t i = 0; !TakesArguments(feed) && i < kFedItems; ++i) {
    const Words item = WordsAt(shadowed, offset + i * StrideOf(feed), StrideOf(feed));
    records.push_back(feed == Feed::kVertices ? Words{i, item[0], item[1], item[2]} : item);
  }
  std::sort(records.begin(), records.end());
  return records;
}

Box BytesFed(Feed feed, uint32_t offset) {
  return ByteRun(offset, TakesArguments(feed) ? 16 * CommandsOf(feed) : kFedItems * StrideOf(feed));
}

void ExpectRecords(ShadowedResource& shadowed, Feed feed, uint32_t offset, std::string_view step) {
  Context& context = shadowed.context();
  const Box read = BytesFed(feed, offset);
  const std::vector<Words> expected = RecordsOf(shadowed, feed, offset);
  std::vector<Words> found =
      context.device().Get<DrawPart>().Consume(shadowed.resource(), feed, offset, kFedItems);
  context.CountCheck();
  const std::string place = fmt::format("{}, from byte {} of {}", step, offset, shadowed.TileName(read));
  if (!shadowed.IsMapped(read)) NoteUnmappedAccess();
  if (!WordIs(static_cast<uint32_t>(expected.size()), static_cast<uint32_t>(found.size()))) {
    throw Mismatch(BlameByModel(
        fmt::format("{}, {} points or groups ran, not {}", place, found.size(), expected.size())));
  }
  found.resize(expected.size());  // They differ only while `repro` feeds the case other numbers.
  for (const Words& record : expected) {
    if (!shadowed.IsMapped(read)) NoteUnmappedAccess();
    if (SameBytes(std::as_bytes(std::span(record)), std::as_bytes(std::span(found)))) continue;
    throw Mismatch(
        BlameByModel(fmt::format("{}, no shader was given ({:#x})", place, fmt::join(record, ", "))));
  }
  if (CurrentObserver() != nullptr) return;
  std::sort(found.begin(), found.end());
  const auto [actual, wanted] = std::mismatch(found.begin(), found.end(), expected.begin());
  if (actual == found.end()) return;
  throw Mismatch(fmt::format("{}, a shader was given ({:#x}), not ({:#x})", place, fmt::join(*actual, ", "),
                             fmt::join(*wanted, ", ")));
}

enum class FedFrom { kMapped, kUnmapped, kBoth };

void CheckFeedFrom(Context& context, Feed feed, const BufferFlags& flags, FedFrom from) {
  static_cast<void>(context.device().Get<DrawPart>());
  RunWithControl(context, [&](ShadowSet& shadows) {
    ShadowedResource& shadowed = CreateLongRow(shadows, Usage::kInput, flags);
    shadowed.FillWith([&](size_t home, std::span<std::byte> data) { FillFor(shadowed, feed, home, data); });
    shadowed.VisitMappings(flags.AllowsHoles(), [&](std::string_view step) {
      for (const uint32_t offset : OffsetsFor(shadowed, feed)) {
        const FedFrom other =
            shadowed.IsMapped(BytesFed(feed, offset)) ? FedFrom::kUnmapped : FedFrom::kMapped;
        if (from != other && Keeps("offset", offset)) ExpectRecords(shadowed, feed, offset, step);
      }
    });
  });
}

void CheckFeed(Context& context, Feed feed, const BufferFlags& flags) {
  const bool reads_holes = feed == Feed::kVertices && context.caps().unmapped == UnmappedAccess::kStrict;
  CheckFeedFrom(context, feed, flags, reads_holes ? FedFrom::kBoth : FedFrom::kMapped);
}

// Indices and arguments from unmapped tiles may lose a wrong device, which must not hide the other steps.
void CheckUnmappedFeed(Context& context, Feed feed, const BufferFlags& flags) {
  Require(context.caps().unmapped == UnmappedAccess::kStrict,
          "the device does not promise zeros from unmapped tiles");
  CheckFeedFrom(context, feed, flags, FedFrom::kUnmapped);
}

void CheckStreamOutput(Context& context, const BufferFlags& flags) {
  auto& draws = context.device().Get<DrawPart>();
  RunWithControl(context, [&](ShadowSet& shadows) {
    ShadowedResource& shadowed = CreateLongRow(shadows, Usage::kInput, flags);
    shadowed.VisitMappings(flags.AllowsHoles(), [&](std::string_view /*step*/) {
      for (const uint32_t offset : OffsetsFor(shadowed, Feed::kVertices)) {
        const auto first_vertex = static_cast<uint32_t>(context.NextSeed() % 65536);
        draws.Stream(shadowed.resource(), offset, first_vertex, kFedItems);
        std::array<uint32_t, size_t{kFedItems} * kStreamedPointWords> words{};
        for (uint32_t i = 0; i < words.size(); ++i)
          words[i] = StreamedWord(first_vertex * kStreamedPointWords + i);
        shadowed.Put(ByteRun(offset, sizeof words), std::as_bytes(std::span(words)));
      }
    });
  });
}

}  // namespace

void AddBufferDrawCases(CaseList& list) {
  const auto feeds =
      Cases(list).Cross("input", {Feed::kVertices, Feed::kIndices16, Feed::kIndices32, Feed::kDrawArguments,
                                  Feed::kDispatchArguments, Feed::kDrawList});
  feeds.AtDepth([](Feed feed) { return QuickIf(feed != Feed::kIndices16); })
      .Data("buffer.input", [](Context& context, Feed feed) { CheckFeed(context, feed, {}); });
  feeds.CrossTable("flags", kOtherFlags)
      .AtDepth([](Feed feed, const BufferFlags& flags) {
        if (flags.name == kSharedTiles.name)
          return QuickIf(feed == Feed::kVertices,
                         DefaultIf(feed == Feed::kIndices32 || feed == Feed::kDrawArguments));
        return DefaultIf(flags.name == kOnlyBinding.name && feed != Feed::kIndices16);
      })
      .Data("buffer.input", CheckFeed);
  feeds.Where([](Feed feed) { return feed != Feed::kVertices; })
      .Cross<BufferFlags>("flags", {{"tiled"}, kSharedTiles})
      .With("variant", "unmapped")
      .Since(3)
      .AtDepth([](Feed feed, const BufferFlags& flags) {
        return flags.aliased ? DefaultIf(feed == Feed::kIndices32 || feed == Feed::kDrawArguments)
                             : QuickIf(feed != Feed::kIndices16);
      })
      .Data("buffer.input", CheckUnmappedFeed);
  Cases(list).Cross<BufferFlags>("flags", {{"tiled"}, kOnlyBinding}).Data("buffer.output", CheckStreamOutput);
}

}  // namespace tilecheck
