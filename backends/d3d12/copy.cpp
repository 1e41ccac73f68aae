#include "backends/d3d12/copy.h"

#include "backends/d3d12/query.h"

namespace tilecheck::d3d12 {
namespace {

constexpr D3D12_RESOURCE_STATES kSource = D3D12_RESOURCE_STATE_COPY_SOURCE;
constexpr D3D12_RESOURCE_STATES kDestination = D3D12_RESOURCE_STATE_COPY_DEST;

bool IsWhole(const ResourceDesc& desc, const Box& box) { return box.size == desc.MipSize(box.mip); }

D3D12_TEXTURE_COPY_LOCATION InTexture(ID3D12Resource* texture, const ResourceDesc& desc, const Box& box) {
  D3D12_TEXTURE_COPY_LOCATION location{texture, D3D12_TEXTURE_COPY_TYPE_SUBRESOURCE_INDEX, {}};
  location.SubresourceIndex = SubresourceOf(desc, box.slice, box.mip);
  return location;
}

// Copies count whole blocks, even past the edge of a compressed mip.
Vec3 PaddedSize(const ResourceDesc& desc, const Box& box) {
  const Vec3 elements = desc.InElements(box.size);
  return {elements[0] * desc.format->element_width, elements[1] * desc.format->element_height, elements[2]};
}

void CopyOutOfTexture(ID3D12GraphicsCommandList& list, const D3D12_TEXTURE_COPY_LOCATION& to, const Vec3& at,
                      ID3D12Resource* texture, const ResourceDesc& desc, const Box& box) {
  const Vec3 size = PaddedSize(desc, box);
  const D3D12_BOX part{box.origin[0],           box.origin[1],           box.origin[2],
                       box.origin[0] + size[0], box.origin[1] + size[1], box.origin[2] + size[2]};
  const D3D12_TEXTURE_COPY_LOCATION from = InTexture(texture, desc, box);
  list.CopyTextureRegion(&to, at[0], at[1], at[2], &from, IsWhole(desc, box) ? nullptr : &part);
}

// Where each box lies in a staging buffer, with the pitches that copies demand.
class Footprints {
 public:
  Footprints(const ResourceDesc& desc, std::span<const Box> boxes) : desc_(desc), boxes_(boxes) {
    for (const Box& box : boxes) {
      if (desc.format->HasDepth() && !IsWhole(desc, box)) {
        throw Unsupported("the API copies a depth texture only by whole subresources");
      }
      const Vec3 size = PaddedSize(desc, box);
      const auto pitch = static_cast<UINT>(DivideUp(RowBytes(box), D3D12_TEXTURE_DATA_PITCH_ALIGNMENT) *
                                           D3D12_TEXTURE_DATA_PITCH_ALIGNMENT);
      places_.push_back({bytes_, {FormatOf(*desc.format), size[0], size[1], size[2], pitch}});
      bytes_ += DivideUp(pitch * Rows(box), D3D12_TEXTURE_DATA_PLACEMENT_ALIGNMENT) *
                D3D12_TEXTURE_DATA_PLACEMENT_ALIGNMENT;
    }
  }

  [[nodiscard]] size_t bytes() const { return bytes_; }

  // Calls visit(offset in the staging buffer, offset in the tight data, bytes).
  template <typename Visit>
  void ForEachRow(Visit visit) const {
    size_t tight = 0;
    for (size_t i = 0; i < boxes_.size(); ++i) {
      const size_t bytes = RowBytes(boxes_[i]);
      for (size_t row = 0, rows = Rows(boxes_[i]); row < rows; ++row, tight += bytes) {
        visit(places_[i].Offset + row * places_[i].Footprint.RowPitch, tight, bytes);
      }
    }
  }

  void CopyIn(ID3D12GraphicsCommandList& list, ID3D12Resource* resource, ID3D12Resource* staging) const {
    for (size_t i = 0; i < boxes_.size(); ++i) {
      const Box& box = boxes_[i];
      const D3D12_TEXTURE_COPY_LOCATION to = InTexture(resource, desc_, box);
      const D3D12_TEXTURE_COPY_LOCATION from = InBuffer(staging, i);
      desc_.IsBuffer()
          ? list.CopyBufferRegion(resource, box.origin[0], staging, places_[i].Offset, box.size[0])
          : list.CopyTextureRegion(&to, box.origin[0], box.origin[1], box.origin[2], &from, nullptr);
    }
  }

  void CopyOut(ID3D12GraphicsCommandList& list, ID3D12Resource* resource, ID3D12Resource* staging) const {
    for (size_t i = 0; i < boxes_.size(); ++i) {
      const Box& box = boxes_[i];
      desc_.IsBuffer()
          ? list.CopyBufferRegion(staging, places_[i].Offset, resource, box.origin[0], box.size[0])
          : CopyOutOfTexture(list, InBuffer(staging, i), {}, resource, desc_, box);
    }
  }

