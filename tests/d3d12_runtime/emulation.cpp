// From a shader's instruction back to the emulator's.
#include <algorithm>
#include <cmath>
#include <cstring>

#include "backends/emulator/parts.h"
#include "backends/parts/clamp.h"
#include "backends/parts/transfer.h"
#include "tests/d3d12_runtime/shader_commands.h"

namespace fake {
namespace {

namespace dxbc = tilecheck::dxbc;
using tilecheck::Box;
using tilecheck::BufferOperation;
using tilecheck::BufferView;
using tilecheck::Filtering;
using tilecheck::Instruction;
using tilecheck::Reading;
using tilecheck::Route;
using tilecheck::TransferPart;

// Part of the buffer at u0.
class Scratch {
 public:
  Scratch(const Launch& launch, size_t first, size_t count)
      : buffer_(*launch.views.at({File::kUav, dxbc::kWordsSlot})->resource),
        box_{0, 0, {static_cast<uint32_t>(first), 0, 0}, {static_cast<uint32_t>(count), 1, 1}},
        bytes_(count) {
    Demand(first + count <= launch.views.at({File::kUav, dxbc::kWordsSlot})->box.size[0],
           "a shader that passes the end of its words");
    buffer_.device().Get<TransferPart>().Read(buffer_.emulated(), Route::kCopy, {&box_, 1}, bytes_);
  }

  [[nodiscard]] std::byte* At(size_t offset) { return &bytes_[offset]; }
  void Store() {
    buffer_.device().Get<TransferPart>().Write(buffer_.emulated(), Route::kCopy, {&box_, 1}, bytes_);
  }

