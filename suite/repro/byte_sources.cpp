// The data that a ByteWriter knows, each with the declaration that makes it again in a program.
#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "backends/calls/values.h"
#include "suite/repro/byte_writer.h"

namespace tilecheck::repro {

void ByteWriter::AddSource(Source source) {
  const auto is_known = [&](const Source& each) {
    return each.number == source.number && each.declaration == source.declaration &&
           each.bytes.size() >= source.bytes.size();
  };
  if (std::any_of(sources_.begin(), sources_.end(), is_known)) return;
  for (size_t offset = 0; !source.repeats && offset + sizeof(uint64_t) <= source.bytes.size();
       offset += sizeof(uint64_t)) {
    words_[calls::NumberAt(&source.bytes[offset], sizeof(uint64_t))] = {sources_.size(), offset};
  }
  sources_.push_back(std::move(source));
}

// A bit that is equal in every word of the sample is taken to be fixed by the mask.
void ByteWriter::AddMasked(const Pattern& pattern, std::span<const std::byte> masked) {
  uint64_t any = 0;
  uint64_t all = UINT32_MAX;
  for (size_t at = 0; at + 4 <= masked.size(); at += 4) {
    any |= calls::NumberAt(&masked[at], 4);
    all &= calls::NumberAt(&masked[at], 4);
  }
  const std::string plain = fmt::format("const Patterns @{{{:#x}}};", pattern.key);
  const auto base = std::find_if(sources_.rbegin(), sources_.rend(), [&](const Source& each) {
    return each.number == pattern.write && each.declaration == plain;
  });
  const uint64_t keep = any ^ all;
  // With fewer than 16 varying bits, the words would not be unique.
  if (base == sources_.rend() || keep == UINT32_MAX || std::popcount(keep) < 16) return;
  std::vector<std::byte> bytes = base->bytes;
  for (size_t i = 0; i < bytes.size(); ++i) {
    bytes[i] =
        (bytes[i] & static_cast<std::byte>(keep >> i % 4 * 8)) | static_cast<std::byte>(all >> i % 4 * 8);
  }
  AddSource({fmt::format("const Patterns @{{{:#x}, {:#x}, {:#x}}};", pattern.key, keep, all), pattern.write,
             std::move(bytes)});
}

void ByteWriter::NotePattern(const Pattern& pattern, const ResourceDesc& desc, size_t bytes) {
  if (pattern.fill) return;
  constexpr uint32_t kSampleWords = 256;
  std::vector<std::byte> data(bytes);
  pattern.Generate(BufferDesc(1), {}, data);
  AddSource({fmt::format("const Patterns @{{{:#x}}};", pattern.key), pattern.write, std::move(data)});
  if (desc.format->CopyBytes(Aspect::kMain) != 4 || desc.format->element_width != 1) return;
  // Some formats keep only some bits of each word.
  std::vector<std::byte> sample(size_t{4} * kSampleWords);
  const Box row{.size = {kSampleWords, 1, 1}};
  pattern.Generate(desc, {&row, 1}, sample);
  AddMasked(pattern, sample);
}

void ByteWriter::NoteVariant(const Pattern& pattern, const ResourceDesc& desc,
                             std::span<const std::byte> data) {
  const Format& format = *desc.format;
  if (desc.IsBuffer() || format.numeric == Numeric::kOpaque) return AddMasked(pattern, data);
  // A channel of a ClearValue is base + scale * n, and the first has n = 1 + 37 * number.
  const size_t bytes = format.element_bytes / format.channels;
  const uint64_t first = calls::NumberAt(ClearValue(desc, 0).data(), bytes);
  const uint64_t scale = (calls::NumberAt(ClearValue(desc, 1).data(), bytes) - first) / 37;
  AddSource({fmt::format("const Texels @{{{:#x}, {}, {}, {:#x}, {:#x}}};", pattern.key, format.channels,
                         bytes, first - scale, scale),
             pattern.write,
             {data.begin(), data.end()},
             true});
}

}  // namespace tilecheck::repro
