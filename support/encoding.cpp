#include "support/encoding.h"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <cstring>

#include "support/input_error.h"

namespace tilecheck {
namespace {

[[noreturn]] void FailAfter(std::string_view text, const std::string& source, std::string_view cause) {
  throw InputError(fmt::format("{}:{}: {}", source, 1 + std::ranges::count(text, '\n'), cause));
}

// Replaces the bytes by UTF-8 if they are units of this size. Our files start with a byte-order mark or an
// ASCII character, so the first unit tells.
template <typename Unit>
bool Narrow(std::string& bytes, bool swapped, const std::string& source) {
  const auto unit_at = [&](size_t index) {
    std::string piece = bytes.substr(index * sizeof(Unit), sizeof(Unit));
    if (swapped) std::ranges::reverse(piece);
    Unit unit = 0;
    std::memcpy(&unit, piece.data(), sizeof unit);
    return unit;
  };
  std::basic_string<Unit> units(1, bytes.size() < sizeof(Unit) ? Unit{0} : unit_at(0));
  if (units[0] != 0xfeff && (units[0] == 0 || units[0] >= 0x80)) return false;
  while (units.size() < bytes.size() / sizeof(Unit)) units.push_back(unit_at(units.size()));
  std::string text;
  try {
    if constexpr (sizeof(Unit) == 2) {
      utf8::utf16to8(units.begin(), units.end(), std::back_inserter(text));
    } else {
      utf8::utf32to8(units.begin(), units.end(), std::back_inserter(text));
    }
  } catch (const utf8::exception&) {
    FailAfter(text, source, fmt::format("malformed UTF-{}", 8 * sizeof(Unit)));
  }
  if (bytes.size() % sizeof(Unit) != 0) FailAfter(text, source, "the file ends inside a character");
  bytes = std::move(text);
  return true;
}

}  // namespace

std::string DecodeToUtf8(std::string bytes, const std::string& source) {
  const bool was_wide = Narrow<char32_t>(bytes, false, source) || Narrow<char32_t>(bytes, true, source) ||
                        Narrow<char16_t>(bytes, false, source) || Narrow<char16_t>(bytes, true, source);
  while (utf8::starts_with_bom(bytes.begin(), bytes.end())) bytes.erase(0, 3);
  // The JSON parser would take a NUL for the end of the file, and drop the rest.
  if (const size_t nul = bytes.find('\0'); nul != std::string::npos) {
    FailAfter(bytes.substr(0, nul), source, "a NUL byte; this is not a text file");
  }
  const auto bad = was_wide ? bytes.end() : utf8::find_invalid(bytes.begin(), bytes.end());
  if (bad == bytes.end()) return bytes;
  FailAfter(std::string(bytes.begin(), bad), source,
            fmt::format("byte 0x{:02x} is not UTF-8; save the file as UTF-8", static_cast<uint8_t>(*bad)));
}

}  // namespace tilecheck
