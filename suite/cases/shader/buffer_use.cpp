// buffer.*: a tiled buffer through each kind of view, and as the input and output of draws, around the edges
// of its tiles.
#include <fmt/ranges.h>

#include <algorithm>
#include <cstring>

#include "backends/parts/draw.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/data/opaque_resource.h"
#include "suite/harness/data/shadowed_resource.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

// Past 64 KB even where a block is 4 KB. Three tiles are a whole number of kViewAlignment.
constexpr Form kLongRow{"buffer", Dimension::kBuffer, {21, 1, 1}};
constexpr std::array<uint32_t, 4> kEdgeTiles{1, 2, 18, 19};

Box Bytes(uint32_t first, uint32_t count) { return {0, 0, {first, 0, 0}, {count, 1, 1}}; }

Words WordsAt(const ShadowedResource& shadowed, uint32_t first, uint32_t bytes) {
  Words words{};
  std::memcpy(words.data(), shadowed.Get(Bytes(first, bytes)).data(), bytes);
  return words;
}

// The flags that a buffer is created with. Drivers take another path for each.
struct BufferFlags {
  std::string_view name;
  Sparsity sparsity = Sparsity::kTiled;
  bool aliased = false;

  [[nodiscard]] bool AllowsHoles() const { return sparsity == Sparsity::kTiled; }
};
constexpr BufferFlags kOnlyBinding{"binding_only", Sparsity::kWhole};
constexpr auto kOtherFlags = std::to_array<BufferFlags>(
    {kOnlyBinding, {"binding_only_aliased", Sparsity::kWhole, true}, {"aliased", Sparsity::kTiled, true}});

ResourceDesc LongRowWith(Context& context, Usage usage, const BufferFlags& flags) {
  if (flags.AllowsHoles())
    return ResourceSpec{kLongRow, BufferDesc(1).format, usage, flags.aliased}.Desc(context);
  ResourceDesc desc = BufferDesc(1U << 20);
  desc.usage = usage;
  desc.aliased = flags.aliased;
  desc.sparsity = flags.sparsity;
  const uint64_t block = TrustedTileBytes(CreateForOpaqueBinds(context, desc).tiling);
  desc.size[0] = static_cast<uint32_t>(kLongRow.tiles[0] * block);
  return desc;
}

ShadowedResource& CreateBuffer(ShadowSet& shadows, Usage usage, const BufferFlags& flags) {
  CheckedGpu& gpu = shadows.gpu();
  ShadowedResource& shadowed =
      shadows.Add(gpu.Create(LongRowWith(gpu.context(), usage, flags), "the buffer"));
  Require(shadowed.grid().tile_bytes() % 1024 == 0, "the device's tiles are smaller than a view");
  return shadowed;
}

bool IsStrict(const Context& context) { return context.caps().unmapped == UnmappedAccess::kStrict; }

enum class Judged { kValue, kStatus, kUnmapped };

// An atomic goes to each side of the edge. Loads cross it in every way that they can, and one store does.
std::vector<BufferOperand> OperandsAround(Context& context, const BufferAccess& access, uint32_t edge) {
  const uint32_t step = StepOf(access.view);
  const uint32_t stride =
      access.operation >= BufferOperation::kStore ? std::max(step, 4 * WordsMoved(access)) : step;
  const uint32_t first = std::max(edge, access.first_byte + 40) - access.first_byte - 40;
  std::vector<BufferOperand> operands(80 / stride + 1);
  auto next = static_cast<uint32_t>(context.NextSeed());
  for (uint32_t i = 0; i < operands.size(); ++i) {
    operands[i].offset = first / step * step + i * stride;
    for (uint32_t& word : operands[i].value) word = next += 0x9e3779b9;
  }
  return operands;
}

void JudgeReading(const ShadowedResource& shadowed, Judged check, const BufferAccess& access, uint32_t first,
                  const Reading& reading, std::string_view step) {
  Context& context = shadowed.context();
  const auto place = [&](uint32_t byte, bool is_mapped) {
    return fmt::format("{}, byte {} of {}, which is {}mapped, in a view from byte {}", step, byte,
                       shadowed.TileName(Bytes(byte, 1)), is_mapped ? "" : "not ", access.first_byte);
  };
  const Words expected = WordsAt(shadowed, first, 4 * WordsMoved(access));
  for (uint32_t i = 0; i < WordsMoved(access); ++i) {
    const uint32_t byte = first + 4 * i;
    const bool is_mapped = shadowed.IsMapped(Bytes(byte, 4));
    if (check == Judged::kStatus) {
      if (is_mapped && i + 1 < WordsMoved(access)) continue;
      context.CountCheck();
      if (WordIs(is_mapped ? 1 : 0, reading.mapped)) return;
      throw Mismatch(BlameByModel(fmt::format("{}, {}", place(byte, is_mapped),
                                              reading.mapped > 1 ? "gives no status"
                                              : is_mapped        ? "is said to be unmapped"
                                                                 : "is said to be mapped")));
    }
    if (is_mapped != (check == Judged::kValue)) continue;
    context.CountCheck();
    if (!is_mapped) NoteUnmappedAccess();
    if (WordIs(expected[i], reading.value[i])) continue;
    throw Mismatch(BlameByModel(fmt::format("{}, gives {:#010x}, not {:#010x}", place(byte, is_mapped),
                                            reading.value[i], expected[i])));
  }
}