 private:
  Resource& buffer_;
  Box box_;
  std::vector<std::byte> bytes_;
};

bool Stores(Op op) { return op == Op::kStoreUavTyped || op == Op::kStoreRaw || op == Op::kStoreStructured; }

tilecheck::ShaderStage StageOf(const Launch& launch) {
  return launch.shader.type == dxbc::ProgramType::kPixel ? tilecheck::ShaderStage::kFragment
                                                         : tilecheck::ShaderStage::kCompute;
}

void Transfer(const Launch& launch, const Touch& touch, const View& view) {
  const tilecheck::ResourceDesc& desc = view.resource->desc();
  const dxbc::Constants& constants = launch.constants;
  Demand(launch.size[0] * launch.shader.group_width >= constants[4] && launch.size[1] == constants[5],
         "a dispatch that does not cover its box");
  Box box{0,
          view.box.mip + constants[3],
          {constants[0], constants[1], constants[2]},
          {constants[4], constants[5], launch.size[2]}};
  const size_t count = tilecheck::Volume(box.size);
  if (view.shape == Shape::k2DArray) box.slice = view.box.slice + std::exchange(box.origin[2], 0);
  if (desc.IsBuffer()) {
    box.origin[0] = view.box.origin[0] + 4 * box.origin[0];
    box.size[0] *= 4;
    Demand(box.origin[0] + box.size[0] <= view.box.origin[0] + view.box.size[0],
           "a shader that passes its view's end");
  }
  if (desc.usage == tilecheck::Usage::kTarget) view.resource->DemandInitialised(box);
  const size_t bytes = desc.IsBuffer() ? 4 : desc.format->element_bytes;
  const size_t step = std::max<size_t>(bytes, 4);
  Scratch words(launch, constants[6], count * step);
  std::vector<std::byte> data(count * bytes);
  const Route route = !view.writable                      ? Route::kSampled
                      : view.shape == Shape::kTypedBuffer ? Route::kTyped
                                                          : Route::kStorage;
  auto& transfers = view.resource->device().Get<TransferPart>();
  if (Stores(touch.op)) {
    for (size_t i = 0; i < count; ++i) std::memcpy(&data[i * bytes], words.At(i * step), bytes);
    return transfers.Write(view.resource->emulated(), route, {&box, 1}, data);
  }
  transfers.Read(view.resource->emulated(), route, {&box, 1}, data);
  for (size_t i = 0; i < count; ++i) std::memcpy(words.At(i * step), &data[i * bytes], bytes);
  words.Store();
}

template <typename Operand, typename Access>
void ForRecords(const Launch& launch, Access access) {
  const bool draws = launch.shader.type == dxbc::ProgramType::kPixel;
  const size_t count = draws ? launch.size[0] / 2 : launch.constants[0];
  Demand(draws ? launch.size[1] == 2 : launch.size[0] * launch.shader.group_width >= count,
         "a command that does not cover its records");
  constexpr size_t kRecord = sizeof(Reading) + sizeof(Operand);
  Scratch words(launch, 0, count * kRecord);
  std::vector<Operand> operands(count);
  for (size_t i = 0; i < count; ++i) {
    std::copy_n(words.At(i * kRecord + sizeof(Reading)), sizeof(Operand),
                reinterpret_cast<std::byte*>(&operands[i]));
  }
  const std::vector<Reading> readings = access(operands);
  for (size_t i = 0; i < count; ++i) std::memcpy(words.At(i * kRecord), &readings[i], sizeof(Reading));
  words.Store();
}

Filtering FilteringOf(D3D12_FILTER filter) {
  if (D3D12_DECODE_FILTER_REDUCTION(filter) == D3D12_FILTER_REDUCTION_TYPE_MINIMUM)
    return Filtering::kMinimum;
  if (D3D12_DECODE_FILTER_REDUCTION(filter) == D3D12_FILTER_REDUCTION_TYPE_MAXIMUM)
    return Filtering::kMaximum;
  if (D3D12_DECODE_MIP_FILTER(filter) == D3D12_FILTER_TYPE_LINEAR) return Filtering::kTrilinear;
  return D3D12_DECODE_MAG_FILTER(filter) == D3D12_FILTER_TYPE_LINEAR ? Filtering::kLinear
                                                                     : Filtering::kNearest;
}

float LeastLevelOf(const View& view) {
  if (view.least_level == 0 || HasFault("resource_clamp_ignored")) return 0;
  if (HasFault("resource_clamp_counts_in_view")) return view.least_level + static_cast<float>(view.box.mip);
  return HasFault("resource_clamp_rounded_down") ? std::floor(view.least_level) : view.least_level;
}

void OnTexture(const Launch& launch, const Touch& touch, const View& view) {
  static const std::map<Op, Instruction> kInstructions{{Op::kLd, Instruction::kFetch},
                                                       {Op::kLdMs, Instruction::kFetch},
                                                       {Op::kLdUavTyped, Instruction::kLoad},
                                                       {Op::kImmAtomicIAdd, Instruction::kAtomicAdd},
                                                       {Op::kSample, Instruction::kSample},
                                                       {Op::kSampleB, Instruction::kSampleBias},
                                                       {Op::kSampleL, Instruction::kSampleLevel},
                                                       {Op::kSampleD, Instruction::kSampleGrad},
                                                       {Op::kSampleC, Instruction::kCompare},
                                                       {Op::kSampleCLz, Instruction::kCompareLevel},
                                                       {Op::kGather4, Instruction::kGather},
                                                       {Op::kGather4C, Instruction::kGatherCompare},
                                                       {Op::kGather4Po, Instruction::kGather},
                                                       {Op::kGather4PoC, Instruction::kGatherCompare}};
  tilecheck::TextureAccess access{
      kInstructions.at(touch.op), StageOf(launch), touch.status, touch.clamps, touch.offset, touch.component};
  access.first_mip = view.box.mip;
  access.swizzled = view.swizzled;
  access.variable_offset = touch.op == Op::kGather4Po || touch.op == Op::kGather4PoC;
  if (const auto sampler = launch.views.find({File::kSampler, 0}); sampler != launch.views.end()) {
    access.filtering = FilteringOf(sampler->second->filter.value_or(D3D12_FILTER{}));
  }
  const tilecheck::ViewShape shape = ShapeOf(view.resource->desc(), access.instruction);
  Demand((view.shape == Shape::kCube) == (shape == tilecheck::ViewShape::kCubeMap) &&
             (view.shape == Shape::kCubeArray) == (shape == tilecheck::ViewShape::kCubeArray),
         "square slices sampled as an array, which this runtime takes for cubes");
  view.resource->device().Get<tilecheck::ClampPart>().SetLeastLevel(view.resource->emulated(),
                                                                    LeastLevelOf(view));
  ForRecords<tilecheck::ShaderLookup>(launch, [&](const auto& lookups) {
    return view.resource->device().Get<tilecheck::InstructionPart>().AccessTexture(view.resource->emulated(),
                                                                                   access, lookups);
  });
}

void OnBuffer(const Launch& launch, const Touch& touch, const View& view) {
  const BufferView kind = view.shape == Shape::kRawBuffer     ? BufferView::kRaw
                          : view.shape == Shape::kTypedBuffer ? BufferView::kTyped
                                                              : BufferView::kStructured;
  const BufferOperation operation = Stores(touch.op)                 ? BufferOperation::kStore
                                    : touch.op == Op::kImmAtomicIAdd ? BufferOperation::kAtomicAdd
                                    : view.writable                  ? BufferOperation::kLoad
                                                                     : BufferOperation::kRead;
  tilecheck::BufferAccess access{kind,
                                 operation,
                                 StageOf(launch),
                                 touch.status,
                                 view.resource->desc().SpanOffset(view.box.slice) + view.box.origin[0],
                                 view.box.size[0]};
  if (kind == BufferView::kStructured) access.stride = view.stride;
  ForRecords<tilecheck::BufferOperand>(launch, [&](auto& operands) {
    for (auto& operand : operands) {
      if (HasFault("stride_of_11_bits") && view.stride == 2048) operand.offset = 0;
      operand.offset *= kind == BufferView::kRaw ? 1 : std::max(view.stride, 4U);
      if (kind != BufferView::kStructured || touch.first_member) continue;
      const uint32_t in_tile = (access.first_byte + operand.offset) % D3D12_TILED_RESOURCE_TILE_SIZE_IN_BYTES;
      const bool leaves_tile = in_tile + operand.spare[0] >= D3D12_TILED_RESOURCE_TILE_SIZE_IN_BYTES;
      if (!leaves_tile || !HasFault("members_stay_in_first_tile")) operand.offset += operand.spare[0];
    }
    return view.resource->device().Get<tilecheck::InstructionPart>().AccessBuffer(view.resource->emulated(),
                                                                                  access, operands);
  });
}

}  // namespace

void Emulate(const Launch& launch) {
  if (!launch.shader.touch) throw tilecheck::InvalidUse("a shader that touches no resource");
  const Touch& touch = *launch.shader.touch;
  const View& view = *launch.views.at(touch.view);
  // Only a transfer has a second row of constants.
  if (launch.shader.constant_rows == 2) return Transfer(launch, touch, view);
  view.resource->desc().IsBuffer() ? OnBuffer(launch, touch, view) : OnTexture(launch, touch, view);
}

void EmulateIndirect(const Launch& launch, Resource& arguments, UINT64 offset) {
  const tilecheck::Feed feed = launch.shader.type == dxbc::ProgramType::kPixel
                                   ? tilecheck::Feed::kDrawArguments
                                   : tilecheck::Feed::kDispatchArguments;
  if (HasFault("unmapped_arguments_remove_device") &&
      !tilecheck::emulator::Memory(arguments.emulated())
           .IsMapped(0, 0, {static_cast<uint32_t>(offset), 0, 0})) {
    throw tilecheck::DeviceLost("the arguments of an indirect command are not mapped");
  }
  const std::vector<tilecheck::Words> records = arguments.device().Get<tilecheck::DrawPart>().Consume(
      arguments.emulated(), feed, static_cast<uint32_t>(offset), 1);
  const auto count = static_cast<uint32_t>(records.size());
  Scratch words(launch, 0, sizeof count + std::span(records).size_bytes());
  std::memcpy(words.At(0), &count, sizeof count);
  if (count > 0) std::memcpy(words.At(sizeof count), records.data(), std::span(records).size_bytes());
  words.Store();
}

}  // namespace fake
