#pragma once

#include "suite/harness/cases.h"
#include "suite/harness/placement.h"

// The resources that data cases work on, and the ways that they reach them.
namespace tilecheck {

inline constexpr uint64_t kGibibyte = uint64_t{1} << 30;

// A resource measured in the device's own tiles, so that a case means the same with any tile shape.
struct Form {
  std::string_view name;
  Dimension dimension = Dimension::k2D;
  Vec3 tiles{};
  Vec3 more{};  // Elements beyond the whole tiles.
  uint32_t mips = 1;
  uint32_t slices = 1;
  bool cube = false;
};

// No two axes have the same count of tiles, so that a mixed-up pitch shows.
inline constexpr Form kFlat{"2d", Dimension::k2D, {3, 2, 1}, {5, 3, 0}};
inline constexpr Form kWholeFlat{"2d", Dimension::k2D, {3, 2, 1}};
inline constexpr Form kTwoTiles{"2d", Dimension::k2D, {2, 1, 1}};
inline constexpr Form kChain{"mips", Dimension::k2D, {4, 2, 1}, {}, kMost};
inline constexpr Form kUnevenChain{"uneven_mips", Dimension::k2D, {2, 1, 1}, {37, 51, 0}, kMost};
inline constexpr Form kThinChain{"thin_mips", Dimension::k2D, {9, 0, 1}, {0, 40, 0}, kMost};
inline constexpr Form kSmallChain{"small_mips", Dimension::k2D, {}, {24, 20, 0}, kMost};
inline constexpr Form kArray{"array", Dimension::k2D, {2, 1, 1}, {}, 1, 3};
inline constexpr Form kDeepArray{"array_2mips", Dimension::k2D, {2, 2, 1}, {}, 2, 2};
inline constexpr Form kArrayChain{"array_mips", Dimension::k2D, {1, 1, 1}, {}, kMost, 3};
inline constexpr Form kThinArrayChain{"thin_array_mips", Dimension::k2D, {4, 0, 1}, {0, 40, 0}, kMost, 3};
inline constexpr Form kCube{"cube", Dimension::k2D, {1, 1, 1}, {}, 1, 6, true};
inline constexpr Form kVolume{"3d", Dimension::k3D, {2, 1, 3}, {1, 3, 1}};
inline constexpr Form kWholeVolume{"3d", Dimension::k3D, {2, 1, 3}};
inline constexpr Form kVolumeChain{"3d_mips", Dimension::k3D, {2, 2, 2}, {}, kMost};
inline constexpr Form kRow{"buffer", Dimension::kBuffer, {11, 1, 1}, {100, 0, 0}};
inline constexpr Form kWholeRow{"buffer", Dimension::kBuffer, {8, 1, 1}};

// A form in a format.
struct Recipe {
  Form form;
  const Format* format = nullptr;
  Usage usage = Usage::kPlain;
  bool aliased = false;
  uint32_t samples = 1;

  // "r8_uint.3d", or "buffer".
  [[nodiscard]] std::string Id() const;
  [[nodiscard]] ResourceDesc Desc(Context& context) const;
  [[nodiscard]] Subject& Create(Lab& lab, std::string name = "the texture") const {
    return lab.Create(Desc(lab.context()), std::move(name));
  }
  // For a case that treats pages differently. Where partial tiles would put all of the resource in its tail,
  // they are made whole. Skips unless there are then at least three pages.
  [[nodiscard]] Subject& CreateInPages(Lab& lab, std::string name = "the texture") const;
  // For a case about a tail's separate tiles. Where the tail would be one tile, the resource is made long
  // and thin. Skips unless the tail then has several.
  [[nodiscard]] Subject& CreateWithLongTail(Lab& lab) const;
  [[nodiscard]] Recipe Aliased(bool is_aliased = true) const {
    return {form, format, usage, is_aliased, samples};
  }
  // Whether the quick depth runs it: the widest texels make the cheapest tiles to copy.
  [[nodiscard]] bool IsCheap() const;
};

// These let a recipe be a parameter of `Cases`.
void ListParameters(const Recipe& recipe, Parameters& parameters);
[[nodiscard]] ResourceDesc Sketch(const Recipe& recipe, const Oracle& oracle);

// Each form in the format of each size class; a buffer form once.
[[nodiscard]] std::vector<Recipe> InEachClass(const CaseList& list, std::initializer_list<Form> forms);

// The same as cases, with the parameter "resource".
[[nodiscard]] Cases<Recipe> EachRecipe(CaseList& list, std::initializer_list<Form> forms);
// Depths for `Cases::AtDepth`: the cheap recipes are quick.
[[nodiscard]] Depth CheapOrDefault(const Recipe& recipe);
[[nodiscard]] Depth CheapOrFull(const Recipe& recipe);
// Of the others, the default depth takes 8-byte elements.
[[nodiscard]] Depth CheapOrWide(const Recipe& recipe);
[[nodiscard]] std::vector<const Format*> FormatsNamed(std::initializer_list<std::string_view> names);

// Those that stand for the size classes.
[[nodiscard]] std::vector<const Format*> ClassFormats(const CaseList& list);
// "a_to_b", or "a" if they are the same.
[[nodiscard]] std::string FromTo(std::string_view from, std::string_view to);
[[nodiscard]] std::string IdOf(const FormatPair& pair);

struct NamedWay {
  std::string_view name;
  Way way;
  Usage usage = Usage::kPlain;
  bool takes_blocks = false;  // Works on compressed formats.
};

inline constexpr NamedWay kByCopy{"copy", {}, Usage::kPlain, true};
inline constexpr NamedWay kByWholeCopy{"whole_copy", {Route::kCopy, Cut::kSubresource}, Usage::kPlain, true};
inline constexpr NamedWay kByAskewCopy{"askew_copy", {Route::kCopy, Cut::kAskew}, Usage::kPlain, true};
inline constexpr NamedWay kByResourceCopy{
    "resource_copy", {Route::kResourceCopy, Cut::kSubresource}, Usage::kPlain, true};
inline constexpr NamedWay kByClear{"clear", {Route::kClear, Cut::kSubresource, true}, Usage::kStorage};
inline constexpr NamedWay kByRangeClear{"range_clear", {Route::kClear, Cut::kPage, true}, Usage::kStorage};
inline constexpr NamedWay kByTarget{"target", {Route::kTarget, Cut::kPage, true}, Usage::kTarget};
inline constexpr NamedWay kByStorage{"storage", {Route::kStorage}, Usage::kStorage};
inline constexpr NamedWay kBySampling{"sampled", {Route::kSampled}};
inline constexpr NamedWay kByTypedView{"typed", {Route::kTyped}, Usage::kStorage};
inline constexpr NamedWay kByWholeTypedView{
    "whole_typed", {Route::kTyped, Cut::kSubresource}, Usage::kStorage};
inline constexpr NamedWay kByTypedClear{"typed_clear", {Route::kTyped, Cut::kPage, true}, Usage::kStorage};
inline constexpr NamedWay kByWholeTypedClear{
    "whole_typed_clear", {Route::kTyped, Cut::kSubresource, true}, Usage::kStorage};
inline constexpr NamedWay kByResolve{"resolve", {Route::kResolve, Cut::kSubresource}, Usage::kTarget};

// The recipe with the usage that both ways need; nothing if they cannot reach it.
[[nodiscard]] std::optional<Recipe> Through(Recipe recipe, const NamedWay& write, const NamedWay& read);

}  // namespace tilecheck
