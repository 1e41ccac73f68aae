#include "suite/runner/values.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdlib>

#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {

uint64_t ParseNumber(std::string_view flag, std::string_view text, uint64_t min, uint64_t max) {
  uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || number < min || number > max) {
    throw InputError(fmt::format("{}: '{}' is not a whole number from {} to {}", flag, text, min, max));
  }
  return number;
}

double ParseSeconds(std::string_view flag, const std::string& text) {
  constexpr double kWeek = 7 * 24 * 3600;
  char* end = nullptr;
  const double seconds = std::strtod(text.c_str(), &end);
  if (*end == '\0' && seconds > 0 && seconds <= kWeek) return seconds;
  throw InputError(
      fmt::format("{}: '{}' is not a number of seconds above 0 and up to {}", flag, text, kWeek));
}

size_t ParseChoice(std::string_view flag, std::string_view text, std::span<const std::string_view> choices) {
  const auto choice = std::find(choices.begin(), choices.end(), Lowercase(text));
  if (choice == choices.end()) {
    throw InputError(fmt::format("{}: unknown value '{}'{}", flag, text, SuggestionOrList(text, choices)));
  }
  return static_cast<size_t>(choice - choices.begin());
}

std::pair<uint32_t, uint32_t> ParseShard(std::string_view text) {
  const std::vector<std::string> parts = Split(text, '/');
  if (parts.size() != 2) {
    throw InputError(fmt::format("--shard: '{}' is not of the form I/N, such as 1/4", text));
  }
  const auto count = static_cast<uint32_t>(ParseNumber("--shard", parts[1], 1, 1'000'000));
  return {static_cast<uint32_t>(ParseNumber("--shard", parts[0], 1, count)), count};
}

Vec3 ParseSize(std::string_view text) {
  const std::vector<std::string> parts = Split(Lowercase(text), 'x');
  if (parts.size() != 2 && parts.size() != 3) {
    throw InputError(fmt::format("--size: '{}' is not of the form WxH or WxHxD", text));
  }
  Vec3 size{1, 1, 1};
  for (size_t i = 0; i < parts.size(); ++i) {
    size[i] = static_cast<uint32_t>(ParseNumber("--size", parts[i], 1, 1 << 17));
  }
  return size;
}

ResourceDesc CompleteResource(ResourceDesc desc) {
  desc.dimension = desc.size[2] > 1 ? Dimension::k3D : Dimension::k2D;
  if (desc.mips == 0) desc.mips = desc.FullMipCount();
  if (desc.mips > desc.FullMipCount()) {
    throw InputError(
        fmt::format("--mips: a size of {} has at most {} mips", SizeText(desc.size), desc.FullMipCount()));
  }
  if (!std::has_single_bit(desc.samples)) throw InputError("--samples: the count must be 1, 2, 4, 8 or 16");
  if (desc.size[2] > 1 && desc.slices > 1) throw InputError("--slices: a 3D texture has no slices");
  if (desc.samples > 1 && (desc.mips > 1 || desc.size[2] > 1)) {
    throw InputError("--samples: a multisampled texture is 2D, with one mip");
  }
  if (desc.samples > 1) desc.usage = Usage::kTarget;
  return desc;
}

}  // namespace tilecheck
