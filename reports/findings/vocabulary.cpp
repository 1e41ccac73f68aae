#include "reports/findings/vocabulary.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.h"

namespace tilecheck::findings {
namespace {

enum class Role { kAdjective, kNoun, kWith, kStep, kParameter };

struct Term {
  std::string_view trait;
  Role role;
  std::string_view text;
  bool complicates = false;  // It makes a case harder to read or to run.
};

// The plainest explanations come first: the kinds of resource up to "cube", with those of format from
// "compressed" to "special_format". Traits that only say that something is absent, such as "one_mip",
// are left out, and so are never a trigger.
constexpr auto kTerms = std::to_array<Term>({
    {"buffer", Role::kNoun, "buffers"},
    {"texture", Role::kNoun, "textures"},
    {"binding_only", Role::kWith, "sparse binding but no residency"},
    {"ordinary", Role::kAdjective, "ordinary"},
    {"linear", Role::kAdjective, "linear"},
    {"standard_swizzle", Role::kWith, "standard swizzle"},
    {"multisampled", Role::kAdjective, "multisampled", true},
    {"compressed", Role::kAdjective, "compressed", true},
    {"depth_and_stencil", Role::kAdjective, "combined depth-stencil", true},
    {"depth_or_stencil", Role::kAdjective, "depth or stencil"},
    {"srgb", Role::kAdjective, "sRGB"},
    {"planar", Role::kAdjective, "multi-planar"},
    {"special_format", Role::kWith, "a video or packed format"},
    {"3d", Role::kAdjective, "3D", true},
    {"1d", Role::kAdjective, "1D"},
    {"cube", Role::kAdjective, "cube", true},
    {"array", Role::kWith, "several slices", true},
    {"tail", Role::kWith, "a mip tail", true},
    {"long_tail", Role::kWith, "a tail of several tiles", true},
    {"mips", Role::kWith, "several mips", true},
    {"small_mip", Role::kWith, "a mip smaller than a tile"},
    {"aliased", Role::kAdjective, "aliased"},
    {"remap", Role::kStep, "after a remap"},
    {"unmap", Role::kStep, "after an unmap"},
    {"read_unmapped", Role::kStep, "when unmapped tiles are read"},
    {"write_unmapped", Role::kStep, "when unmapped tiles are written"},
    {"tail_parts", Role::kStep, "when a tail is mapped in parts"},
    {"tail_run", Role::kStep, "when several tiles of a tail are mapped at once"},
    {"region", Role::kStep, "when several tiles are mapped as one region"},
    {"heaps", Role::kStep, "with several heaps"},
    {"large_heap", Role::kStep, "with a large heap", true},
    {"many_binds", Role::kStep, "with many binds in one call", true},
    {"script", Role::kStep, "when the host does not wait between calls"},
    {"map_waits", Role::kStep, "when a mapping waits"},
    {"map_waits_timeline", Role::kStep, "when a mapping waits for a timeline"},
    {"map_waits_binary", Role::kStep, "when a mapping waits for a binary semaphore"},
    {"map_waits_several", Role::kStep, "when a mapping has several waits"},
    {"map_signals", Role::kStep, "when a mapping signals"},
    {"map_signals_timeline", Role::kStep, "when a mapping signals a timeline"},
    {"map_signals_binary", Role::kStep, "when a mapping signals a binary semaphore"},
    {"map_signals_fence", Role::kStep, "when a mapping signals a fence"},
    {"map_signals_several", Role::kStep, "when a mapping has several signals"},
    {"list_waits", Role::kStep, "when a command list waits"},
    {"list_waits_timeline", Role::kStep, "when a command list waits for a timeline"},
    {"list_waits_binary", Role::kStep, "when a command list waits for a binary semaphore"},
    {"list_waits_several", Role::kStep, "when a command list has several waits"},
    {"list_signals", Role::kStep, "when a command list signals"},
    {"list_signals_timeline", Role::kStep, "when a command list signals a timeline"},
    {"list_signals_binary", Role::kStep, "when a command list signals a binary semaphore"},
    {"list_signals_fence", Role::kStep, "when a command list signals a fence"},
    {"list_signals_several", Role::kStep, "when a command list has several signals"},
    {"batches", Role::kStep, "with several batches in one call"},
    {"kept_list", Role::kStep, "when a command list is submitted again"},
    {"new_owner", Role::kStep, "after a change of queue family"},
    {"empty_batch", Role::kStep, "with an empty batch"},
    {"offer", Role::kStep, "after their memory is offered to the system"},
    {"resize", Role::kStep, "after a pool is resized"},
    {"copy_mappings", Role::kStep, "after mappings are copied"},
    {"no_overwrite", Role::kStep, "with a promise not to overwrite"},
    {"deferred", Role::kStep, "on a deferred context"},
    {"status", Role::kStep, "when a shader asks for the residency status"},
    {"atomic", Role::kStep, "in atomic operations"},
    {"opaque", Role::kStep, "when bound as a range of bytes"},
    {"skip_range", Role::kStep, "when a range skips tiles"},
    {"reuse_range", Role::kStep, "when a range repeats one heap tile"},
    {"run", Role::kStep, "when several tiles are mapped as one run"},
    {"checks_alias", Role::kStep, "when read through an alias"},
    {"checks_tail", Role::kStep, "where a tail's mapping matters"},
    {"checks_edge", Role::kStep, "where a partial tile's mapping matters"},
    {"checks_later_slice", Role::kStep, "where a later slice's mapping matters"},
    {"checks_later_mip", Role::kStep, "where a later mip's mapping matters"},
    {"checks_mapping", Role::kStep, "wherever the mapping matters"},
    {"checks_later_tile", Role::kStep, "where a later tile's mapping matters"},
    {"askew_boxes", Role::kStep, "in boxes that cross tiles"},
    {"whole_boxes", Role::kStep, "in whole subresources"},
    {"target", Role::kAdjective, "render-target"},
    {"storage", Role::kAdjective, "storage"},
    {"partial_tiles", Role::kWith, "partial tiles", true},
    {"huge", Role::kWith, "16,384 tiles or more", true},
    {"long", Role::kWith, "128 tiles or slices in a row", true},
    {"many_tiles", Role::kWith, "64 tiles or more", true},
    {"deep", Role::kWith, "several planes of tiles", true},
    {"tall", Role::kWith, "several rows of tiles", true},
    {"wide", Role::kWith, "several tiles in a row", true},
    {"all_packed", Role::kWith, "only packed mips"},
    {"2d", Role::kAdjective, "2D"},
});

const Term* FindTerm(std::string_view trait) {
  const auto term =
      std::find_if(kTerms.begin(), kTerms.end(), [&](const Term& each) { return each.trait == trait; });
  return term == kTerms.end() ? nullptr : &*term;
}

std::string RouteText(std::string_view route) {
  constexpr auto kRoutes = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"copy", "a copy"},
       {"resource_copy", "a copy between textures"},
       {"clear", "a clear"},
       {"target", "a render target"},
       {"storage", "a storage view"},
       {"sampled", "a sampled view"},
       {"typed", "a typed view"},
       {"update", "UpdateSubresource"},
       {"tile_update", "UpdateTiles"},
       {"tile_copy", "a tile copy"},
       {"blit", "a blit"},
       {"resolve", "a resolve"}});
  const auto known =
      std::find_if(kRoutes.begin(), kRoutes.end(), [&](const auto& each) { return each.first == route; });
  return std::string(known == kRoutes.end() ? route : known->second);
}

