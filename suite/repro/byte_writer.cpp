#include "suite/repro/byte_writer.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstring>
#include <tuple>

namespace tilecheck::repro {
namespace {

constexpr size_t kWordBytes = 8;
constexpr size_t kLongestSkip = 8192;
constexpr size_t kMostMisses = 256;
constexpr size_t kLongestPeriod = 16;
constexpr size_t kLongestLiteral = 64;

uint64_t WordAt(std::span<const std::byte> bytes, size_t offset) {
  uint64_t word = 0;
  std::memcpy(&word, &bytes[offset], sizeof word);
  return word;
}

std::string Listed(std::span<const std::byte> bytes) {
  std::vector<std::string> numbers;
  for (const std::byte byte : bytes)
    numbers.push_back(byte == std::byte{} ? "0" : fmt::format("{:#04x}", std::to_integer<int>(byte)));
  return fmt::format("{{{}}}", fmt::join(numbers, ", "));
}

}  // namespace

struct ByteWriter::Piece {
  struct Loop {
    size_t count;
    int64_t at_step;
    int64_t from_step;
    int64_t number_step;
    auto operator<=>(const Loop&) const = default;
  };

  size_t at = 0;
  size_t bytes = 0;
  std::optional<size_t> source;
  size_t from = 0;
  std::string text;  // The declaration of the source, or else the bytes that repeat.
  size_t number = 0;
  bool padded = false;
  bool is_list = false;
  std::vector<Loop> loops;

  [[nodiscard]] auto Form(bool any_number) const {
    return std::tuple_cat(std::tie(text, bytes, padded, loops), std::tuple(any_number ? 0 : number));
  }

  // Equal pieces at regular intervals become one piece in a loop.
  static void Fold(std::vector<Piece>& pieces, bool any_number) {
    std::stable_sort(pieces.begin(), pieces.end(),
                     [&](const Piece& a, const Piece& b) { return a.Form(any_number) < b.Form(any_number); });
    const auto step = [&](size_t i) {
      return Loop{0, static_cast<int64_t>(pieces[i + 1].at - pieces[i].at),
                  static_cast<int64_t>(pieces[i + 1].from - pieces[i].from),
                  static_cast<int64_t>(pieces[i + 1].number - pieces[i].number)};
    };
    std::vector<Piece> folded;
    for (size_t first = 0, last = 0; first < pieces.size(); first = ++last) {
      while (last + 1 < pieces.size() &&
             pieces[last + 1].Form(any_number) == pieces[first].Form(any_number) &&
             step(last) == step(first)) {
        ++last;
      }
      if (last == first + 1) last = first;
      folded.push_back(pieces[first]);
      if (last > first)
        folded.back().loops.push_back(
            {last - first + 1, step(first).at_step, step(first).from_step, step(first).number_step});
    }
    std::stable_sort(folded.begin(), folded.end(),
                     [](const Piece& a, const Piece& b) { return a.at < b.at; });
    pieces = std::move(folded);
  }
};

// Splits bytes into pieces, greedily. A poor choice makes the code longer, but never wrong.
class ByteWriter::Splitter {
 public:
  Splitter(ByteWriter& byte_writer, std::span<const std::byte> bytes, std::span<const Need> needs,
           size_t most_listed)
      : byte_writer_(byte_writer), bytes_(bytes), needs_(needs), most_listed_(most_listed) {}

  std::vector<Piece> Pieces() {
    for (size_t at = 0; at < bytes_.size();) {
      if (needs_[at] != Need::kMust) {
        ++at;
        continue;
      }
      Piece piece = Best(at);
      piece.padded = piece.bytes > 3 && needs_[piece.at + 3] == Need::kPadding;
      if (piece.source) {
        Source& source = byte_writer_.sources_[*piece.source];
        source.cursor = piece.from + piece.bytes;
        piece.text = source.declaration;
        piece.number = source.number;
      }
      at = done_ = piece.at + piece.bytes;
      if (!JoinsLast(piece)) pieces_.push_back(std::move(piece));
    }
    return InWords();
  }