void AccessAround(ShadowedResource& shadowed, Judged check, const BufferAccess& access, uint32_t edge,
                  std::string_view step) {
  Context& context = shadowed.context();
  const std::vector<BufferOperand> operands = OperandsAround(context, access, edge);
  const std::vector<Reading> readings =
      context.device().Get<InstructionPart>().AccessBuffer(shadowed.resource(), access, operands);
  for (size_t i = 0; i < operands.size(); ++i) {
    const uint32_t first = access.first_byte + operands[i].offset;
    if (access.operation != BufferOperation::kStore)
      JudgeReading(shadowed, check, access, first, readings[i], step);
    if (access.operation < BufferOperation::kStore) continue;
    Words stored = operands[i].value;
    if (access.operation == BufferOperation::kAtomicAdd) stored[0] += WordsAt(shadowed, first, 4)[0];
    shadowed.Put(Bytes(first, 4 * WordsMoved(access)), std::as_bytes(std::span(stored)));
  }
}

void CheckBufferAccess(Context& context, Judged check, const BufferAccess& kind, bool whole_view,
                       const BufferFlags& flags = {}) {
  const ShaderCapabilities has = context.device().Get<InstructionPart>().capabilities();
  Require(kind.stage == ShaderStage::kCompute || has.fragment,
          "the device has no fragment shaders that write to buffers");
  Require(!kind.status || has.buffer_status, "the device has no residency status");
  Require(kind.view != BufferView::kUniform || has.uniform_buffers,
          "a tiled buffer cannot hold uniforms here");
  Require(kind.view != BufferView::kAddress || has.addresses, "the device has no buffer addresses");
  Require(check != Judged::kUnmapped || IsStrict(context),
          "the device does not promise zeros from unmapped tiles");
  RunWithControl(context, [&](ShadowSet& shadows) {
    Require(!shadows.is_control() || !kind.status, "it has no control");
    ShadowedResource& shadowed =
        CreateBuffer(shadows, kind.view == BufferView::kUniform ? Usage::kInput : Usage::kStorage, flags);
    shadowed.VisitMappings(flags.AllowsHoles(), [&](std::string_view step) {
      for (const uint32_t tile : kEdgeTiles) {
        // A small view starts shortly before the edge, or at one tile, on it.
        const auto edge = static_cast<uint32_t>(tile * shadowed.grid().tile_bytes());
        BufferAccess access = kind;
        access.first_byte = whole_view ? 0 : edge / kViewAlignment * kViewAlignment;
        access.bytes = whole_view ? shadowed.desc().size[0] : 2 * kViewAlignment;
        if (Keeps("edge", tile)) AccessAround(shadowed, check, access, edge, step);
      }
    });
  });
}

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

