// buffer.load, buffer.store, buffer.status, buffer.unmapped and shader.volatile: a tiled buffer through each
// kind of view, around the edges of its tiles.
#include "suite/cases/shader/buffer_use.h"

#include <algorithm>
#include <bit>

#include "suite/cases/catalog.h"
#include "suite/cases/shader/buffer_access.h"
#include "suite/harness/data/signs.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

// An atomic goes to each side of the edge. Loads cross it in every way that they can, and one store does.
std::vector<BufferOperand> OperandsAround(Context& context, const BufferAccess& access, uint64_t edge) {
  const uint32_t bytes = 4 * WordsMoved(access);
  const auto first = static_cast<uint32_t>(std::max(edge, access.first_byte + 40) - access.first_byte - 40);
  std::vector<BufferOperand> operands;
  auto next = static_cast<uint32_t>(context.NextSeed());
  for (uint32_t offset = first; offset <= first + 80 && offset + bytes <= access.bytes; offset += 4) {
    if (!CanStartAt(access, offset)) continue;
    operands.push_back({.offset = offset});
    for (uint32_t& word : operands.back().value) word = next += 0x9e3779b9;
    if (access.operation >= BufferOperation::kStore) offset += bytes - 4;
  }
  return operands;
}

void JudgeReading(const ShadowedResource& shadowed, Judged check, const BufferAccess& access, uint64_t first,
                  const Reading& reading, std::string_view step) {
  Context& context = shadowed.context();
  const auto place = [&](uint64_t byte, bool is_mapped) {
    return fmt::format("{}, byte {} of {}, which is {}mapped, in a view from byte {}", step, byte,
                       shadowed.TileName(BufferBox(shadowed.desc(), byte, 1)), is_mapped ? "" : "not ",
                       access.first_byte);
  };
  const Words expected = WordsAt(shadowed, first, 4 * WordsMoved(access));
  for (uint32_t i = 0; i < WordsMoved(access); ++i) {
    const uint64_t byte = first + uint64_t{4} * i;
    const bool is_mapped = shadowed.IsMapped(BufferBox(shadowed.desc(), byte, 4));
    if (check == Judged::kStatus) {
      if (is_mapped && i + 1 < WordsMoved(access)) continue;
      context.CountCheck();
      if (WordIs(is_mapped ? 1 : 0, reading.mapped)) return;
      NoteWrongStatus(context, is_mapped);
      throw Mismatch(BlameByModel(fmt::format("{}, {}", place(byte, is_mapped),
                                              reading.mapped > 1 ? "gives no status"
                                              : is_mapped        ? "is said to be unmapped"
                                                                 : "is said to be mapped")));
    }
    if (check == (is_mapped ? Judged::kUnmapped : Judged::kValue)) continue;
    context.CountCheck();
    if (!is_mapped) NoteUnmappedAccess();
    if (WordIs(expected[i], reading.value[i])) continue;
    throw Mismatch(BlameByModel(fmt::format("{}, gives {:#010x}, not {:#010x}", place(byte, is_mapped),
                                            reading.value[i], expected[i])));
  }
}

void NoteStore(ShadowedResource& shadowed, const BufferAccess& access, const BufferOperand& operand) {
  using Halves = std::array<uint64_t, 2>;
  const uint64_t first = access.first_byte + operand.offset;
  const Box box = BufferBox(shadowed.desc(), first, 4 * WordsMoved(access));
  auto stored = std::bit_cast<Halves>(operand.value);
  if (access.operation == BufferOperation::kAtomicAdd)
    stored[0] += std::bit_cast<Halves>(WordsAt(shadowed, first, box.size[0]))[0];
  shadowed.Put(box, std::as_bytes(std::span(stored)));
}

void NoteAccess(Context& context, const BufferAccess& access) {
  if (access.view == BufferView::kTyped || access.view == BufferView::kTyped64)
    context.NoteStep(access.operation == BufferOperation::kRead ? "by_sampled" : "by_typed");
  if (access.view == BufferView::kRaw || access.view == BufferView::kStructured)
    context.NoteStep("by_storage");
  if (access.operation == BufferOperation::kAtomicAdd) context.NoteStep("atomic");
  if (access.status) context.NoteStep("status");
}

void AccessAround(ShadowedResource& shadowed, Judged check, const BufferAccess& access, uint64_t edge,
                  std::string_view step) {
  Context& context = shadowed.context();
  const std::vector<BufferOperand> operands = Kept("operand", OperandsAround(context, access, edge));
  if (operands.empty()) return;
  NoteAccess(context, access);
  const std::vector<Reading> readings =
      context.device().Get<InstructionPart>().AccessBuffer(shadowed.resource(), access, operands);
  for (size_t i = 0; i < operands.size(); ++i) {
    const uint64_t first = access.first_byte + operands[i].offset;
    const bool reloads = access.operation == BufferOperation::kReload;
    if (reloads) NoteStore(shadowed, access, operands[i]);
    if (access.operation != BufferOperation::kStore)
      JudgeReading(shadowed, check, access, first, readings[i], step);
    if (access.operation >= BufferOperation::kStore && !reloads) NoteStore(shadowed, access, operands[i]);
  }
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
        .AtDepth([&](const BufferFlags& flags) {
          return DefaultIf(flags.name == kOnlyBinding.name ||
                           (flags.name == kSharedTiles.name && access.view == BufferView::kUniform));
        })
        .With("view", NameOf(access.view))
        .Id("{view}.{flags}")
        .Data(rule, [access](Context& context, const BufferFlags& flags) {
          CheckBufferAccess(context, Judged::kValue, access, false, flags);
        });
  };
  add("buffer.load", {BufferView::kUniform, BufferOperation::kRead});
  add("buffer.store", {BufferView::kRaw, BufferOperation::kStore});
}