 private:
  // Lists and the short pieces between them, such as a shader's operands, read best as one list of words.
  [[nodiscard]] std::vector<Piece> InWords() const {
    const auto is_short = [](const Piece& each) {
      return !each.padded &&
             (each.is_list || each.bytes <= (each.source ? kLongestPeriod : 2 * kLongestLiteral));
    };
    const auto may_state = [&](size_t from, size_t to) {
      return to <= needs_.size() && std::ranges::all_of(needs_.subspan(from, to - from), [](Need need) {
               return need == Need::kFree || need == Need::kMust;
             });
    };
    std::vector<Piece> pieces;
    for (auto first = pieces_.begin(), last = first; first != pieces_.end(); first = last) {
      size_t end = first->at + first->bytes;
      for (last = first + 1; is_short(*first) && last != pieces_.end() && is_short(*last) &&
                             last->at <= end + kLongestLiteral && may_state(end, last->at);
           ++last) {
        end = last->at + last->bytes;
      }
      const size_t start = first->at / 4 * 4;
      end = (end + 3) / 4 * 4;
      const auto is_list = [](const Piece& each) {
        return !each.source && each.text.size() > 2 * each.bytes;
      };
      if (!is_short(*first) || end - start < kLongestPeriod || std::none_of(first, last, is_list) ||
          !may_state(start, end)) {
        pieces.insert(pieces.end(), first, last);
        continue;
      }
      std::vector<std::string> words;
      for (size_t at = start; at < end; at += 4) {
        uint32_t word = 0;
        std::memcpy(&word, &bytes_[at], sizeof word);
        words.push_back(word > 0xffff ? fmt::format("{:#x}", word) : std::to_string(word));
      }
      pieces.push_back(
          {.at = start, .bytes = end - start, .text = fmt::format("Words({{{}}})", fmt::join(words, ", "))});
    }
    return pieces;
  }

  // Short pieces that lie together, such as a shader's operands, read better as one list.
  bool JoinsLast(const Piece& piece) {
    if (pieces_.empty() || piece.bytes >= 2 * kLongestPeriod) return false;
    Piece& last = pieces_.back();
    const size_t end = last.at + last.bytes;
    const auto between = needs_.subspan(end, piece.at - end);
    const bool is_short = !last.source && (last.is_list || last.bytes < 2 * kLongestPeriod);
    if (!is_short || last.padded || piece.padded || between.size() > kLongestPeriod ||
        std::count(between.begin(), between.end(), Need::kNever) > 0 || last.bytes > 4 * kLongestLiteral)
      return false;
    last.bytes = piece.at + piece.bytes - last.at;
    last.text = Listed(bytes_.subspan(last.at, last.bytes));
    return last.is_list = true;
  }

  [[nodiscard]] bool Is(size_t at, std::byte value) const {
    return at < bytes_.size() && needs_[at] != Need::kNever && bytes_[at] == value;
  }

  [[nodiscard]] Piece FromSource(size_t at, Place place) const {
    const std::vector<std::byte>& source = byte_writer_.sources_[place.source].bytes;
    Piece piece{at, 0, place.source, place.offset};
    while (place.offset + piece.bytes < source.size() &&
           Is(at + piece.bytes, source[place.offset + piece.bytes])) {
      ++piece.bytes;
    }
    // Extend it backwards, over bytes that were skipped because they already had the right value.
    for (; piece.bytes > 0 && piece.at > done_ && piece.from > 0 && Is(piece.at - 1, source[piece.from - 1]);
         ++piece.bytes) {
      --piece.at;
      --piece.from;
    }
    return piece;
  }

  [[nodiscard]] Piece Repeating(size_t at, size_t period) const {
    Piece piece{at, 0};
    while (at + piece.bytes < bytes_.size() && Is(at + piece.bytes, bytes_[at + piece.bytes % period]))
      ++piece.bytes;
    if (piece.bytes < std::max<size_t>(2 * period, 4)) return {at, 0};
    while (period == 1 && piece.at > done_ && Is(piece.at - 1, bytes_[at])) {
      --piece.at;
      ++piece.bytes;
    }
    piece.text = Listed(bytes_.subspan(at, period));
    return piece;
  }

  [[nodiscard]] std::optional<Place> WordNear(size_t at) const {
    for (size_t skip = 0; skip < kWordBytes && at + skip + kWordBytes <= bytes_.size(); ++skip) {
      const auto found = byte_writer_.words_.find(WordAt(bytes_, at + skip));
      if (found != byte_writer_.words_.end() && found->second.offset >= skip) {
        return Place{found->second.source, found->second.offset - skip};
      }
    }
    return std::nullopt;
  }

  // The match is usually at a source's cursor or soon after. A search that fails reads the whole source, so
  // only a few are allowed.
  Piece Searched(size_t at) {
    size_t length = 0;
    while (length < kLongestLiteral && at + length < bytes_.size() && needs_[at + length] != Need::kNever)
      ++length;
    const auto text = [](std::span<const std::byte> bytes) {
      return std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    };
    for (const bool from_cursor : {true, false}) {
      for (size_t i = byte_writer_.sources_.size(); i-- > 0 && misses_ < kMostMisses;) {
        const Source& source = byte_writer_.sources_[i];
        if (!source.repeats) continue;
        const std::string_view within =
            text(source.bytes).substr(0, from_cursor ? source.cursor + kLongestSkip : SIZE_MAX);
        const size_t found = within.find(text(bytes_.subspan(at, length)), from_cursor ? source.cursor : 0);
        if (found != std::string_view::npos && (length >= 2 * kWordBytes || found == source.cursor))
          return FromSource(at, {i, found});
        misses_ += from_cursor ? 0 : 1;
      }
    }
    return {at, 0};
  }