// The text is empty for a trait that has no phrase.
std::pair<Role, std::string> Phrase(std::string_view condition) {
  if (const Term* term = FindTerm(condition)) return {term->role, std::string(term->text)};
  if (condition.starts_with("map_on_") || condition.starts_with("list_on_")) {
    return {Role::kStep, fmt::format("when the {} queue {}", condition.substr(condition.rfind('_') + 1),
                                     condition.starts_with("map") ? "maps" : "runs a command list")};
  }
  if (const size_t equals = condition.find('='); equals != std::string_view::npos) {
    const std::string values = Join(Split(condition.substr(equals + 1), '|'), " or ");
    if (condition.starts_with("format=")) return {Role::kAdjective, values};
    return {Role::kParameter, fmt::format("{}={}", condition.substr(0, equals), values)};
  }
  const std::string_view name = condition.substr(0, condition.find('_'));
  const std::string_view value = condition.substr(condition.find('_') + 1);
  if (name == "bits") return {Role::kWith, fmt::format("{}-bit elements", value)};
  if (name == "by") return {Role::kStep, "through " + RouteText(value)};
  if (name == "write") return {Role::kStep, "when written by " + RouteText(value)};
  if (name == "read") return {Role::kStep, "when read by " + RouteText(value)};
  return {Role::kStep, ""};
}