// 64-bit texels, and structures that divide a tile or lie across its edge at various places.
void AddOtherElements(CaseList& list) {
  using enum BufferOperation;
  const auto structures = [](uint32_t stride) {
    return BufferAccess{.view = BufferView::kStructured, .stride = stride};
  };
  const auto all = Cases(list)
                       .Cross<Named<BufferAccess>>("view", {{"typed64", {BufferView::kTyped64}},
                                                            {"stride_4", structures(4)},
                                                            {"stride_8", structures(8)},
                                                            {"stride_16", structures(16)},
                                                            {"stride_20", structures(20)},
                                                            {"stride_100", structures(100)},
                                                            {"stride_1028", structures(1028)},
                                                            {"stride_2044", structures(2044)},
                                                            {"stride_2048", structures(kMostStride)}})
                       .Cross("operation", {kRead, kLoad, kStore, kAtomicAdd})
                       .Where([](const BufferAccess& access, BufferOperation operation) {
                         return access.view != BufferView::kTyped64 || operation != kRead;
                       })
                       .AtDepth([](const BufferAccess& access, BufferOperation operation) {
                         if (access.view == BufferView::kTyped64) return QuickIf(operation == kLoad);
                         if (operation != kLoad && operation != kStore) return Depth::kFull;
                         return QuickIf(access.stride >= 2044 && operation == kLoad,
                                        DefaultIf(access.stride == 20 || access.stride >= 2044));
                       });
  const auto checking = [](Judged check, bool status) {
    return [=](Context& context, BufferAccess access, BufferOperation operation) {
      access.operation = operation;
      access.status = status;
      CheckBufferAccess(context, check, access, false);
    };
  };
  const auto loads =
      all.Where([](const BufferAccess&, BufferOperation operation) { return operation < kStore; });
  loads.Data("buffer.load", checking(Judged::kValue, false));
  loads.Data("buffer.unmapped", checking(Judged::kUnmapped, false));
  loads.Data("buffer.status", checking(Judged::kStatus, true));
  all.Where([](const BufferAccess&, BufferOperation operation) { return operation >= kStore; })
      .Data("buffer.store", checking(Judged::kValue, false));
}

void AddBufferReloads(CaseList& list) {
  Cases(list)
      .Cross("view", {BufferView::kTyped, BufferView::kRaw, BufferView::kAddress})
      .Cross("volatility", {Volatility::kDecoration, Volatility::kOperand, Volatility::kSemantics})
      .Where([](BufferView view, Volatility volatility) {
        return HasTexels(view) || volatility != Volatility::kOperand;
      })
      .AtDepth([](BufferView view) { return QuickIf(view == BufferView::kRaw); })
      .Data("shader.volatile", [](Context& context, BufferView view, Volatility volatility) {
        CheckBufferAccess(context, Judged::kValueAndUnmapped,
                          {.view = view, .operation = BufferOperation::kReload, .volatility = volatility},
                          false);
      });
}

}  // namespace

void CheckBufferAccess(Context& context, Judged check, const BufferAccess& kind, bool whole_view,
                       const BufferFlags& flags) {
  RequireBufferAccess(context, kind);
  Require(check < Judged::kUnmapped || context.caps().unmapped == UnmappedAccess::kStrict,
          "the device does not promise zeros from unmapped tiles");
  RunWithControl(context, [&](ShadowSet& shadows) {
    Require(!shadows.is_control() || !kind.status, "it has no control");
    ShadowedResource& shadowed =
        CreateLongRow(shadows, kind.view == BufferView::kUniform ? Usage::kInput : Usage::kStorage, flags);
    shadowed.VisitMappings(flags.AllowsHoles(), [&](std::string_view step) {
      for (const uint32_t tile : kEdgeTiles) {
        // A small view starts shortly before the edge, or at one tile, on it.
        const auto edge = static_cast<uint32_t>(tile * shadowed.grid().tile_bytes());
        BufferAccess access = kind;
        const uint32_t alignment = AlignmentOf(kind);
        access.first_byte = whole_view ? 0 : (tile % 3 == 0 ? edge : edge - 1) / alignment * alignment;
        access.bytes = static_cast<uint32_t>(shadowed.desc().size[0] - access.first_byte);
        if (!whole_view) access.bytes = std::min(access.bytes, 2 * alignment);
        access.bytes -= access.bytes % kind.stride;
        if (Keeps("edge", tile)) AccessAround(shadowed, check, access, edge, step);
      }
    });
  });
}

void RequireBufferAccess(Context& context, const BufferAccess& kind) {
  const ShaderCapabilities has = context.device().Get<InstructionPart>().capabilities();
  Require(kind.stage == ShaderStage::kCompute || has.fragment,
          "the device has no fragment shaders that write to buffers");
  Require(!kind.status || has.buffer_status, "the device has no residency status");
  Require(kind.view != BufferView::kUniform || has.uniform_buffers,
          "a tiled buffer cannot hold uniforms here");
  Require(kind.view != BufferView::kAddress || has.addresses, "the device has no buffer addresses");
}

void AccessAroundEdge(ShadowedResource& shadowed, const BufferAccess& kind, uint64_t edge,
                      std::string_view step) {
  const uint32_t alignment = AlignmentOf(kind);
  BufferAccess access = kind;
  access.first_byte = (edge - 1) / alignment * alignment;
  access.bytes = 2 * alignment;
  const bool gives_zeros = shadowed.context().caps().unmapped == UnmappedAccess::kStrict &&
                           kind.operation < BufferOperation::kStore;
  AccessAround(shadowed, gives_zeros ? Judged::kValueAndUnmapped : Judged::kValue, access, edge, step);
}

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
  AddOtherElements(list);
  AddBufferReloads(list);
}

}  // namespace tilecheck
