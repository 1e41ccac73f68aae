#include "reports/compare/digest.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>

#include "support/input_error.h"
#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck::compare {
namespace {

constexpr auto kPackingRules = Names("mip.standard_when_aligned", "mip.standard_when_full", "mip.vk_default",
                                     "mip.vk_aligned", "mip.vk_unflagged");
constexpr uint32_t kMostMips = 32;

std::optional<uint32_t> Positive(std::string_view text) {
  uint32_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() && number > 0 ? std::optional(number)
                                                                                : std::nullopt;
}

// A case's values may be any JSON. Those of another form than `read` takes are left out.
template <typename Reader>
void ReadValues(const CaseResult& result, Reader read) {
  if (!result.expected.present() || !result.actual.present()) return;
  try {
    read(JsonDocument(result.expected.text, result.id).root(),
         JsonDocument(result.actual.text, result.id).root());
  } catch (const InputError&) {
    return;
  }
}

Extent ExtentOf(const JsonNode& node) {
  Extent extent;
  for (const JsonNode& number : node.Items(3)) extent.push_back(number.Uint32());
  return extent;
}

Status Worse(Status a, Status b) { return IsFailure(a) || b == Status::kPass ? a : b; }

// shape.flag is the one case that has the shape of a device that promises no standard one.
void AddShape(Digest& digest, const CaseResult& result, std::string_view parameters) {
  const std::string_view rule = result.rule().substr(result.rule().find('.') + 1);
  const size_t dot = std::min(parameters.find('.'), parameters.size());
  ShapeKey key{parameters.substr(0, dot), parameters.substr(std::min(dot + 1, parameters.size()))};
  if (rule == "2d" || rule == "3d") {
    key.second = std::string(rule).append(parameters.substr(dot));
  } else if (rule == "buffer") {
    key = {"buffer", "bytes"};
  } else if (rule != "msaa" && (rule != "flag" || !result.actual.present())) {
    return;
  }
  Shape shape{result.status};
  ReadValues(result, [&](const JsonNode& expected, const JsonNode& actual) {
    shape = {result.status, ExtentOf(actual), ExtentOf(expected)};
  });
  if (shape.reported.empty() && !IsFailure(shape.status)) return;
  const auto [place, is_new] = digest.shapes.emplace(key, shape);
  if (!is_new && rule != "flag" && IsFailure(shape.status)) place->second = shape;
}

void AddTail(Digest& digest, const CaseResult& result, std::string_view texture) {
  const bool counts_tiles = result.rule() == "mip.tiles_min";
  if (!counts_tiles &&
      std::find(kPackingRules.begin(), kPackingRules.end(), result.rule()) == kPackingRules.end()) {
    return;
  }
  if (!TextureOf(texture)) return;
  Tail& tail = digest.tails[std::string(texture)];
  tail.status = Worse(tail.status, result.status);
  ReadValues(result, [&](const JsonNode& expected, const JsonNode& actual) {
    if (counts_tiles) {
      tail.least_tiles = expected["min"].Uint64();
      tail.tiles = actual.Uint64();
    } else {
      tail.least_mips = expected["min"].Uint32();
      tail.most_mips = expected["max"].Uint32();
      tail.mips = actual.Uint32();
    }
  });
}

void CompleteTails(Digest& digest) {
  std::erase_if(digest.tails,
                [](const auto& each) { return !each.second.mips && !IsFailure(each.second.status); });
  for (auto& [id, tail] : digest.tails) {
    const std::optional<Texture> texture = TextureOf(id);
    if (!texture || !tail.mips) continue;
    if (tail.mips == 0U) tail.tiles = 0;
    const std::string kind = texture->samples > 1 ? fmt::format("{}x", texture->samples)
                             : texture->is_3d     ? "3d"
                                                  : "2d";
    const auto shape = digest.shapes.find({texture->format, kind});
    if (shape != digest.shapes.end()) tail.tile = shape->second.reported;
  }
}

}  // namespace

Digest DigestOf(Report report, std::string file) {
  Digest digest{.file = std::move(file), .verdict = VerdictOf(report), .total = TallyOf(report.cases)};
  const JsonDocument capabilities(report.device.capabilities.text, digest.file);
  for (const auto& [name, value] : capabilities.root().Members()) {
    digest.capabilities[name] = value.CanonicalText();
  }
  for (const auto cases : SplitByRule(report.cases))
    digest.rules[std::string(cases.front().rule())] = TallyOf(cases);
  for (const CaseResult& result : report.cases) {
    if (!result.WasChecked() || result.id == result.rule()) continue;
    const std::string_view parameters = std::string_view(result.id).substr(result.rule().size() + 1);
    if (result.id.starts_with("shape.")) AddShape(digest, result, parameters);
    if (result.id.starts_with("mip.")) AddTail(digest, result, parameters);
  }
  CompleteTails(digest);
  report.cases = std::vector<CaseResult>();
  digest.run = std::move(report);
  return digest;
}

std::optional<Texture> TextureOf(std::string_view id) {
  const std::vector<std::string> parts = Split(id, '.');
  if (parts.size() < 2) return std::nullopt;
  Texture texture{parts[0]};
  for (const std::string& side : Split(parts[1], 'x')) texture.size.push_back(Positive(side).value_or(0));
  texture.is_3d = texture.size.size() == 3;
  if (texture.size.size() == 2) texture.size.push_back(1);
  if (texture.size.size() != 3) return std::nullopt;
  const auto [shortest, longest] = std::minmax_element(texture.size.begin(), texture.size.end());
  for (const std::string_view part : std::span(parts).subspan(2)) {
    if (part == "chain") {
      texture.mips = static_cast<uint32_t>(std::bit_width(*longest));
    } else if (part.starts_with('m')) {
      texture.mips = Positive(part.substr(1)).value_or(0);
    } else if (part.starts_with('k') || part.starts_with("cube")) {
      texture.slices = Positive(part.substr(part.starts_with('k') ? 1 : 4)).value_or(0);
    } else {
      texture.samples = part.ends_with('x') ? Positive(part.substr(0, part.size() - 1)).value_or(0) : 0;
    }
  }
  const bool is_whole = std::min({*shortest, texture.mips, texture.slices, texture.samples}) > 0;
  return is_whole && texture.mips <= kMostMips ? std::optional(texture) : std::nullopt;
}

std::string Texture::Text() const {
  std::string text = fmt::format("{} {}{}", format, ExtentText(size), is_3d ? " 3D" : "");
  if (mips > 1) text += fmt::format(", {} mips", mips);
  if (slices > 1) text += fmt::format(", {} slices", slices);
  if (samples > 1) text += fmt::format(", {} samples", samples);
  return text;
}

std::string ExtentText(const Extent& extent) {
  return fmt::format("{}x{}{}", extent.at(0), extent.at(1),
                     extent.at(2) == 1 ? "" : fmt::format("x{}", extent[2]));
}

}  // namespace tilecheck::compare
