#pragma once

#include <optional>
#include <span>
#include <unordered_map>

#include "suite/harness/data/pattern.h"
#include "suite/repro/statement.h"

namespace tilecheck::repro {

// Writes a buffer's contents as a few lines of C++. It finds the case's patterns in them, however the adapter
// has split and padded the rows.
class ByteWriter {
 public:
  // Whether the code must state a byte. It may state a kFree one, and states a kPadding one without comparing
  // it.
  enum class Need : uint8_t { kNever, kFree, kPadding, kMust };

  explicit ByteWriter(StatementList& statements) : statements_(statements) {}

  void NotePattern(const Pattern& pattern, const ResourceDesc& desc, size_t bytes);
  void NoteVariant(const Pattern& pattern, const ResourceDesc& desc, std::span<const std::byte> data);
  // Lines of the form `head offset, bytes);`, some in loops. `bytes` lie at `offset`. Throws ExportError if
  // more than
  // `most_listed` of them would have to be listed one by one.
  [[nodiscard]] std::string Code(std::string_view head, size_t offset, std::span<const std::byte> bytes,
                                 std::span<const Need> needs, size_t most_listed = size_t{1} << 17);

 private:
  struct Source {
    std::string declaration;  // Shared by the patterns of one key.
    uint32_t number;
    std::vector<std::byte> bytes;
    bool repeats = false;  // Its words are not unique, so `words_` cannot index them.
    size_t cursor = 0;     // The end of its last use.
  };
  struct Place {
    size_t source;
    size_t offset;
  };
  struct Piece;
  class Splitter;

  void AddSource(Source source);
  void AddMasked(const Pattern& pattern, std::span<const std::byte> masked);

  StatementList& statements_;
  std::vector<Source> sources_;
  std::unordered_map<uint64_t, Place> words_;
};

}  // namespace tilecheck::repro
