#include "support/encoding.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {
namespace {

struct Encoding {
  size_t unit_bytes;
  bool big_endian;
};

uint32_t UnitAt(std::string_view bytes, size_t offset, Encoding encoding) {
  uint32_t unit = 0;
  for (size_t i = 0; i < encoding.unit_bytes; ++i) {
    unit = unit << 8 |
           static_cast<uint8_t>(bytes[offset + (encoding.big_endian ? i : encoding.unit_bytes - 1 - i)]);
  }
  return unit;
}

// JSON starts with a byte-order mark or an ASCII character, so the first unit gives the encoding away.
Encoding Detect(std::string_view bytes) {
  for (const Encoding wide : {Encoding{4, false}, Encoding{4, true}, Encoding{2, false}, Encoding{2, true}}) {
    if (bytes.size() < wide.unit_bytes) continue;
    const uint32_t first = UnitAt(bytes, 0, wide);
    if (first == 0xfeff || (first > 0 && first < 0x80)) return wide;
  }
  return {1, false};
}

void AppendUtf8(std::string& text, uint32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int trailing = 1 + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
  text += static_cast<char>((0xff80U >> trailing) | (code >> (6 * trailing)));
  for (int i = trailing - 1; i >= 0; --i) text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3fU));
}

[[noreturn]] void Fail(const std::string& source, std::string_view text_so_far, std::string_view cause) {
  throw InputError(
      fmt::format("{}:{}: {}", source, 1 + std::count(text_so_far.begin(), text_so_far.end(), '\n'), cause));
}

std::string Narrow(std::string_view bytes, Encoding encoding, const std::string& source) {
  std::string text;
  size_t offset = 0;
  const auto next_unit = [&] {
    if (offset + encoding.unit_bytes > bytes.size()) Fail(source, text, "the file ends inside a character");
    offset += encoding.unit_bytes;
    return UnitAt(bytes, offset - encoding.unit_bytes, encoding);
  };
  while (offset < bytes.size()) {
    uint32_t code = next_unit();
    if (code >= 0xd800 && code < 0xdc00) {
      const uint32_t low = next_unit();
      if (low >= 0xdc00 && low < 0xe000) code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00);
    }
    if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
      Fail(source, text, fmt::format("malformed UTF-{}", 8 * encoding.unit_bytes));
    }
    AppendUtf8(text, code);
  }
  return text;
}

}  // namespace

std::string DecodeToUtf8(std::string bytes, const std::string& source) {
  const Encoding encoding = Detect(bytes);
  std::string text = encoding.unit_bytes == 1 ? std::move(bytes) : Narrow(bytes, encoding, source);
  while (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);

  const std::string_view view = text;
  for (size_t offset = 0; offset < view.size();) {
    const auto byte = static_cast<uint8_t>(view[offset]);
    // The parser would take a NUL for the end of the file, and drop the rest.
    if (byte == 0) Fail(source, view.substr(0, offset), "a NUL byte; this is not a JSON text file");
    const size_t length = byte < 0x80 ? 1 : Utf8SequenceLength(view.substr(offset));
    if (length == 0) {
      Fail(source, view.substr(0, offset),
           fmt::format("byte 0x{:02x} is not UTF-8; save the file as UTF-8", byte));
    }
    offset += length;
  }
  return text;
}

}  // namespace tilecheck
