#pragma once

#include <array>
#include <cstddef>
#include <string_view>

namespace tilecheck {

// Specialise with the names of an enum's values, in their order.
template <typename Enum>
inline constexpr std::array<std::string_view, 0> kNames{};

template <typename... Text>
constexpr std::array<std::string_view, sizeof...(Text)> Names(Text... names) {
  return {names...};
}

template <typename Enum>
[[nodiscard]] constexpr std::string_view NameOf(Enum value) {
  return kNames<Enum>.at(static_cast<size_t>(value));
}

}  // namespace tilecheck