void ExpectRecords(ShadowedResource& shadowed, Feed feed, uint32_t offset, std::string_view step) {
  Context& context = shadowed.context();
  const Box read = Bytes(offset, TakesArguments(feed) ? 16 * CommandsOf(feed) : kFedItems * StrideOf(feed));
  if ((!shadowed.IsMapped(read) && !IsStrict(context)) || !Keeps("offset", offset)) return;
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

void CheckFeed(Context& context, Feed feed, const BufferFlags& flags) {
  static_cast<void>(context.device().Get<DrawPart>());
  RunWithControl(context, [&](ShadowSet& shadows) {
    ShadowedResource& shadowed = CreateBuffer(shadows, Usage::kInput, flags);
    shadowed.FillWith([&](size_t home, std::span<std::byte> data) { FillFor(shadowed, feed, home, data); });
    shadowed.VisitMappings(flags.AllowsHoles(), [&](std::string_view step) {
      for (const uint32_t offset : OffsetsFor(shadowed, feed)) ExpectRecords(shadowed, feed, offset, step);
    });
  });
}

void CheckStreamOutput(Context& context, const BufferFlags& flags) {
  auto& draws = context.device().Get<DrawPart>();
  RunWithControl(context, [&](ShadowSet& shadows) {
    ShadowedResource& shadowed = CreateBuffer(shadows, Usage::kInput, flags);
    shadowed.VisitMappings(flags.AllowsHoles(), [&](std::string_view /*step*/) {
      for (const uint32_t offset : OffsetsFor(shadowed, Feed::kVertices)) {
        const auto first_vertex = static_cast<uint32_t>(context.NextSeed() % 65536);
        draws.Stream(shadowed.resource(), offset, first_vertex, kFedItems);
        std::array<uint32_t, size_t{kFedItems} * kStreamedPointWords> words{};
        for (uint32_t i = 0; i < words.size(); ++i)
          words[i] = StreamedWord(first_vertex * kStreamedPointWords + i);
        shadowed.Put(Bytes(offset, sizeof words), std::as_bytes(std::span(words)));
      }
    });
  });
}

void AddDrawUses(CaseList& list) {
  const auto feeds =
      Cases(list).Cross("input", {Feed::kVertices, Feed::kIndices16, Feed::kIndices32, Feed::kDrawArguments,
                                  Feed::kDispatchArguments, Feed::kDrawList});
  feeds.AtDepth([](Feed feed) { return QuickIf(feed != Feed::kIndices16); })
      .Data("buffer.input", [](Context& context, Feed feed) { CheckFeed(context, feed, {}); });
  feeds.CrossTable("flags", kOtherFlags)
      .AtDepth([](Feed feed, const BufferFlags& flags) {
        return DefaultIf(flags.name == kOnlyBinding.name && feed != Feed::kIndices16);
      })
      .Data("buffer.input", CheckFeed);
  Cases(list).Cross<BufferFlags>("flags", {{"tiled"}, kOnlyBinding}).Data("buffer.output", CheckStreamOutput);
}

void AddDynamicViews(CaseList& list) {
  const auto add = [&](std::string_view rule, BufferView view, BufferOperation operation) {
    Cases(list).With("view", NameOf(view)).With("range", "dynamic").Data(rule, [=](Context& context) {
      CheckBufferAccess(context, Judged::kValue, {.view = view, .operation = operation, .dynamic = true},
                        false);
    });
  };
  add("buffer.load", BufferView::kUniform, BufferOperation::kRead);
  add("buffer.load", BufferView::kRaw, BufferOperation::kLoad);
  add("buffer.store", BufferView::kRaw, BufferOperation::kStore);
}

void AddViewsWithOtherFlags(CaseList& list) {
  const auto add = [&](std::string_view rule, const BufferAccess& access) {
    Cases(list)
        .CrossTable("flags", kOtherFlags)
        .AtDepth([](const BufferFlags& flags) { return DefaultIf(flags.name == kOnlyBinding.name); })
        .With("view", NameOf(access.view))
        .Id("{view}.{flags}")
        .Data(rule, [access](Context& context, const BufferFlags& flags) {
          CheckBufferAccess(context, Judged::kValue, access, false, flags);
        });
  };
  add("buffer.load", {BufferView::kUniform, BufferOperation::kRead});
  add("buffer.store", {BufferView::kRaw, BufferOperation::kStore});
}

}  // namespace

void AddBufferUseCases(CaseList& list) {
  using enum BufferView;
  using enum BufferOperation;
  const auto all =
      Cases(list)
          .Cross("view", {kTyped, kRaw, kStructured, kUniform, kAddress})
          .Cross("operation", {kRead, kLoad, kStore, kAtomicAdd})
          .Cross("stage", {ShaderStage::kCompute, ShaderStage::kFragment})
          .Cross<Named<bool>>("range", {{"part", false}, {"whole", true}})
          .Where([](BufferView view, BufferOperation operation, ShaderStage, bool whole) {
            return view == kUniform ? operation == kRead && !whole : view != kAddress || operation != kRead;
          })
          .AtDepth([](BufferView view, BufferOperation operation, ShaderStage stage, bool whole) {
            if (stage == ShaderStage::kFragment) return DefaultIf(view == kUniform);
            return QuickIf(
                (view == kUniform || ((view == kRaw || view == kAddress) && operation != kRead)) && !whole,
                DefaultIf(!whole || view == kRaw));
          });
  const auto checking = [](Judged check, bool status) {
    return [=](Context& context, BufferView view, BufferOperation operation, ShaderStage stage, bool whole) {
      CheckBufferAccess(context, check, {view, operation, stage, status}, whole);
    };
  };
  const auto loads = all.Where([](BufferView, BufferOperation operation) { return operation < kStore; });
  loads.Data("buffer.load", checking(Judged::kValue, false));
  loads.Data("buffer.unmapped", checking(Judged::kUnmapped, false));
  all.Where([](BufferView, BufferOperation operation) { return operation >= kStore; })
      .Data("buffer.store", checking(Judged::kValue, false));

  const auto with_status =
      Cases(list)
          .Cross("view", {kTyped, kRaw, kStructured})
          .Cross("operation", {kRead, kLoad})
          .Cross("stage", {ShaderStage::kCompute, ShaderStage::kFragment})
          .Cross<Named<bool>>("range", {{"part", false}})
          .AtDepth([](BufferView view, BufferOperation operation, ShaderStage stage) {
            const bool is_compute = stage == ShaderStage::kCompute;
            return QuickIf(view != kStructured && operation == kRead && is_compute, DefaultIf(is_compute));
          });
  with_status.Data("buffer.status", checking(Judged::kStatus, true));
  with_status.AtDepth([](BufferView view) { return DefaultIf(view == kRaw); })
      .With("form", "status")
      .Data("buffer.load", checking(Judged::kValue, true));

  AddViewsWithOtherFlags(list);
  AddDynamicViews(list);
  AddDrawUses(list);
}

}  // namespace tilecheck
