#include "backends/texel.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace tilecheck {

Texel TexelOf(const Format& format, const std::array<float, 4>& channels) {
  if (format.numeric != Numeric::kUnorm && format.numeric != Numeric::kFloat) {
    throw InvalidUse("floats for a format that holds none");
  }
  const size_t bytes = format.element_bytes / format.channels;
  Texel texel{};
  for (size_t i = 0; i < format.channels; ++i) {
    auto bits = std::bit_cast<uint32_t>(channels[i]);
    if (format.numeric == Numeric::kUnorm) {
      const auto most = static_cast<float>((1U << (8 * bytes)) - 1);
      bits = static_cast<uint32_t>(std::lround(std::clamp(channels[i], 0.0F, 1.0F) * most));
    } else if (bytes == 2 && channels[i] != 0) {
      constexpr uint32_t kExponentShift = (127 - 15) << 10;
      bits = (bits >> 16 & 0x8000) | (((bits & 0x7fffffff) >> 13) - kExponentShift);
    }
    std::memcpy(&texel[i * bytes], &bits, bytes);
  }
  return texel;
}

}  // namespace tilecheck