std::vector<std::string> Phrases(std::span<const std::string> conditions, Role role) {
  std::vector<std::string> phrases;
  for (const std::string& condition : conditions) {
    auto [own_role, text] = Phrase(condition);
    if (own_role == role) phrases.push_back(std::move(text));
  }
  return phrases;
}

}  // namespace

std::string SubjectText(std::span<const std::string> conditions) {
  std::vector<std::string> words = Phrases(conditions, Role::kAdjective);
  const std::vector<std::string> nouns = Phrases(conditions, Role::kNoun);
  words.push_back(nouns.empty() ? "resources" : nouns.front());
  const std::vector<std::string> properties = Phrases(conditions, Role::kWith);
  if (!properties.empty()) words.push_back("with " + Join(properties, " and "));
  return Join(words, " ");
}

std::string CircumstanceText(std::span<const std::string> conditions) {
  const std::vector<std::string> steps = Phrases(conditions, Role::kStep);
  return steps.empty() ? "" : " " + Join(steps, ", ");
}

std::string ParameterText(std::span<const std::string> conditions) {
  const std::vector<std::string> parameters = Phrases(conditions, Role::kParameter);
  return parameters.empty() ? "" : " with " + Join(parameters, ", ");
}

std::string SymptomText(const Symptom& symptom) {
  constexpr auto kVerbs =
      Names("fail", "get a wrong answer", "get a doubtful answer", "get an impossible answer", "are refused",
            "get an error", "lose the device", "exhaust the process's memory", "crash the driver",
            "hang the driver", "hold wrong data", "hold zeros in the place of their data", "hold older data",
            "hold newer data", "hold their data in the wrong place", "hold another tile's data",
            "hold data that the case did not write", "show data in unmapped tiles");
  static_assert(kVerbs.size() == kNames<SymptomKind>.size());
  const std::string_view verb = kVerbs.at(static_cast<size_t>(symptom.kind));
  if (symptom.call.empty()) return std::string(verb);
  return fmt::format("{} {} {}", verb, symptom.kind == SymptomKind::kRefused ? "by" : "in", symptom.call);
}

bool CanTrigger(std::string_view condition) {
  // Nearly every data case copies, and traits say what matters of a size.
  for (const char* start : {"by_copy", "read_copy", "write_copy", "size=", "mips=", "slices=", "run="}) {
    if (condition.starts_with(start)) return false;
  }
  return !Phrase(condition).second.empty();
}

size_t RankOf(std::string_view condition) {
  const auto place = [](std::string_view trait) {
    return 2 * static_cast<size_t>(FindTerm(trait) - kTerms.data());
  };
  if (FindTerm(condition) != nullptr) return place(condition);
  if (condition.starts_with("bits_")) return place("3d") - 1;
  if (condition.find('=') != std::string_view::npos) return 2 * kTerms.size();
  return place("remap") - 1;
}

bool IsKindOfResource(std::string_view trait) { return RankOf(trait) <= RankOf("cube"); }

bool DescribesFormat(std::string_view condition) {
  return condition.starts_with("format=") ||
         (RankOf(condition) >= RankOf("compressed") && RankOf(condition) < RankOf("3d"));
}

bool IsComplication(std::string_view trait) {
  const Term* term = FindTerm(trait);
  return term != nullptr && term->complicates;
}

}  // namespace tilecheck::findings
