#include "backends/d3d12/footprints.h"

#include "backends/d3d12/queue.h"

#include "backends/dxgi/subresource.h"

namespace tilecheck::d3d12 {

D3D12_TEXTURE_COPY_LOCATION InTexture(ID3D12Resource* texture, const ResourceDesc& desc, const Box& box) {
  D3D12_TEXTURE_COPY_LOCATION location{texture, D3D12_TEXTURE_COPY_TYPE_SUBRESOURCE_INDEX, {}};
  location.SubresourceIndex = SubresourceOf(desc, box.slice, box.mip);
  return location;
}

void CopyOutOfTexture(ID3D12GraphicsCommandList& list, const D3D12_TEXTURE_COPY_LOCATION& to, const Vec3& at,
                      ID3D12Resource* texture, const ResourceDesc& desc, const Box& box) {
  const Vec3 size = dxgi::PaddedSize(desc, box);
  const D3D12_BOX part{box.origin[0],           box.origin[1],           box.origin[2],
                       box.origin[0] + size[0], box.origin[1] + size[1], box.origin[2] + size[2]};
  const D3D12_TEXTURE_COPY_LOCATION from = InTexture(texture, desc, box);
  list.CopyTextureRegion(&to, at[0], at[1], at[2], &from, dxgi::IsWhole(desc, box) ? nullptr : &part);
}

Footprints::Footprints(const ResourceDesc& desc, std::span<const Box> boxes) : desc_(desc), boxes_(boxes) {
  for (const Box& box : boxes) {
    if (desc.format->HasDepth() && !dxgi::IsWhole(desc, box)) {
      throw Unsupported("the API copies a depth texture only by whole subresources");
    }
    const Vec3 size = dxgi::PaddedSize(desc, box);
    const auto pitch = static_cast<UINT>(DivideUp(RowBytes(box), D3D12_TEXTURE_DATA_PITCH_ALIGNMENT) *
                                         D3D12_TEXTURE_DATA_PITCH_ALIGNMENT);
    places_.push_back({bytes_, {FormatOf(*desc.format), size[0], size[1], size[2], pitch}});
    bytes_ += DivideUp(pitch * Rows(box), D3D12_TEXTURE_DATA_PLACEMENT_ALIGNMENT) *
              D3D12_TEXTURE_DATA_PLACEMENT_ALIGNMENT;
  }
}

// Calls visit(offset in the staging buffer, offset in the tight data, bytes).
template <typename Visit>
void Footprints::ForEachRow(Visit visit) const {
  size_t tight = 0;
  for (size_t i = 0; i < boxes_.size(); ++i) {
    const size_t bytes = RowBytes(boxes_[i]);
    for (size_t row = 0, rows = Rows(boxes_[i]); row < rows; ++row, tight += bytes) {
      visit(places_[i].Offset + row * places_[i].Footprint.RowPitch, tight, bytes);
    }
  }
}

void Footprints::CopyIn(ID3D12GraphicsCommandList& list, ID3D12Resource* resource,
                        ID3D12Resource* staging) const {
  for (size_t i = 0; i < boxes_.size(); ++i) {
    const Box& box = boxes_[i];
    const D3D12_TEXTURE_COPY_LOCATION to = InTexture(resource, desc_, box);
    const D3D12_TEXTURE_COPY_LOCATION from = InBuffer(staging, i);
    desc_.IsBuffer()
        ? list.CopyBufferRegion(resource, desc_.SpanOffset(box.slice) + box.origin[0], staging,
                                places_[i].Offset, box.size[0])
        : list.CopyTextureRegion(&to, box.origin[0], box.origin[1], box.origin[2], &from, nullptr);
  }
}

void Footprints::CopyOut(ID3D12GraphicsCommandList& list, ID3D12Resource* resource,
                         ID3D12Resource* staging) const {
  for (size_t i = 0; i < boxes_.size(); ++i) {
    const Box& box = boxes_[i];
    desc_.IsBuffer() ? list.CopyBufferRegion(staging, places_[i].Offset, resource,
                                             desc_.SpanOffset(box.slice) + box.origin[0], box.size[0])
                     : CopyOutOfTexture(list, InBuffer(staging, i), {}, resource, desc_, box);
  }
}

void Footprints::Upload(ID3D12Device& device, ID3D12Resource* staging,
                        std::span<const std::byte> data) const {
  const Mapped mapped(device, staging, bytes_);
  ForEachRow([&](size_t pitched, size_t tight, size_t bytes) {
    std::memcpy(mapped.data() + pitched, &data[tight], bytes);
  });
}

void Footprints::Download(ID3D12Device& device, ID3D12Resource* staging, std::span<std::byte> data) const {
  const Mapped mapped(device, staging, bytes_);
  ForEachRow([&](size_t pitched, size_t tight, size_t bytes) {
    std::memcpy(&data[tight], mapped.data() + pitched, bytes);
  });
}

void Footprints::Spoil(ID3D12Device& device, ID3D12Resource* staging) const {
  std::memset(Mapped(device, staging, bytes_).data(), kJunkByte, bytes_);
}

}  // namespace tilecheck::d3d12
