// Faults of a driver that keeps its own table of what buffers are bound to, and trusts it too far.
#include <algorithm>

#include "tests/layer/upper.h"

namespace layer {
namespace {

using Lock = std::lock_guard<std::recursive_mutex>;
using Runs = std::vector<VkSparseMemoryBind>;

std::map<VkBuffer, Runs> tables;
std::map<VkDeviceSize, Runs> abandoned;  // The tables of destroyed buffers, by size.
VkQueue last_queue = VK_NULL_HANDLE;

VkDeviceSize End(const VkSparseMemoryBind& run) { return run.resourceOffset + run.size; }

VkSparseMemoryBind Part(const VkSparseMemoryBind& run, VkDeviceSize from, VkDeviceSize to) {
  return {from, to - from, run.memory, run.memoryOffset + from - run.resourceOffset};
}

Runs Within(const Runs& runs, VkDeviceSize from, VkDeviceSize to) {
  Runs parts;
  for (const VkSparseMemoryBind& run : runs) {
    if (run.resourceOffset < to && from < End(run))
      parts.push_back(Part(run, std::max(from, run.resourceOffset), std::min(to, End(run))));
  }
  return parts;
}

void Enter(Runs& runs, const VkSparseMemoryBind& bind) {
  const Runs after = Within(runs, End(bind), VK_WHOLE_SIZE);
  runs = Within(runs, 0, bind.resourceOffset);
  if (bind.memory != VK_NULL_HANDLE) runs.push_back(bind);
  runs.insert(runs.end(), after.begin(), after.end());
}

Runs MergedAcrossMemory(const Runs& binds) {
  Runs merged;
  for (const VkSparseMemoryBind& bind : binds) {
    if (!merged.empty() && bind.memory != VK_NULL_HANDLE && merged.back().memory != VK_NULL_HANDLE &&
        End(merged.back()) == bind.resourceOffset &&
        merged.back().memoryOffset + merged.back().size == bind.memoryOffset) {
      merged.back().size += bind.size;
    } else {
      merged.push_back(bind);
    }
  }
  return merged;
}

// What a fault unbinds besides the range that it was asked to.
Runs AlsoUnbound(const Runs& runs, const VkSparseMemoryBind& unbind) {
  Runs also;
  for (const VkSparseMemoryBind& run : runs) {
    if (Has("split_loses_right") && run.resourceOffset < unbind.resourceOffset && End(unbind) < End(run))
      also.push_back({End(unbind), End(run) - End(unbind)});
    if (!Has("unbind_goes_by_memory")) continue;
    for (const VkSparseMemoryBind& gone : Within(runs, unbind.resourceOffset, End(unbind))) {
      const VkDeviceSize from = std::max(run.memoryOffset, gone.memoryOffset);
      const VkDeviceSize to = std::min(run.memoryOffset + run.size, gone.memoryOffset + gone.size);
      if (run.memory == gone.memory && from < to)
        also.push_back({run.resourceOffset + from - run.memoryOffset, to - from});
    }
  }
  return also;
}

void Spoil(Binds& all) {
  for (auto& [buffer, binds] : all.buffers) {
    if (Has("merged_across_memory")) binds = MergedAcrossMemory(binds);
    for (const VkSparseMemoryBind& asked : std::exchange(binds, {})) {
      Runs done = asked.memory == VK_NULL_HANDLE ? AlsoUnbound(tables[buffer], asked) : Runs{};
      done.push_back(asked);
      for (const VkSparseMemoryBind& bind : done) Enter(tables[buffer], binds.emplace_back(bind));
    }
  }
}

VKAPI_ATTR VkResult VKAPI_CALL QueueBindSparse(VkQueue queue, uint32_t count, const VkBindSparseInfo* infos,
                                               VkFence fence) {
  last_queue = queue;
  return BindUnder(TableFaultHooks, queue, {infos, count}, fence, Spoil);
}

VKAPI_ATTR VkResult VKAPI_CALL CreateBuffer(VkDevice device, const VkBufferCreateInfo* info,
                                            const VkAllocationCallbacks* allocator, VkBuffer* buffer) {
  const VkResult result = UNDER(TableFaultHooks, CreateBuffer)(device, info, allocator, buffer);
  const Lock lock(Global().mutex);
  if (result != VK_SUCCESS || !Global().buffers.contains(*buffer)) return result;
  const Runs& runs = tables[*buffer] = std::exchange(abandoned[info->size], {});
  if (runs.empty()) return result;
  const VkSparseBufferMemoryBindInfo each{*buffer, static_cast<uint32_t>(runs.size()), runs.data()};
  const VkBindSparseInfo bind{
      .sType = VK_STRUCTURE_TYPE_BIND_SPARSE_INFO, .bufferBindCount = 1, .pBufferBinds = &each};
  UNDER(TableFaultHooks, QueueBindSparse)(last_queue, 1, &bind, VK_NULL_HANDLE);
  return UNDER(TableFaultHooks, QueueWaitIdle)(last_queue);
}

VKAPI_ATTR void VKAPI_CALL DestroyBuffer(VkDevice device, VkBuffer buffer,
                                         const VkAllocationCallbacks* allocator) {
  const Lock lock(Global().mutex);
  const auto node = tables.extract(buffer);
  if (node && Has("new_buffer_inherits_binds")) abandoned[Global().buffers.at(buffer)] = node.mapped();
  UNDER(TableFaultHooks, DestroyBuffer)(device, buffer, allocator);
}

VKAPI_ATTR void VKAPI_CALL FreeMemory(VkDevice device, VkDeviceMemory memory,
                                      const VkAllocationCallbacks* allocator) {
  const Lock lock(Global().mutex);
  const auto is_freed = [&](const VkSparseMemoryBind& run) { return run.memory == memory; };
  for (auto& [buffer, runs] : tables) std::erase_if(runs, is_freed);
  for (auto& [size, runs] : abandoned) std::erase_if(runs, is_freed);
  UNDER(TableFaultHooks, FreeMemory)(device, memory, allocator);
}

VKAPI_ATTR void VKAPI_CALL CmdFillBuffer(VkCommandBuffer commands, VkBuffer buffer, VkDeviceSize offset,
                                         VkDeviceSize size, uint32_t word) {
  const Lock lock(Global().mutex);
  if (Has("whole_fill_stops_at_hole") && size == VK_WHOLE_SIZE && tables.contains(buffer)) {
    VkDeviceSize end = offset;
    for (const VkSparseMemoryBind& run : Within(tables[buffer], offset, VK_WHOLE_SIZE)) {
      if (run.resourceOffset == end) end = End(run);
    }
    if (end == offset) return;
    if (end < Global().buffers.at(buffer)) size = end - offset;
  }
  UNDER(TableFaultHooks, CmdFillBuffer)(commands, buffer, offset, size, word);
}

VKAPI_ATTR void VKAPI_CALL CmdCopyBuffer(VkCommandBuffer commands, VkBuffer from, VkBuffer to, uint32_t count,
                                         const VkBufferCopy* regions) {
  const Lock lock(Global().mutex);
  for (const VkBufferCopy& region : std::span(regions, count)) {
    if (Has("binds_read_when_recording") && tables.contains(from) &&
        (region.dstOffset | region.size) % 4 == 0 &&
        Within(tables[from], region.srcOffset, region.srcOffset + region.size).empty()) {
      UNDER(TableFaultHooks, CmdFillBuffer)(commands, to, region.dstOffset, region.size, 0);
    } else {
      UNDER(TableFaultHooks, CmdCopyBuffer)(commands, from, to, 1, &region);
    }
  }
}

}  // namespace

std::vector<Hook> TableFaultHooks() {
  if (!HasAny({"merged_across_memory", "split_loses_right", "unbind_goes_by_memory",
               "new_buffer_inherits_binds", "whole_fill_stops_at_hole", "binds_read_when_recording"})) {
    return {};
  }
  return {HOOK(QueueBindSparse), HOOK(CreateBuffer),  HOOK(DestroyBuffer),
          HOOK(FreeMemory),      HOOK(CmdFillBuffer), HOOK(CmdCopyBuffer)};
}

}  // namespace layer
