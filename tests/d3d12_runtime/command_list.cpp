#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "backends/parts/tile.h"
#include "backends/parts/transfer.h"
#include "tests/d3d12_runtime/copies.h"
#include "tests/d3d12_runtime/shader_commands.h"
#include "tests/faulty/fault.h"

namespace fake {
namespace {

using tilecheck::Box;
using tilecheck::Numeric;
using tilecheck::Route;
using tilecheck::Texel;

Texel Pack(const tilecheck::Format& format, const std::array<uint32_t, 4>& channels) {
  Texel texel{};
  const size_t bytes = format.element_bytes / format.channels;
  for (size_t i = 0; i < format.channels; ++i) std::memcpy(&texel[i * bytes], &channels[i], bytes);
  return texel;
}

// Halves must be zero, or positive and normal.
Texel Encode(const tilecheck::Format& format, const float* values) {
  const uint32_t bits = 8 * format.element_bytes / format.channels;
  std::array<uint32_t, 4> channels{};
  for (size_t i = 0; i < format.channels; ++i) {
    const auto raw = std::bit_cast<uint32_t>(values[i]);
    const double scale = format.numeric == Numeric::kUnorm ? std::ldexp(1, static_cast<int>(bits)) - 1 : 1;
    channels[i] = format.numeric != Numeric::kFloat ? static_cast<uint32_t>(std::lround(values[i] * scale))
                  : bits == 32 || raw == 0          ? raw
                                                    : (raw >> 13) - (112 << 10);
  }
  return Pack(format, channels);
}

void Pass(const D3D12_RESOURCE_BARRIER& barrier) {
  if (barrier.Type == D3D12_RESOURCE_BARRIER_TYPE_ALIASING) {
    ID3D12Resource* const before = barrier.Aliasing.pResourceBefore;
    if (before == nullptr || &Of(before) == Global().active_alias) Global().active_alias = nullptr;
    if (barrier.Aliasing.pResourceAfter != nullptr) Of(barrier.Aliasing.pResourceAfter).Activate();
  }
  if (barrier.Type == D3D12_RESOURCE_BARRIER_TYPE_TRANSITION) {
    Of(barrier.Transition.pResource)
        .Transition(barrier.Transition.StateBefore, barrier.Transition.StateAfter);
  }
}

// The descriptor and the arguments are read now.
std::function<void()> TargetClear(const View& view, D3D12_DESCRIPTOR_HEAP_TYPE type,
                                  D3D12_RESOURCE_STATES state, const float* values, UINT count,
                                  const D3D12_RECT* rects) {
  Demand(view.type == type && count <= 1, "a clear through the wrong kind of descriptor");
  Resource& target = *view.resource;
  Box box = view.box;
  if (count == 1) {
    box.origin = {static_cast<uint32_t>(rects->left), static_cast<uint32_t>(rects->top), 0};
    box.size = {static_cast<uint32_t>(rects->right - rects->left),
                static_cast<uint32_t>(rects->bottom - rects->top), 1};
  }
  return [&target, state, box, value = Encode(*target.desc().format, values)] {
    target.Use(state);
    target.NoteFill(box);
    target.DemandInitialised(box);
    target.device().Get<tilecheck::TransferPart>().Clear(target.emulated(), Route::kTarget, {&box, 1}, value);
  };
}

// NOLINTBEGIN(readability-convert-member-functions-to-static): the table takes methods.
class CommandList : public Object<CommandList, ID3D12GraphicsCommandList>, public ShaderCommands {
 public:
  explicit CommandList(D3D12_COMMAND_LIST_TYPE type) : type_(type) {}

  static void Fill(Table& table) {
    METHOD(CommandList, Close);
    METHOD(CommandList, Reset);
    METHOD(CommandList, ResourceBarrier);
    METHOD(CommandList, CopyBufferRegion);
    METHOD(CommandList, CopyTextureRegion);
    METHOD(CommandList, CopyTiles);
    METHOD(CommandList, ResolveSubresource);
    METHOD(CommandList, BeginQuery);
    METHOD(CommandList, EndQuery);
    METHOD(CommandList, ResolveQueryData);
    METHOD(CommandList, SetDescriptorHeaps);
    METHOD(CommandList, ClearRenderTargetView);
    METHOD(CommandList, ClearDepthStencilView);
    METHOD(CommandList, ClearUnorderedAccessViewUint);
    METHOD(CommandList, SetPipelineState);
    METHOD(CommandList, SetComputeRootSignature);
    METHOD(CommandList, SetGraphicsRootSignature);
    METHOD(CommandList, SetComputeRoot32BitConstants);
    METHOD(CommandList, SetGraphicsRoot32BitConstants);
    METHOD(CommandList, SetComputeRootDescriptorTable);
    METHOD(CommandList, SetGraphicsRootDescriptorTable);
    METHOD(CommandList, RSSetViewports);
    METHOD(CommandList, RSSetScissorRects);
    METHOD(CommandList, IASetPrimitiveTopology);
    METHOD(CommandList, OMSetRenderTargets);
    METHOD(CommandList, Dispatch);
    METHOD(CommandList, DrawInstanced);
    METHOD(CommandList, ExecuteIndirect);
  }

