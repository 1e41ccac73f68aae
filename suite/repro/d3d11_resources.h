#pragma once

#include <array>
#include <map>

#include "backends/calls/observer.h"
#include "backends/calls/values.h"
#include "backends/format.h"

namespace tilecheck::repro {

// Direct3D 11 passes data without its length. This keeps each resource's description, to work the length out.
class D3d11Resources {
 public:
  // In elements.
  struct Block {
    size_t row_bytes = 0;
    size_t rows = 0;
    size_t planes = 0;

    [[nodiscard]] size_t Bytes(size_t row_pitch, size_t plane_pitch) const {
      return (planes - 1) * plane_pitch + (rows - 1) * row_pitch + row_bytes;
    }
  };

  // Call it after each API call that succeeds.
  void Follow(const calls::Call& call, const calls::Values& values);
  // The host's data that a call reads; empty if there is none, or its length is not known.
  [[nodiscard]] std::span<const std::byte> DataOf(const calls::Call& call, const calls::Values& values) const;
  // The subresource of a call of Map. Its rows are 0 if it is not known.
  [[nodiscard]] Block MappedBy(const calls::Values& values) const;

 private:
  struct Description {
    const Format* format = nullptr;  // Null if the suite does not know it.
    std::array<size_t, 3> size{};
    size_t mips = 1;
    size_t slices = 1;

    [[nodiscard]] Block BlockOf(const std::array<size_t, 3>& texels) const;
    [[nodiscard]] Block BlockOf(size_t subresource) const;
  };

  [[nodiscard]] static Description DescribedIn(const calls::Values& creation);
  [[nodiscard]] Description Of(uint64_t resource) const;

  std::map<uint64_t, Description> resources_;
};

}  // namespace tilecheck::repro
