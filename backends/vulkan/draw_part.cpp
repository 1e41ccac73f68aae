#include <algorithm>

#include "backends/vulkan/parts.h"
#include "backends/vulkan/programs.h"

namespace tilecheck::vulkan {
namespace {

// The start of the staging buffer, as the shaders that record see it.
struct Records {
  std::array<Words, tilecheck::kMostRecords> records;
  uint32_t count;
};

// The push constants of the shaders that paint.
struct Paint {
  std::array<float, 4> base;
  std::array<float, 4> per_x;
  std::array<float, 4> per_y;
  uint32_t sample_mask;
};

void DrawPoints(VkCommandBuffer commands, VkBuffer buffer, Feed feed, VkDeviceSize offset, uint32_t count) {
  if (feed == Feed::kVertices) {
    vkCmdBindVertexBuffers(commands, 0, 1, &buffer, &offset);
    vkCmdDraw(commands, count, 1, 0, 0);
  } else if (feed == Feed::kDrawArguments || feed == Feed::kDrawList) {
    vkCmdDrawIndirect(commands, buffer, offset, feed == Feed::kDrawList ? 2 : 1,
                      sizeof(VkDrawIndirectCommand));
  } else {
    vkCmdBindIndexBuffer(commands, buffer, offset,
                         feed == Feed::kIndices16 ? VK_INDEX_TYPE_UINT16 : VK_INDEX_TYPE_UINT32);
    vkCmdDrawIndexed(commands, count, 1, 0, 0, 0);
  }
}

class Draws final : public DrawPart {
 public:
  explicit Draws(Gpu& gpu) : gpu_(gpu), programs_(gpu) {}

  std::vector<Words> Consume(Resource& buffer, Feed feed, uint32_t offset, uint32_t count) override {
    const bool dispatches = feed == Feed::kDispatchArguments;
    Require(dispatches || HasFragmentStores(gpu_),
            "the device has no fragment shaders that write to buffers");
    Require(feed != Feed::kDrawList || gpu_.physical().features.multiDrawIndirect != VK_FALSE,
            "the device has no lists of indirect draws");
    const Program& program = programs_.Get(
        dispatches ? ProgramKey{"record_group"}
                   : ProgramKey{"record_point", feed == Feed::kVertices ? "point_of_vertex" : "point"});
    VkBuffer handle = Ready(buffer).buffer();
    const std::span<std::byte> memory = gpu_.Staging(sizeof(Records));
    std::memset(memory.data(), kJunkByte, sizeof(Records));
    uint32_t recorded = 0;
    std::memcpy(&memory[offsetof(Records, count)], &recorded, sizeof recorded);
    program.Describe();
    constexpr VkExtent2D kPixel{1, 1};
    Owned<VkFramebuffer> framebuffer;
    if (!dispatches) framebuffer = program.Framebuffer(VK_NULL_HANDLE, kPixel);
    gpu_.Submit([&](VkCommandBuffer commands) {
      program.Bind(commands);
      if (dispatches) return vkCmdDispatchIndirect(commands, handle, offset);
      program.BeginPass(commands, framebuffer.get(), kPixel);
      DrawPoints(commands, handle, feed, offset, count);
      vkCmdEndRenderPass(commands);
    });
    std::memcpy(&recorded, &memory[offsetof(Records, count)], sizeof recorded);
    std::vector<Words> records(std::min(recorded, tilecheck::kMostRecords));
    std::copy_n(memory.begin(), records.size() * sizeof(Words),
                std::as_writable_bytes(std::span(records)).begin());
    return records;
  }

