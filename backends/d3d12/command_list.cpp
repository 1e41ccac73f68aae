#include "backends/d3d12/command_list.h"

#include <algorithm>
#include <map>

#include "backends/d3d12/clear.h"
#include "backends/d3d12/parts.h"
#include "backends/dxbc/shaders.h"
#include "backends/player.h"

namespace tilecheck::d3d12 {
namespace {

constexpr D3D12_RESOURCE_STATES kCommon = D3D12_RESOURCE_STATE_COMMON;

// Null stands for any resource.
void AliasingBarrier(ID3D12GraphicsCommandList& list, ID3D12Resource* before, ID3D12Resource* after) {
  D3D12_RESOURCE_BARRIER barrier{};
  barrier.Type = D3D12_RESOURCE_BARRIER_TYPE_ALIASING;
  barrier.Aliasing = {before, after};
  list.ResourceBarrier(1, &barrier);
}

Com<ID3D12Resource> NewStaging(const Queue& queue, D3D12_HEAP_TYPE type, size_t bytes) {
  return queue.CreateCommitted(
      type, BufferDesc(static_cast<uint32_t>(bytes)),
      type == D3D12_HEAP_TYPE_UPLOAD ? D3D12_RESOURCE_STATE_GENERIC_READ : D3D12_RESOURCE_STATE_COPY_DEST);
}

Work PrepareDrawings(ListTools& tools, const ListCommand& command) {
  const dxbc::Code shader = dxbc::ShaderToDraw(tools.shaders, {&command.resource, 1}, command.drawings);
  std::vector<Work> draws;
  for (const Drawing& drawing : command.drawings) {
    draws.push_back(tools.shaders.PrepareDraw(tools.arena, {&command.resource, 1}, shader, drawing));
  }
  return {draws.at(0).state, [draws](ID3D12GraphicsCommandList& list) {
            for (const Work& draw : draws) draw.record(list);
          }};
}

}  // namespace

D3D12_COMMAND_LIST_TYPE TypeOf(QueueKind kind) {
  if (kind == QueueKind::kMapping) throw InvalidUse("a queue that the device lacks");
  return kind == QueueKind::kCompute ? D3D12_COMMAND_LIST_TYPE_COMPUTE
         : kind == QueueKind::kCopy  ? D3D12_COMMAND_LIST_TYPE_COPY
                                     : D3D12_COMMAND_LIST_TYPE_DIRECT;
}

CommandList::CommandList(ListTools& tools, QueueKind queue, const Batch& batch)
    : device_(tools.queue.device()), barrier_(batch.barrier) {
  Require(!batch.kept || !batch.kept->overlaps, "the API takes a list again only after it has ended");
  for (const ListCommand& command : batch.commands) {
    Require(command.kind != ListCommand::Kind::kRelease && command.kind != ListCommand::Kind::kAcquire,
            "the API's resources have no owner among the queues");
    RequireCanRun(queue, command, false);
    Resource& resource = Ready(tools.queue, *command.resource);
    Step& step = steps_.emplace_back(Step{command});
    if (command.kind == ListCommand::Kind::kDraw) {
      step.work = PrepareDrawings(tools, command);
    } else if (command.kind == ListCommand::Kind::kClear) {
      step.work = PrepareClear(device_, tools.arena, resource, command.route, command.boxes, command.value);
    } else {
      IsShaderRoute(command.route) ? PrepareShader(tools, step) : PrepareCopy(tools.queue, step);
    }
  }
  const D3D12_COMMAND_LIST_TYPE type = TypeOf(queue);
  Check(device_, device_.CreateCommandAllocator(type, IID_ID3D12CommandAllocator, Out(allocator_)),
        "CreateCommandAllocator");
  Check(device_,
        device_.CreateCommandList(0, type, allocator_.get(), nullptr, IID_ID3D12GraphicsCommandList,
                                  Out(list_)),
        "CreateCommandList");
}

void CommandList::PrepareCopy(const Queue& queue, Step& step) {
  const ListCommand& copy = step.command;
  const Footprints& footprints = step.footprints.emplace(copy.resource->desc(), copy.boxes);
  if (copy.kind == ListCommand::Kind::kWrite) {
    step.upload = NewStaging(queue, D3D12_HEAP_TYPE_UPLOAD, footprints.bytes());
    footprints.Upload(queue.device(), step.upload.get(), copy.data);
    step.work = {D3D12_RESOURCE_STATE_COPY_DEST, [&](ID3D12GraphicsCommandList& list) {
                   footprints.CopyIn(list, HandleOf(*copy.resource), step.upload.get());
                 }};
    return;
  }
  step.readback = NewStaging(queue, D3D12_HEAP_TYPE_READBACK, footprints.bytes());
  footprints.Spoil(queue.device(), step.readback.get());
  step.work = {D3D12_RESOURCE_STATE_COPY_SOURCE, [&](ID3D12GraphicsCommandList& list) {
                 footprints.CopyOut(list, HandleOf(*copy.resource), step.readback.get());
               }};
}

void CommandList::PrepareShader(ListTools& tools, Step& step) {
  const ListCommand& command = step.command;
  const ResourceDesc& desc = command.resource->desc();
  step.job = command.kind == ListCommand::Kind::kWrite
                 ? dxbc::JobToWrite(desc, command.route, command.boxes, command.data)
                 : dxbc::JobToRead(tools.shaders, desc, command.route, command.boxes);
  ResourceDesc words = BufferDesc(static_cast<uint32_t>(4 * step.job.words.size()));
  words.usage = Usage::kStorage;
  step.upload = NewStaging(tools.queue, D3D12_HEAP_TYPE_UPLOAD, words.size[0]);
  step.words = tools.queue.CreateCommitted(D3D12_HEAP_TYPE_DEFAULT, words, kCommon);
  step.readback = NewStaging(tools.queue, D3D12_HEAP_TYPE_READBACK, words.size[0]);
  step.work = tools.shaders.PrepareJob(tools.arena, *command.resource, step.job,
                                       {step.upload.get(), step.words.get(), step.readback.get()});
}

// Textures inherit data only in the common state, and buffers in any. So with the least barrier, a buffer
// enters its first state at the start, and an aliasing barrier alone stands between two buffers' commands.
void CommandList::Record() {
  std::map<ID3D12Resource*, D3D12_RESOURCE_STATES> states;
  // Only a list that reads may run beside another queue's mapping calls, and a transition may rewrite the
  // tiles that those move. So such a list has none: its resources are promoted, and decay at its end.
  const bool promotes = std::ranges::all_of(steps_, [](const Step& each) {
    return (each.work.state == D3D12_RESOURCE_STATE_COPY_SOURCE ||
            each.work.state == D3D12_RESOURCE_STATE_NON_PIXEL_SHADER_RESOURCE) &&
           !each.command.resource->desc().format->HasDepth();
  });
  const auto enter = [&](ID3D12Resource* resource, D3D12_RESOURCE_STATES state) {
    const D3D12_RESOURCE_STATES former = std::exchange(states[resource], state);
    if (former != state && !promotes) Transition(*list_, resource, former, state);
  };
  const auto keeps_state = [&](const Step& step) {
    return barrier_ == Barrier::kLeast && step.command.resource->desc().IsBuffer();
  };
  for (const Step& step : steps_) {
    ID3D12Resource* const resource = HandleOf(*step.command.resource);
    if (keeps_state(step) && !states.contains(resource)) enter(resource, step.work.state);
  }
  ID3D12Resource* last = nullptr;
  for (const Step& step : steps_) {
    ID3D12Resource* const resource = HandleOf(*step.command.resource);
    // A barrier that names a target activates it, and it must then be cleared. So the first names nothing.
    const bool names_both = barrier_ == Barrier::kLeast && last != nullptr && last != resource;
    AliasingBarrier(*list_, names_both ? last : nullptr, names_both ? resource : nullptr);
    // Unordered accesses of one resource are ordered only by a barrier of its own.
    if (last == resource && step.work.state == D3D12_RESOURCE_STATE_UNORDERED_ACCESS)
      enter(resource, kCommon);
    enter(resource, step.work.state);
    step.work.record(*list_);
    if (!keeps_state(step)) enter(resource, kCommon);
    last = resource;
  }
  for (const Step& step : steps_) enter(HandleOf(*step.command.resource), kCommon);
  Check(device_, list_->Close(), "Close");
}

void CommandList::Download(std::span<ListCommand> commands) const {
  for (size_t i = 0; i < commands.size(); ++i) {
    const Step& step = steps_[i];
    if (commands[i].kind != ListCommand::Kind::kRead) continue;
    if (step.footprints) {
      step.footprints->Download(device_, step.readback.get(), commands[i].data);
      continue;
    }
    const size_t count = step.job.words.size();
    const Mapped words(device_, step.readback.get(), 4 * count);
    dxbc::TakeRead(commands[i].resource->desc(), {reinterpret_cast<const uint32_t*>(words.data()), count},
                   commands[i].data);
  }
}

}  // namespace tilecheck::d3d12