  Piece Best(size_t at) {
    Piece best{at, 0};
    const auto offer = [&](Piece piece) {
      if (piece.at + piece.bytes > best.at + best.bytes) best = std::move(piece);
    };
    if (const std::optional<Place> place = WordNear(at)) offer(FromSource(at, *place));
    if (best.bytes >= 2 * kWordBytes) return best;
    offer(Searched(at));
    for (size_t period = 1; period <= kLongestPeriod; period *= 2) offer(Repeating(at, period));
    // A row shorter than a word cannot be looked up. It usually continues where its pattern stopped, or soon
    // after.
    for (size_t i = 0; i < byte_writer_.sources_.size() && best.bytes < kWordBytes; ++i) {
      for (size_t same = 0; same < 4; ++same)
        offer(FromSource(at, {i, byte_writer_.sources_[i].cursor + same}));
    }

    for (size_t skip = 1; skip < kLongestSkip && best.bytes < 3 && !pieces_.empty() && pieces_.back().source;
         ++skip) {
      Piece later =
          FromSource(at, {*pieces_.back().source, pieces_.back().from + pieces_.back().bytes + skip});
      if (later.bytes >= 3) offer(std::move(later));
    }
    const size_t end = best.at + best.bytes;
    const bool ends_a_row = end == bytes_.size() || needs_[end] != Need::kMust;
    return best.bytes >= 3 || (best.bytes > 0 && ends_a_row) ? best : Literal(at);
  }

  Piece Literal(size_t at) {
    Piece piece{at, 1};
    while (piece.bytes < kLongestLiteral && at + piece.bytes < bytes_.size() &&
           needs_[at + piece.bytes] >= Need::kPadding && !WordNear(at + piece.bytes)) {
      ++piece.bytes;
    }
    if ((literal_bytes_ += piece.bytes) > most_listed_) {
      throw ExportError("the case uses too much data that is none of its patterns");
    }
    piece.text = Listed(bytes_.subspan(at, piece.bytes));
    return piece;
  }

  ByteWriter& byte_writer_;
  std::span<const std::byte> bytes_;
  std::span<const Need> needs_;
  size_t most_listed_;
  std::vector<Piece> pieces_;
  size_t done_ = 0;
  size_t misses_ = 0;
  size_t literal_bytes_ = 0;
};

std::string ByteWriter::Code(std::string_view head, size_t offset, std::span<const std::byte> bytes,
                             std::span<const Need> needs, size_t most_listed) {
  for (Source& source : sources_) source.cursor = 0;
  std::vector<Piece> pieces = Splitter(*this, bytes, needs, most_listed).Pieces();
  // Loop over each pattern's rows, then over its planes, and then over the patterns.
  for (const bool any_number : {false, false, true}) Piece::Fold(pieces, any_number);
  std::string code;
  for (const Piece& piece : pieces) {
    std::string loops;
    std::string at = std::to_string(offset + piece.at);
    std::string from = std::to_string(piece.from);
    std::string number = std::to_string(piece.number);
    for (size_t i = 0; i < piece.loops.size(); ++i) {
      const Piece::Loop& loop = piece.loops[i];
      const auto index = static_cast<char>('i' + i);
      loops.insert(0, fmt::format("for (long {0} = 0; {0} < {1}; ++{0}) ", index, loop.count));
      const auto term = [&](int64_t step) {
        return step == 0   ? ""
               : step == 1 ? fmt::format(" + {}", index)
                           : fmt::format(" + {} * {}", index, step);
      };
      at += term(loop.at_step);
      from += term(loop.from_step);
      number += term(loop.number_step);
    }
    for (std::string* sum : {&at, &from, &number}) {
      if (sum->starts_with("0 + ")) sum->erase(0, 4);
    }
    const bool is_whole = piece.text.starts_with("Words") ||
                          static_cast<size_t>(std::ranges::count(piece.text, ',')) + 1 == piece.bytes;
    const std::string data =
        piece.source ? fmt::format("{}.Part({}, {}, {})", statements_.Declare("patterns", piece.text), number,
                                   from, piece.bytes)
        : is_whole   ? piece.text
                     : fmt::format("Repeat({}, {})", piece.text, piece.bytes);
    code += fmt::format("{}{}{} {}, {}{});", code.empty() ? "" : "\n", loops, head, at, data,
                        piece.padded ? ", true" : "");
  }
  return code;
}

}  // namespace tilecheck::repro