  void Before(std::string_view method) const {
    if (method == "Close" || method == "Reset") return;
    Demand(open_, "recording into a closed list");
    const bool copies = method == "ResourceBarrier" || method.starts_with("Copy");
    const bool computes = method.starts_with("SetCompute") || method.starts_with("ClearUnordered") ||
                          method == "Dispatch" || method == "SetDescriptorHeaps" ||
                          method == "SetPipelineState" || method == "ExecuteIndirect";
    Demand(type_ == D3D12_COMMAND_LIST_TYPE_DIRECT || copies ||
               (computes && type_ == D3D12_COMMAND_LIST_TYPE_COMPUTE),
           "a command that its type of list does not have");
  }

  std::shared_ptr<const Recorded> Submit(D3D12_COMMAND_LIST_TYPE queue) {
    Demand(!open_ && recorded_.use_count() == 1, "execution of a list that is open, or has not ended");
    Demand(queue == type_, "a list on a queue of another type");
    ++recorded_->submissions;
    return recorded_;
  }

  HRESULT Close() {
    Demand(std::exchange(open_, false), "closing a closed list");
    return S_OK;
  }

  HRESULT Reset(ID3D12CommandAllocator* /*allocator*/, ID3D12PipelineState* /*pipeline*/) {
    Demand(!std::exchange(open_, true), "resetting an open list");
    recorded_ = std::make_shared<Recorded>();
    static_cast<ShaderCommands&>(*this) = {};
    return S_OK;
  }

  void ResourceBarrier(UINT count, const D3D12_RESOURCE_BARRIER* barriers) {
    for (const D3D12_RESOURCE_BARRIER& barrier : std::span(barriers, count)) {
      Later([barrier] { Pass(barrier); });
      if (barrier.Type == D3D12_RESOURCE_BARRIER_TYPE_TRANSITION) {
        recorded_->transitions.insert(&Of(barrier.Transition.pResource));
      }
    }
  }

  void CopyBufferRegion(ID3D12Resource* to, UINT64 to_offset, ID3D12Resource* from, UINT64 from_offset,
                        UINT64 bytes) {
    Later(BufferCopy(to, to_offset, from, from_offset, bytes));
  }

  void CopyTextureRegion(const D3D12_TEXTURE_COPY_LOCATION* to, UINT x, UINT y, UINT z,
                         const D3D12_TEXTURE_COPY_LOCATION* from, const D3D12_BOX* part) {
    Later(TextureCopy(to, x, y, z, from, part));
  }

  void CopyTiles(ID3D12Resource* tiled, const D3D12_TILED_RESOURCE_COORDINATE* start,
                 const D3D12_TILE_REGION_SIZE* size, ID3D12Resource* buffer, UINT64 offset,
                 D3D12_TILE_COPY_FLAGS flags) {
    const bool writes = flags == D3D12_TILE_COPY_FLAG_LINEAR_BUFFER_TO_SWIZZLED_TILED_RESOURCE;
    Later([=, start = *start, size = *size] {
      Resource& resource = Of(tiled);
      resource.Use(writes ? kDestination : kSource);
      Of(buffer).Use(writes ? kSource : kDestination);
      const std::span<std::byte> linear =
          Of(buffer).Bytes(offset, size_t{size.NumTiles} * D3D12_TILED_RESOURCE_TILE_SIZE_IN_BYTES);
      const tilecheck::TileRegion region = resource.RegionOf(start, size);
      writes ? resource.device().Get<tilecheck::TilePart>().WriteTiles(resource.emulated(), region, linear, 0)
             : resource.device().Get<tilecheck::TilePart>().ReadTiles(resource.emulated(), region, linear, 0);
      if (!writes && HasFault("tile_copy_gives_wrong_sample_order")) {
        tilecheck::faulty::TakeSamplesForPlanes(resource.desc(), linear);
      }
    });
  }

  void BeginQuery(ID3D12QueryHeap* heap, D3D12_QUERY_TYPE /*type*/, UINT index) {
    static_cast<QueryHeap*>(heap)->stages.at(index) = QueryHeap::Stage::kBegun;
  }

  void EndQuery(ID3D12QueryHeap* heap, D3D12_QUERY_TYPE /*type*/, UINT index) {
    Demand(std::exchange(static_cast<QueryHeap*>(heap)->stages.at(index), QueryHeap::Stage::kEnded) ==
               QueryHeap::Stage::kBegun,
           "the end of a query that has not begun");
  }

  // The adapter's queries see no draw.
  void ResolveQueryData(ID3D12QueryHeap* heap, D3D12_QUERY_TYPE /*type*/, UINT first, UINT count,
                        ID3D12Resource* buffer, UINT64 offset) {
    for (UINT i = first; i < first + count; ++i) {
      Demand(static_cast<QueryHeap*>(heap)->stages.at(i) == QueryHeap::Stage::kEnded &&
                 offset % sizeof(UINT64) == 0,
             "the result of a query that has not ended, or at a misaligned place");
    }
    Later([=] {
      std::vector<std::byte> zeros(count * sizeof(UINT64));
      MoveBytes(Of(buffer), offset, zeros, true);
    });
  }

