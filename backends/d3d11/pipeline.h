#pragma once

#include <map>

#include "backends/d3d11/gpu.h"
#include "backends/dxbc/runner.h"

namespace tilecheck::d3d11 {

// Sets shaders and fixed state on the immediate context. It keeps the shaders, which are slow to create.
class Pipeline {
 public:
  explicit Pipeline(const Gpu& gpu) : gpu_(gpu) {}

  // Clears all state. Without a vertex shader, `shader` is a compute shader, and later calls are for that.
  void Begin(const dxbc::Code& shader, const dxbc::Code& vertex_shader);
  void SetConstants(const dxbc::Constants& constants) const;
  void SetSampler(uint32_t filter) const;
  // Either of the last two may be null.
  void SetViews(ID3D11UnorderedAccessView* words, ID3D11ShaderResourceView* read_only,
                ID3D11UnorderedAccessView* writable) const;
  // The viewport has this size, and `part` of it is drawn.
  void SetArea(const Vec3& size, const Box& part) const;
  void SetMerge(Merge merge, uint32_t sample_mask) const;

 private:
  const Gpu& gpu_;
  bool draws_ = false;
  std::map<dxbc::Code, Com<ID3D11ComputeShader>> compute_shaders_;
  std::map<dxbc::Code, Com<ID3D11VertexShader>> vertex_shaders_;
  std::map<dxbc::Code, Com<ID3D11PixelShader>> pixel_shaders_;
};

}  // namespace tilecheck::d3d11
