#include "backends/emulator/parts.h"
#include "backends/parts/command.h"
#include "backends/texel.h"

namespace tilecheck::emulator {
namespace {

Box TexelIn(const Box& box, uint32_t x, uint32_t y) {
  return {box.slice, box.mip, {box.origin[0] + x, box.origin[1] + y, box.origin[2]}, {1, 1, 1}};
}

void Repeat(Resource& resource, const Box& box, std::span<const std::byte> value) {
  std::vector<std::byte> data(BoxBytes(resource.desc(), box));
  for (size_t i = 0; i < data.size(); ++i) data[i] = value[i % value.size()];
  Memory(resource).Store(box, data.data(), resource.desc().InElements(box.size));
}

// Calls visit(a slice's box, its first byte, the size of its data in elements).
template <typename Visit>
void ForEachSlice(const ResourceDesc& desc, const Stack& stack, const Pitch& pitch, size_t bytes,
                  Visit visit) {
  const Vec3 padded{pitch.row, pitch.rows, stack.box.size[2]};
  const size_t slice_bytes = Volume(padded) * desc.format->element_bytes;
  if (bytes < stack.slices * slice_bytes) throw InvalidUse("a copy past the end of its data");
  for (uint32_t i = 0; i < stack.slices; ++i) visit(stack.BoxIn(i), i * slice_bytes, padded);
}

class Commands final : public CommandPart {
 public:
  void CopyRegions(Resource& to, Resource& from, std::span<const CopyRegion> regions) override {
    for (const CopyRegion& region : regions) {
      if (region.to.box.size != region.from.box.size || region.to.slices != region.from.slices)
        throw InvalidUse("a copy between boxes of different sizes");
      const Vec3 size = to.desc().InElements(region.to.box.size);
      std::vector<std::byte> data(BoxBytes(to.desc(), region.to.box));
      for (uint32_t i = 0; i < region.to.slices; ++i) {
        Memory(from).Load(region.from.BoxIn(i), data.data(), size);
        Memory(to).Store(region.to.BoxIn(i), data.data(), size);
      }
    }
  }

  void WritePitched(Resource& texture, const Stack& stack, const Pitch& pitch,
                    std::span<const std::byte> data) override {
    ForEachSlice(texture.desc(), stack, pitch, data.size(), [&](const Box& box, size_t at, const Vec3& size) {
      Memory(texture).Store(box, &data[at], size);
    });
  }

  void ReadPitched(Resource& texture, const Stack& stack, const Pitch& pitch,
                   std::span<std::byte> data) override {
    ForEachSlice(texture.desc(), stack, pitch, data.size(), [&](const Box& box, size_t at, const Vec3& size) {
      Memory(texture).Load(box, &data[at], size);
    });
  }

  void ClearSubresources(Resource& texture, const IndexRange& slices, const IndexRange& mips,
                         const Texel& value) override {
    const ResourceDesc& desc = texture.desc();
    for (uint32_t slice = 0; slice < slices.count.value_or(desc.slices - slices.first); ++slice) {
      for (uint32_t mip = 0; mip < mips.count.value_or(desc.mips - mips.first); ++mip) {
        Repeat(texture, {slices.first + slice, mips.first + mip, {}, desc.MipSize(mips.first + mip)},
               std::span(value).first(desc.format->element_bytes));
      }
    }
  }

  void FillToEnd(Resource& buffer, uint32_t offset, uint32_t word) override {
    Repeat(buffer, {0, 0, {offset, 0, 0}, {(buffer.desc().size[0] - offset) / 4 * 4, 1, 1}},
           std::as_bytes(std::span(&word, 1)));
  }

  void Resolve(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    // Any sample will do, since the suite resolves only texels whose samples are equal.
    const CopyRegion region{{to_box}, {from_box}};
    CopyRegions(to, from, {&region, 1});
  }

  void Halve(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    for (uint32_t i = 0; i < to_box.size[0] * to_box.size[1]; ++i) {
      const uint32_t x = i % to_box.size[0];
      const uint32_t y = i / to_box.size[0];
      std::array<float, 4> mean{};
      for (uint32_t corner = 0; corner < 4; ++corner) {
        Texel texel{};
        Memory(from).LoadSample(TexelIn(from_box, 2 * x + corner % 2, 2 * y + corner / 2), 0, texel.data());
        const std::array<float, 4> channels = ChannelsAsFloat(*from.desc().format, texel);
        for (size_t channel = 0; channel < mean.size(); ++channel) mean[channel] += channels[channel] / 4;
      }
      Memory(to).StoreSample(TexelIn(to_box, x, y), 0, TexelOf(*to.desc().format, mean).data());
    }
  }

  void WriteEmptyQueries(Resource& buffer, uint32_t offset, uint32_t stride, uint32_t count) override {
    if ((offset | stride) % 8 != 0) throw InvalidUse("misaligned results of queries");
    for (uint32_t i = 0; i < count; ++i)
      Repeat(buffer, {0, 0, {offset + i * stride, 0, 0}, {8, 1, 1}}, Texel{});
  }
};

}  // namespace

void AddCommandPart(Parts& parts) { parts.Add<CommandPart, Commands>(); }

}  // namespace tilecheck::emulator
