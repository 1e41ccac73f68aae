#include "backends/resource.h"

#include <bit>
#include <cmath>
#include <cstring>

namespace tilecheck {
namespace {

// Clear values are finite.
float HalfToFloat(uint32_t half) {
  const int exponent = static_cast<int>(half >> 10 & 31);
  const auto fraction = static_cast<float>(half & 1023);
  const float magnitude =
      exponent == 0 ? std::ldexp(fraction, -24) : std::ldexp(1024 + fraction, exponent - 25);
  return (half & 0x8000) != 0 ? -magnitude : magnitude;
}

}  // namespace

std::array<uint32_t, 4> ChannelsAsUint(const Format& format, const Texel& texel) {
  if (format.numeric == Numeric::kOpaque) throw InvalidUse("a clear of a format without plain channels");
  const size_t channel_bytes = format.element_bytes / format.channels;
  std::array<uint32_t, 4> channels{};
  for (size_t i = 0; i < format.channels; ++i) {
    std::memcpy(&channels[i], &texel[i * channel_bytes], channel_bytes);
  }
  return channels;
}

std::array<float, 4> ChannelsAsFloat(const Format& format, const Texel& texel) {
  const std::array<uint32_t, 4> raw = ChannelsAsUint(format, texel);
  const uint32_t bits = 8 * format.element_bytes / format.channels;
  std::array<float, 4> channels{};
  for (size_t i = 0; i < channels.size(); ++i) {
    if (format.numeric == Numeric::kFloat) {
      channels[i] = bits == 16 ? HalfToFloat(raw[i]) : std::bit_cast<float>(raw[i]);
    } else {
      channels[i] = static_cast<float>(raw[i]);
      if (format.numeric == Numeric::kUnorm) channels[i] /= static_cast<float>((uint64_t{1} << bits) - 1);
    }
  }
  return channels;
}

}  // namespace tilecheck
