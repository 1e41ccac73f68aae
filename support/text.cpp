#include "support/text.h"

#include <fmt/format.h>
#include <utf8.h>

#include <algorithm>
#include <numeric>

namespace tilecheck {
namespace {

size_t EditDistance(std::string_view a, std::string_view b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), size_t{0});
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t substituted = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({substituted, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

bool IsControl(std::string_view sequence) {
  const auto first = static_cast<uint8_t>(sequence[0]);
  if (sequence.size() == 1) return first < 0x20 || first == 0x7f;
  // C1 controls drive terminals too, and XML forbids U+FFFE and U+FFFF.
  return (first == 0xc2 && static_cast<uint8_t>(sequence[1]) < 0xa0) || sequence == "\xef\xbf\xbe" ||
         sequence == "\xef\xbf\xbf";
}

}  // namespace

size_t ExtentLength(std::string_view text) {
  return text.starts_with("max") ? 3 : std::min(text.find_first_not_of("0123456789"), text.size());
}

bool GlobMatches(std::string_view glob, std::string_view text) {
  size_t g = 0;
  size_t star = std::string_view::npos;
  size_t resume = 0;
  for (size_t t = 0; t < text.size();) {
    if (g < glob.size() && glob[g] == '*') {
      star = g++;
      resume = t;
    } else if (g < glob.size() && (glob[g] == '?' || glob[g] == text[t])) {
      ++g;
      ++t;
    } else if (g < glob.size() && glob[g] == '#' && ExtentLength(text.substr(t)) > 0) {
      ++g;
      t += ExtentLength(text.substr(t));
    } else if (star != std::string_view::npos) {
      g = star + 1;
      t = ++resume;
    } else {
      return false;
    }
  }
  return glob.find_first_not_of('*', g) == std::string_view::npos;
}

std::string_view LiteralPrefix(std::string_view glob) { return glob.substr(0, glob.find_first_of("*?#")); }

std::string Lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string Join(std::span<const std::string> parts, std::string_view separator) {
  std::string joined;
  for (size_t i = 0; i < parts.size(); ++i) joined.append(i == 0 ? "" : separator).append(parts[i]);
  return joined;
}

std::string JoinSome(std::span<const std::string> parts, size_t most, std::string_view separator) {
  if (parts.size() <= most) return Join(parts, separator);
  return fmt::format("{} and {} more", Join(parts.first(most), separator), parts.size() - most);
}

std::vector<std::string> Split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

std::string Suggestion(std::string_view word, std::span<const std::string_view> candidates) {
  constexpr size_t kLongestWord = 200;
  if (word.size() > kLongestWord) return "";
  const std::string lower = Lowercase(word);
  size_t best_distance = std::clamp<size_t>(word.size() / 3, 2, 4) + 1;
  std::string_view best;
  for (const std::string_view candidate : candidates) {
    const size_t distance = EditDistance(lower, candidate);
    if (distance < best_distance) {
      best_distance = distance;
      best = candidate;
    }
  }
  return best.empty() ? "" : fmt::format("; did you mean '{}'?", best);
}

std::string SuggestionOrList(std::string_view word, std::span<const std::string_view> candidates) {
  std::string suggestion = Suggestion(word, candidates);
  if (!suggestion.empty()) return suggestion;
  return "; expected one of: " + Join(std::vector<std::string>(candidates.begin(), candidates.end()), ", ");
}

size_t Utf8SequenceLength(std::string_view text) {
  if (text.empty()) return 0;
  // A sequence has up to four bytes. Whatever follows it there may be cut short.
  const std::string_view start = text.substr(0, 4);
  const auto* next = start.data();
  if (utf8::find_invalid(next, next + start.size()) == next) return 0;
  utf8::unchecked::next(next);
  return static_cast<size_t>(next - start.data());
}

std::string Printable(std::string_view text) {
  std::string printable;
  printable.reserve(text.size());
  while (!text.empty()) {
    const size_t length = Utf8SequenceLength(text);
    const std::string_view sequence = text.substr(0, std::max<size_t>(length, 1));
    if (length != 0 && !IsControl(sequence)) {
      printable += sequence;
    } else {
      for (const char byte : sequence) printable += fmt::format("\\x{:02x}", static_cast<uint8_t>(byte));
    }
    text.remove_prefix(sequence.size());
  }
  return printable;
}

std::string PrintableLines(std::string_view text) {
  std::vector<std::string> lines = Split(text, '\n');
  for (std::string& line : lines) line = Printable(line);
  return Join(lines, "\n");
}

uint64_t StableHash(std::string_view text, uint64_t basis) {
  for (const char byte : text) basis = (basis ^ static_cast<uint8_t>(byte)) * 0x100000001b3;
  return basis;
}

}  // namespace tilecheck