  void Stream(Resource& buffer, uint32_t offset, uint32_t first_vertex, uint32_t count) override {
    Require(gpu_.has_graphics() && gpu_.physical().extras.transform_feedback,
            "the device has no transform feedback");
    const Program& program = programs_.Get({"nothing", "streamed_point"});
    VkBuffer handle = Ready(buffer).buffer();
    const VkDeviceSize start = offset;
    const VkDeviceSize bytes = VkDeviceSize{4} * kStreamedPointWords * count;
    program.Describe();
    constexpr VkExtent2D kPixel{1, 1};
    const Owned<VkFramebuffer> framebuffer = program.Framebuffer(VK_NULL_HANDLE, kPixel);
    gpu_.Submit([&](VkCommandBuffer commands) {
      program.Bind(commands);
      program.BeginPass(commands, framebuffer.get(), kPixel);
      vkCmdBindTransformFeedbackBuffersEXT(commands, 0, 1, &handle, &start, &bytes);
      vkCmdBeginTransformFeedbackEXT(commands, 0, 0, nullptr, nullptr);
      vkCmdDraw(commands, count, 1, first_vertex, 0);
      vkCmdEndTransformFeedbackEXT(commands, 0, 0, nullptr, nullptr);
      vkCmdEndRenderPass(commands);
    });
  }

  void Draw(Resource& target, std::span<const Drawing> drawings) override {
    Require(gpu_.has_graphics(), "the device has no graphics queue");
    std::vector<Pass> passes;
    while (!drawings.empty()) {
      const auto apart = [&](const Drawing& next) {
        return next.slice != drawings[0].slice || next.mip != drawings[0].mip ||
               next.merge != drawings[0].merge;
      };
      const auto count =
          static_cast<size_t>(std::find_if(drawings.begin(), drawings.end(), apart) - drawings.begin());
      passes.push_back(PassFor(Ready(target), drawings.first(count)));
      drawings = drawings.subspan(count);
    }
    gpu_.Submit([&](VkCommandBuffer commands) {
      for (const Pass& pass : passes) Record(commands, pass);
    });
  }

 private:
  // Drawings that share a subresource and a pipeline.
  struct Pass {
    const Program* program;
    Owned<VkFramebuffer> framebuffer;
    VkExtent2D size;
    std::span<const Drawing> drawings;
  };

  Pass PassFor(const SparseResource& target, std::span<const Drawing> drawings) {
    const ResourceDesc& desc = target.desc();
    const Drawing& first = drawings.front();
    Require(first.merge != Merge::kAdd ||
                (FeaturesOf(gpu_, desc) & VK_FORMAT_FEATURE_COLOR_ATTACHMENT_BLEND_BIT) != 0,
            "the device cannot blend the format");
    const Program& program = programs_.Get({.shader = desc.format->HasDepth() ? "paint_depth" : "paint_color",
                                            .vertex_shader = "cover",
                                            .target = desc.format,
                                            .samples = desc.samples,
                                            .merge = first.merge});
    program.Describe();
    const VkExtent2D size{desc.MipSize(first.mip)[0], desc.MipSize(first.mip)[1]};
    return {&program,
            program.Framebuffer(target.View({VK_IMAGE_VIEW_TYPE_2D, first.mip, 1, first.slice, 1}), size),
            size, drawings};
  }

  static void Record(VkCommandBuffer commands, const Pass& pass) {
    pass.program->Bind(commands);
    pass.program->BeginPass(commands, pass.framebuffer.get(), pass.size);
    for (const Drawing& drawing : pass.drawings) {
      const VkRect2D area{{static_cast<int32_t>(drawing.origin[0]), static_cast<int32_t>(drawing.origin[1])},
                          {drawing.size[0], drawing.size[1]}};
      vkCmdSetScissor(commands, 0, 1, &area);
      pass.program->Push(commands, Paint{drawing.base, drawing.per_x, drawing.per_y, drawing.sample_mask});
      vkCmdDraw(commands, 3, 1, 0, 0);
    }
    vkCmdEndRenderPass(commands);
    FullBarrier(commands);
  }

  Gpu& gpu_;
  Programs programs_;
};

}  // namespace

void AddDrawPart(Parts& parts, Gpu& gpu) { parts.Add<DrawPart, Draws>(gpu); }

}  // namespace tilecheck::vulkan
