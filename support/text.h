#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tilecheck {

// `*` matches any run of characters, dots included; `?` matches one; `#` a whole extent: digits, or "max".
[[nodiscard]] bool GlobMatches(std::string_view glob, std::string_view text);
// The length of the extent that starts `text`, or 0.
[[nodiscard]] size_t ExtentLength(std::string_view text);
// What every match of the glob starts with.
[[nodiscard]] std::string_view LiteralPrefix(std::string_view glob);

[[nodiscard]] std::string Lowercase(std::string_view text);
[[nodiscard]] std::string Join(std::span<const std::string> parts, std::string_view separator);
// "a, b and 3 more"
[[nodiscard]] std::string JoinSome(std::span<const std::string> parts, size_t most,
                                   std::string_view separator = ", ");
[[nodiscard]] std::vector<std::string> Split(std::string_view text, char separator);

// "; did you mean 'x'?" if a candidate is a near miss, or else nothing.
[[nodiscard]] std::string Suggestion(std::string_view word, std::span<const std::string_view> candidates);
// A suggestion, or failing that, the candidates.
[[nodiscard]] std::string SuggestionOrList(std::string_view word,
                                           std::span<const std::string_view> candidates);

// The length of the well-formed UTF-8 sequence that starts `text`, or 0.
[[nodiscard]] size_t Utf8SequenceLength(std::string_view text);
// Spells control characters and malformed UTF-8 as \xNN, so that a terminal or XML reader takes them as text.
[[nodiscard]] std::string Printable(std::string_view text);

// The same, but keeps line feeds.
[[nodiscard]] std::string PrintableLines(std::string_view text);

// FNV-1a: the same on every platform, unlike std::hash.
[[nodiscard]] uint64_t StableHash(std::string_view text, uint64_t basis = 0xcbf29ce484222325);

}  // namespace tilecheck
