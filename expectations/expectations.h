#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "backends/types.h"

// The specifications as data. schemas/ describes each field.
namespace tilecheck {

enum class Profile { kDirect3d, kVulkan };
template <>
inline constexpr auto kNames<Profile> = Names("direct3d", "vulkan");

template <typename Value>
struct PerProfile {
  Value direct3d;
  Value vulkan;
  [[nodiscard]] Value In(Profile profile) const { return profile == Profile::kDirect3d ? direct3d : vulkan; }
};

enum class Level { kFail, kWarn, kOff };
template <>
inline constexpr auto kNames<Level> = Names("fail", "warn", "off");

enum class Binds { kDriver, kSuite, kScope };
template <>
inline constexpr auto kNames<Binds> = Names("driver", "suite", "scope");

struct Rule {
  std::string id;
  Binds binds;
  PerProfile<Level> level;
  std::string statement;
  std::string source;
  PerProfile<Level> built_in_level = level;

  // A copy of the expectations can add a rule to a profile, but to turn one off does not take it out.
  [[nodiscard]] bool IsPartOf(Profile profile) const {
    return level.In(profile) != Level::kOff || built_in_level.In(profile) != Level::kOff;
  }
};

struct SizeClass {
  std::string name;
  std::array<uint32_t, 2> block;
  Vec3 shape_2d;
  Vec3 shape_3d;
  const Format* format;
};

struct SampleCount {
  uint32_t samples;
  std::array<uint32_t, 2> divisor;
  uint32_t direct3d_up_to_bits;
};

enum class Tileable { kRequired, kExpected, kOptional, kDoubtful, kExcluded, kAbsent };
template <>
inline constexpr auto kNames<Tileable> = Names("required", "expected", "optional", "doubtful", "excluded",
                                               "absent");

struct FormatFacts {
  const Format* format = nullptr;
  uint32_t bits = 0;
  std::array<uint32_t, 2> block{1, 1};
  std::optional<size_t> size_class;  // An index in Expectations::classes.
  std::string family;
  PerProfile<Tileable> tiling{};
};

// A count of leading mips: those of whole tiles, those that fill a tile on every axis, or all.
enum class MipBound { kAligned, kFull, kAll };
template <>
inline constexpr auto kNames<MipBound> = Names("aligned", "full", "all");

enum class Criterion { kStandardWhenAligned, kStandardWhenFull, kVkDefault, kVkAligned, kVkUnflagged };
template <>
inline constexpr auto kNames<Criterion> = Names("mip.standard_when_aligned", "mip.standard_when_full",
                                                "mip.vk_default", "mip.vk_aligned", "mip.vk_unflagged");
inline constexpr size_t kCriteria = kNames<Criterion>.size();

struct MipCriterion {
  MipBound standard_at_least;
  MipBound standard_at_most;
  std::optional<MipBound> usual;
};

enum class Demand {
  kBuffers,
  kTextures2d,
  kStandard2dShapes,
  kAliasing,
  kStrictUnmapped,
  kResidencyStatus,
  kUnalignedMips,
  kTextures3d,
  kStandard3dShapes
};
template <>
inline constexpr auto kNames<Demand> = Names("buffers", "textures_2d", "standard_2d_shapes", "aliasing",
                                             "strict_unmapped", "residency_status", "unaligned_mips",
                                             "textures_3d", "standard_3d_shapes");

struct Tier {
  Criterion criterion;
  bool packed_arrays;
  std::vector<Demand> adds;
};

struct MipRange {
  uint32_t min = 0;
  uint32_t max = 0;
  [[nodiscard]] bool Holds(uint32_t count) const { return min <= count && count <= max; }
  bool operator==(const MipRange&) const = default;
};

struct MipExample {
  std::string name;
  ResourceDesc desc;
  uint32_t aligned = 0;
  uint32_t full = 0;
  std::vector<uint32_t> tiles;
  std::array<MipRange, kCriteria> packed_mips{};
  uint32_t least_packed_tiles = 0;
};

struct FormatPair {
  const Format* writer;
  const Format* reader;
};

struct Expectations {
  uint32_t tile_bytes = 0;
  Vec3 buffer_shape{};
  std::vector<SizeClass> classes;
  std::vector<SampleCount> sample_counts;
  std::vector<FormatFacts> formats;  // In the order of AllFormats().
  std::array<MipCriterion, kCriteria> criteria{};
  std::vector<Tier> tiers;  // From tier 1.
  std::vector<MipExample> examples;
  std::map<std::string, std::vector<FormatPair>, std::less<>> pairs;  // By kind of aliasing: "zero".
  std::vector<Rule> rules;
  std::vector<std::string> files;  // None for the built-in ones.
  std::string hash;                // Of the values: spacing, comments and encoding play no part.
  std::string notice;              // One line on what a copy took from the built-in files, if anything.

  [[nodiscard]] const FormatFacts& Of(const Format& format) const { return formats.at(format.Index()); }
  // Throws InputError if rules.json lacks it.
  [[nodiscard]] const Rule& RuleNamed(std::string_view id) const;
};

// An empty `folder` gives the built-in ones, which also supply what a folder lacks. Throws InputError.
[[nodiscard]] Expectations LoadExpectations(const std::string& folder = "");

}  // namespace tilecheck
