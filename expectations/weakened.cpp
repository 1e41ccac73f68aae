#include "expectations/weakened.h"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

namespace tilecheck {
namespace {

bool IsAsStrict(Tileable own, Tileable usual) {
  using enum Tileable;
  return own == usual || (usual == kExpected && own == kRequired) ||
         (usual == kDoubtful && own == kExcluded) ||
         (usual == kOptional && (own == kExpected || own == kRequired));
}

class Weakenings {
 public:
  Weakenings(const Expectations& copy, Profile profile) : copy_(copy), profile_(profile) {
    CompareRules();
    CompareShapes();
    CompareFormats();
    CompareMips();
    ComparePairs();
  }

  [[nodiscard]] const std::vector<std::string>& found() const { return found_; }

 private:
  void Expect(bool is_as_strict, std::string change) {
    if (!is_as_strict) found_.push_back(std::move(change));
  }

  // The copy's list must have an entry with the same values as each built-in one.
  template <typename Entry, typename Values, typename Name>
  void ExpectEach(const std::vector<Entry>& usual, const std::vector<Entry>& own, Values values, Name name) {
    for (const Entry& entry : usual) {
      Expect(std::ranges::any_of(own, [&](const Entry& each) { return values(each) == values(entry); }),
             name(entry) + " is changed or removed");
    }
  }

  void CompareRules() {
    for (const Rule& usual : built_in_.rules) {
      const Level level = copy_.RuleNamed(usual.id).level.In(profile_);
      Expect(usual.binds != Binds::kDriver || level <= usual.level.In(profile_),
             fmt::format("{} is {}, not {}", usual.id, NameOf(level), NameOf(usual.level.In(profile_))));
    }
  }

  void CompareShapes() {
    Expect(copy_.tile_bytes == built_in_.tile_bytes, "tile_bytes is changed");
    Expect(copy_.buffer_shape == built_in_.buffer_shape, "the shape of a buffer's tile is changed");
    ExpectEach(
        built_in_.classes, copy_.classes,
        [](const SizeClass& each) { return std::tie(each.block, each.shape_2d, each.shape_3d, each.format); },
        [](const SizeClass& each) { return fmt::format("the size class '{}'", each.name); });
    ExpectEach(
        built_in_.sample_counts, copy_.sample_counts,
        [](const SampleCount& each) {
          return std::tie(each.samples, each.divisor, each.direct3d_up_to_bits);
        },
        [](const SampleCount& each) { return fmt::format("the entry for {} samples", each.samples); });
  }

  void CompareFormats() {
    // A class is known by its format, since a copy may rename it.
    const auto layout = [](const Expectations& all, const FormatFacts& facts) {
      return std::tuple(facts.bits, facts.block,
                        facts.size_class ? all.classes[*facts.size_class].format : nullptr);
    };
    for (const FormatFacts& usual : built_in_.formats) {
      const FormatFacts& own = copy_.Of(*usual.format);
      const std::string_view name = usual.format->name;
      Expect(layout(copy_, own) == layout(built_in_, usual), fmt::format("the size of {} is changed", name));
      Expect(IsAsStrict(own.tiling.In(profile_), usual.tiling.In(profile_)),
             fmt::format("tiling {} is {}, not {}", name, NameOf(own.tiling.In(profile_)),
                         NameOf(usual.tiling.In(profile_))));
    }
  }

  void CompareMips() {
    for (size_t i = 0; i < kCriteria; ++i) {
      const MipCriterion& own = copy_.criteria.at(i);
      const MipCriterion& usual = built_in_.criteria.at(i);
      Expect(own.standard_at_least >= usual.standard_at_least &&
                 own.standard_at_most <= usual.standard_at_most && (!usual.usual || own.usual == usual.usual),
             fmt::format("the criterion of {} allows more", kNames<Criterion>[i]));
    }
    for (size_t i = 0; i < built_in_.tiers.size() && profile_ == Profile::kDirect3d; ++i) {
      const Tier& own = copy_.tiers.at(i);
      const Tier& usual = built_in_.tiers[i];
      Expect(own.criterion == usual.criterion && own.packed_arrays == usual.packed_arrays &&
                 std::ranges::is_permutation(own.adds, usual.adds),
             fmt::format("tier {} is changed", i + 1));
    }
    ExpectEach(
        built_in_.examples, copy_.examples,
        [](const MipExample& each) {
          return std::tie(each.desc, each.aligned, each.full, each.tiles, each.packed_mips,
                          each.least_packed_tiles);
        },
        [](const MipExample& each) { return fmt::format("the example '{}'", each.name); });
  }

  void ComparePairs() {
    for (const auto& kind : built_in_.pairs) {
      ExpectEach(
          kind.second, copy_.pairs.at(kind.first),
          [](const FormatPair& each) { return std::tie(each.writer, each.reader); },
          [&](const FormatPair& each) {
            return fmt::format("the pair {} to {} of alias.{}", each.writer->name, each.reader->name,
                               kind.first);
          });
    }
  }

  const Expectations built_in_ = LoadExpectations();
  const Expectations& copy_;
  Profile profile_;
  std::vector<std::string> found_;
};

}  // namespace

std::vector<std::string> WeakenedIn(const Expectations& copy, Profile profile) {
  return Weakenings(copy, profile).found();
}

}  // namespace tilecheck