 private:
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

void RequireCopyRoute(Queue& queue, const ResourceDesc& desc, Route route) {
  if (route == Route::kResolve &&
      (QueryFormat(queue.device(), *desc.format).Support1 & D3D12_FORMAT_SUPPORT1_MULTISAMPLE_RESOLVE) == 0) {
    throw Unsupported("the device cannot resolve the format");
  }
}

Com<ID3D12Resource> CreateOrdinary(const Queue& queue, ResourceDesc desc) {
  desc.sparsity = Sparsity::kNone;
  desc.samples = 1;
  desc.usage = Usage::kPlain;
  return queue.CreateCommitted(D3D12_HEAP_TYPE_DEFAULT, desc, D3D12_RESOURCE_STATE_COMMON);
}

void CopySamePlaces(ID3D12GraphicsCommandList& list, ID3D12Resource* to, ID3D12Resource* from,
                    const ResourceDesc& desc, std::span<const Box> boxes) {
  for (const Box& box : boxes) CopyOutOfTexture(list, InTexture(to, desc, box), box.origin, from, desc, box);
}

}  // namespace

void Write(Queue& queue, Resource& resource, Route route, std::span<const Box> boxes,
           std::span<const std::byte> data) {
  const ResourceDesc& desc = resource.desc();
  RequireCopyRoute(queue, desc, route);
  const Footprints footprints(desc, boxes);
  ID3D12Resource* const staging = queue.Staging(D3D12_HEAP_TYPE_UPLOAD, footprints.bytes());
  {
    const Mapped mapped(queue.device(), staging, footprints.bytes());
    footprints.ForEachRow([&](size_t pitched, size_t tight, size_t bytes) {
      std::memcpy(mapped.data() + pitched, &data[tight], bytes);
    });
  }
  const Com<ID3D12Resource> ordinary = route == Route::kCopy ? nullptr : CreateOrdinary(queue, desc);
  queue.Submit(HandleOf(resource), kDestination, [&](ID3D12GraphicsCommandList& list) {
    if (!ordinary) return footprints.CopyIn(list, HandleOf(resource), staging);
    Transition(list, ordinary.get(), D3D12_RESOURCE_STATE_COMMON, kDestination);
    footprints.CopyIn(list, ordinary.get(), staging);
    Transition(list, ordinary.get(), kDestination, kSource);
    CopySamePlaces(list, HandleOf(resource), ordinary.get(), desc, boxes);
  });
}

void Read(Queue& queue, Resource& resource, Route route, std::span<const Box> boxes,
          std::span<std::byte> data) {
  const ResourceDesc& desc = resource.desc();
  RequireCopyRoute(queue, desc, route);
  const Footprints footprints(desc, boxes);
  ID3D12Resource* const staging = queue.Staging(D3D12_HEAP_TYPE_READBACK, footprints.bytes());
  // So that a read that writes nothing cannot pass on what the last one left here.
  std::memset(Mapped(queue.device(), staging, footprints.bytes()).data(), kJunkByte, footprints.bytes());
  const bool resolves = route == Route::kResolve;
  const Com<ID3D12Resource> ordinary = route == Route::kCopy ? nullptr : CreateOrdinary(queue, desc);
  queue.Submit(
      HandleOf(resource), resolves ? D3D12_RESOURCE_STATE_RESOLVE_SOURCE : kSource,
      [&](ID3D12GraphicsCommandList& list) {
        if (!ordinary) return footprints.CopyOut(list, HandleOf(resource), staging);
        const D3D12_RESOURCE_STATES receiving = resolves ? D3D12_RESOURCE_STATE_RESOLVE_DEST : kDestination;
        Transition(list, ordinary.get(), D3D12_RESOURCE_STATE_COMMON, receiving);
        if (!resolves) CopySamePlaces(list, ordinary.get(), HandleOf(resource), desc, boxes);
        for (UINT slice = 0; resolves && slice < desc.slices; ++slice) {
          list.ResolveSubresource(ordinary.get(), slice, HandleOf(resource), slice, FormatOf(*desc.format));
        }
        Transition(list, ordinary.get(), receiving, kSource);
        footprints.CopyOut(list, ordinary.get(), staging);
      });
  const Mapped mapped(queue.device(), staging, footprints.bytes());
  footprints.ForEachRow([&](size_t pitched, size_t tight, size_t bytes) {
    std::memcpy(&data[tight], mapped.data() + pitched, bytes);
  });
}

void Copy(Queue& queue, Resource& to, const Box& to_box, Resource& from, const Box& from_box) {
  Require(&to != &from, "the backend has no copy within one resource");
  Require(!from.desc().format->HasDepth() || (IsWhole(to.desc(), to_box) && IsWhole(from.desc(), from_box)),
          "the API copies a depth texture only by whole subresources");
  queue.Submit(HandleOf(to), kDestination, [&](ID3D12GraphicsCommandList& list) {
    Transition(list, HandleOf(from), D3D12_RESOURCE_STATE_COMMON, kSource);
    from.desc().IsBuffer() ? list.CopyBufferRegion(HandleOf(to), to_box.origin[0], HandleOf(from),
                                                   from_box.origin[0], from_box.size[0])
                           : CopyOutOfTexture(list, InTexture(HandleOf(to), to.desc(), to_box), to_box.origin,
                                              HandleOf(from), from.desc(), from_box);
    Transition(list, HandleOf(from), kSource, D3D12_RESOURCE_STATE_COMMON);
  });
}

}  // namespace tilecheck::d3d12