  void ResolveSubresource(ID3D12Resource* to, UINT to_index, ID3D12Resource* from, UINT from_index,
                          DXGI_FORMAT format) {
    Later([=] {
      Of(to).Use(D3D12_RESOURCE_STATE_RESOLVE_DEST);
      Of(from).Use(D3D12_RESOURCE_STATE_RESOLVE_SOURCE);
      Demand(FormatOf(format) == Of(from).desc().format && FormatOf(format)->numeric != Numeric::kUint,
             "a resolve in the wrong format");
      const Box source = Of(from).Whole(from_index);
      const Box destination = Of(to).Whole(to_index);
      Of(from).DemandInitialised(source);
      std::vector<std::byte> data(tilecheck::BoxBytes(Of(from).desc(), source));
      Of(from).device().Get<tilecheck::TransferPart>().Read(Of(from).emulated(), Route::kResolve,
                                                            {&source, 1}, data);
      Of(to).device().Get<tilecheck::TransferPart>().Write(Of(to).emulated(), Route::kCopy, {&destination, 1},
                                                           data);
    });
  }

  void ClearRenderTargetView(D3D12_CPU_DESCRIPTOR_HANDLE view, const FLOAT* color, UINT count,
                             const D3D12_RECT* rects) {
    Later(TargetClear(ViewAt(view.ptr), D3D12_DESCRIPTOR_HEAP_TYPE_RTV, D3D12_RESOURCE_STATE_RENDER_TARGET,
                      color, count, rects));
  }

  void ClearDepthStencilView(D3D12_CPU_DESCRIPTOR_HANDLE view, D3D12_CLEAR_FLAGS /*flags*/, FLOAT depth,
                             UINT8 /*stencil*/, UINT count, const D3D12_RECT* rects) {
    Later(TargetClear(ViewAt(view.ptr), D3D12_DESCRIPTOR_HEAP_TYPE_DSV, D3D12_RESOURCE_STATE_DEPTH_WRITE,
                      &depth, count, rects));
  }

  void ClearUnorderedAccessViewUint(D3D12_GPU_DESCRIPTOR_HANDLE gpu, D3D12_CPU_DESCRIPTOR_HANDLE cpu,
                                    ID3D12Resource* cleared, const UINT* values, UINT count,
                                    const D3D12_RECT* /*rects*/) {
    const View& visible = Visible(gpu);
    const View& view = ViewAt(cpu.ptr);
    Demand(visible.shader_visible && !view.shader_visible && visible.box == view.box &&
               view.resource == cleared && count == 0,
           "the clear's two descriptors do not match");
    Resource& resource = Of(cleared);
    const tilecheck::Format& format =
        resource.desc().IsBuffer() ? *FormatOf(DXGI_FORMAT_R32_UINT) : *resource.desc().format;
    Later([&resource, box = view.box, value = Pack(format, {values[0], values[1], values[2], values[3]})] {
      resource.Use(D3D12_RESOURCE_STATE_UNORDERED_ACCESS);
      resource.device().Get<tilecheck::TransferPart>().Clear(resource.emulated(), Route::kClear, {&box, 1},
                                                             value);
    });
  }

  void Dispatch(UINT x, UINT y, UINT z) { LaterInThisState(&ShaderCommands::Dispatch, x, y, z); }
  void DrawInstanced(UINT vertices, UINT instances, UINT first_vertex, UINT first_instance) {
    LaterInThisState(&ShaderCommands::DrawInstanced, vertices, instances, first_vertex, first_instance);
  }
  void ExecuteIndirect(ID3D12CommandSignature* signature, UINT count, ID3D12Resource* arguments,
                       UINT64 offset, ID3D12Resource* counter, UINT64 counter_offset) {
    LaterInThisState(&ShaderCommands::ExecuteIndirect, signature, count, arguments, offset, counter,
                     counter_offset);
  }

 private:
  void Later(std::function<void()> command) { recorded_->commands.push_back(std::move(command)); }
  template <typename Command, typename... Args>
  void LaterInThisState(Command command, Args... args) {
    recorded_->has_shaders = true;
    Later([state = ShaderCommands(*this), command, args...] { (state.*command)(args...); });
  }

  D3D12_COMMAND_LIST_TYPE type_;
  std::shared_ptr<Recorded> recorded_ = std::make_shared<Recorded>();  // A queue shares it until it has run.
  bool open_ = true;
};
// NOLINTEND(readability-convert-member-functions-to-static)

}  // namespace

HRESULT CreateCommandList(D3D12_COMMAND_LIST_TYPE type, void** out) { return CommandList::Create(out, type); }

std::shared_ptr<const Recorded> Submit(ID3D12CommandList* list, D3D12_COMMAND_LIST_TYPE queue) {
  return static_cast<CommandList*>(reinterpret_cast<ID3D12GraphicsCommandList*>(list))->Submit(queue);
}

}  // namespace fake
