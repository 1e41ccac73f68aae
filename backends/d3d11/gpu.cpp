#include "backends/d3d11/gpu.h"

#include <chrono>
#include <thread>

namespace tilecheck::d3d11 {

Gpu::Gpu(Com<ID3D11Device2> device) : device_(std::move(device)) {
  TILECHECK_CALL(*device_, GetImmediateContext2, Out(context_));
}

void Gpu::Finish(std::string_view call) const {
  const CallMark mark("GetData");
  const D3D11_QUERY_DESC desc{D3D11_QUERY_EVENT, 0};
  Com<ID3D11Query> event;
  Check(TILECHECK_CALL(*device_, CreateQuery, &desc, Out(event)), "CreateQuery");
  TILECHECK_CALL(*context_, End, event.get());
  TILECHECK_CALL(*context_, Flush);
  HRESULT result = S_FALSE;
  while ((result = TILECHECK_CALL(*context_, GetData, event.get(), nullptr, 0, 0)) == S_FALSE) {
    CheckAlive(call);
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
  Check(result, call);
  CheckAlive(call);
}

UINT Gpu::SupportOf(const Format& format) const {
  UINT support = 0;
  const bool known = FormatOf(format) != DXGI_FORMAT_UNKNOWN &&
                     SUCCEEDED(TILECHECK_CALL(*device_, CheckFormatSupport, FormatOf(format), &support));
  return known ? support : 0;
}

UINT Gpu::Support2Of(const Format& format) const {
  return Ask(D3D11_FEATURE_FORMAT_SUPPORT2, D3D11_FEATURE_DATA_FORMAT_SUPPORT2{FormatOf(format), 0})
      .OutFormatSupport2;
}

Mapped::Mapped(const Gpu& gpu, ID3D11Resource* staging) : gpu_(gpu), staging_(staging) {
  gpu.Check(TILECHECK_CALL(gpu.context(), Map, staging, 0, D3D11_MAP_READ, 0, &mapped_), "Map");
}

}  // namespace tilecheck::d3d11
