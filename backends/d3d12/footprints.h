#pragma once

#include "backends/d3d12/api.h"

namespace tilecheck::d3d12 {

[[nodiscard]] D3D12_TEXTURE_COPY_LOCATION InTexture(ID3D12Resource* texture, const ResourceDesc& desc,
                                                    const Box& box);
void CopyOutOfTexture(ID3D12GraphicsCommandList& list, const D3D12_TEXTURE_COPY_LOCATION& to, const Vec3& at,
                      ID3D12Resource* texture, const ResourceDesc& desc, const Box& box);

// Where each box lies in a staging buffer, with the pitches that copies demand.
class Footprints {
 public:
  Footprints(const ResourceDesc& desc, std::span<const Box> boxes);

  [[nodiscard]] size_t bytes() const { return bytes_; }

  // Between tight data and the staging buffer.
  void Upload(ID3D12Device& device, ID3D12Resource* staging, std::span<const std::byte> data) const;
  void Download(ID3D12Device& device, ID3D12Resource* staging, std::span<std::byte> data) const;
  // Before a read, so that one that writes nothing cannot pass on what the last one left here.
  void Spoil(ID3D12Device& device, ID3D12Resource* staging) const;

  void CopyIn(ID3D12GraphicsCommandList& list, ID3D12Resource* resource, ID3D12Resource* staging) const;
  void CopyOut(ID3D12GraphicsCommandList& list, ID3D12Resource* resource, ID3D12Resource* staging) const;

 private:
  template <typename Visit>
  void ForEachRow(Visit visit) const;
  [[nodiscard]] size_t RowBytes(const Box& box) const {
    return size_t{desc_.InElements(box.size)[0]} * desc_.format->element_bytes;
  }
  [[nodiscard]] size_t Rows(const Box& box) const {
    return size_t{desc_.InElements(box.size)[1]} * box.size[2];
  }
  [[nodiscard]] D3D12_TEXTURE_COPY_LOCATION InBuffer(ID3D12Resource* staging, size_t box) const {
    return {staging, D3D12_TEXTURE_COPY_TYPE_PLACED_FOOTPRINT, {places_[box]}};
  }

  const ResourceDesc& desc_;
  std::span<const Box> boxes_;
  std::vector<D3D12_PLACED_SUBRESOURCE_FOOTPRINT> places_;
  size_t bytes_ = 0;
};

}  // namespace tilecheck::d3d12
