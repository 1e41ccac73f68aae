// Wrong data is cut into pieces that have one origin and a clean trigger. The two likeliest to have one cause
// are then joined, for as long as that is likelier than not.
#include "reports/findings/wrong_data.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace tilecheck::findings {
namespace {

constexpr size_t kMostDataPieces = 12;  // Of one origin.
constexpr size_t kMostDataGroups = 128;

// How many of some points have each sign.
struct SignCounts {
  std::array<size_t, Signs().size()> with{};
  size_t points = 0;

  void Add(Signs signs) {
    ++points;
    for (size_t i = 0; i < with.size(); ++i) with[i] += signs[i] ? 1 : 0;
  }
};

// A group, and what its points saw.
struct Suspect {
  explicit Suspect(Group members) : group(std::move(members)) {
    for (const Point* point : group.points) {
      const CaseResult& result = *point->cases.front();
      places.Add(point->places);
      if (point->symptom.check.empty()) {
        origins.Add(point->origins);
      } else {
        ++checks[{point->rule, point->symptom.check}];
      }
      ++families[result.rule().substr(0, result.rule().find('.'))];
      if (IsRandomSequence(result)) ++random;
    }
  }

  [[nodiscard]] size_t size() const { return group.points.size(); }
  [[nodiscard]] double Part(size_t count) const { return Real(count) / Real(size()); }

  Group group;
  SignCounts origins;  // Of the points that say whose data they found. The others name their check.
  SignCounts places;
  // By rule, since many rules end in one shared comparison.
  std::map<std::pair<Feature, std::string_view>, size_t> checks;
  std::map<std::string_view, size_t> families;
  size_t random = 0;
};

// The bits that it takes to give the signs of both as one lot, more than as two.
double SignBitsLost(const SignCounts& a, const SignCounts& b) {
  double bits = 0;
  for (size_t i = 0; i < a.with.size(); ++i) {
    const size_t both = a.with[i] + b.with[i];
    bits += Bits(both, a.points + b.points - both) - Bits(a.with[i], a.points - a.with[i]) -
            Bits(b.with[i], b.points - b.with[i]);
  }
  return bits;
}

// What speaks for one cause, or against it. Each is a part of a group's points.
struct Clues {
  double same_origin = 0;
  double new_origin = 0;  // Of the smaller group, with an origin that the larger never shows.
  double same_place = 0;
  double same_family = 0;
};

Clues CluesOf(const Suspect& large, const Suspect& small) {
  Clues clues;
  const auto raise = [&](double& clue, size_t of_large, size_t of_small) {
    clue = std::max(clue, std::min(large.Part(of_large), small.Part(of_small)));
  };
  const Signs telling = WithoutAllBad(~Signs());
  for (size_t i = 0; i < telling.size(); ++i) {
    raise(clues.same_origin, large.origins.with[i], small.origins.with[i]);
    if (telling[i]) raise(clues.same_place, large.places.with[i], small.places.with[i]);
    if (large.origins.with[i] == 0)
      clues.new_origin = std::max(clues.new_origin, small.Part(small.origins.with[i]));
  }
  for (const auto& [check, count] : small.checks) {
    if (large.checks.contains(check)) raise(clues.same_origin, large.checks.at(check), count);
  }
  for (const auto& [family, count] : small.families) {
    if (large.families.contains(family)) clues.same_family += small.Part(count);
  }
  return clues;
}

// Whether all of `a` took a route that not all of `b` did.
bool HasOwnRoute(const Population& population, const Group& a, const Group& b) {
  return std::any_of(a.shared.begin(), a.shared.end(), [&](Feature feature) {
    return population.NameOf(feature).starts_with("by_") && !Has(b.shared, feature);
  });
}

// Whether all of `a`'s bad tiles lie in a kind of place where none of `b`'s do.
bool HasOwnPlace(const Suspect& a, const Suspect& b) {
  const Signs telling = WithoutAllBad(~Signs());
  for (size_t i = 0; i < telling.size(); ++i) {
    if (telling[i] && a.places.with[i] == a.size() && b.places.with[i] == 0) return true;
  }
  return false;
}

// Evidence of two causes that no score may outweigh.
bool MustStayApart(const Population& population, const Suspect& large, const Suspect& small,
                   const Group& both, const Clues& clues) {
  const double least_share = std::min(ShareOf(large.group), ShareOf(small.group));
  // Many small defects would otherwise pass for one with no trigger.
  if (ShareOf(both) < kLeastShare) return true;
  if (small.size() >= kEnoughPoints && least_share >= kCleanShare && ShareOf(both) < 0.5) return true;
  // A random sequence meets every fault.
  if (clues.same_origin > 0 || small.random > 0) return false;
  return ShareOf(both) < least_share / 2 ||
         (HasOwnRoute(population, large.group, small.group) &&
          HasOwnRoute(population, small.group, large.group)) ||
         (small.size() > 1 && HasOwnPlace(large, small) && HasOwnPlace(small, large));
}

// Above 0 if one cause is likelier than two. The weights are fitted; scripts/finding-rates shows what a
// change does.
double Likeness(const Population& population, const Suspect& a, const Suspect& b) {
  const Suspect& large = a.size() >= b.size() ? a : b;
  const Suspect& small = a.size() >= b.size() ? b : a;
  const Group both = Joined(population, a.group, b.group);
  const size_t size = both.points.size();
  const Clues clues = CluesOf(large, small);
  if (MustStayApart(population, large, small, both, clues)) return -HUGE_VAL;
  const auto damped = [](double bits) { return std::log2(1 + std::max(bits, 0.0)); };

  const double rarity = std::log2(Real(both.witnesses.Count() + size) / Real(both.exceptions + size));
  const double of_trigger = 0.75 * rarity + 0.72 * ShareOf(both) / ShareOf(large.group) -
                            0.23 * damped(BitsLost(a.group, b.group, both) / Real(small.size())) -
                            0.98 * ShareOf(small.group) + 0.70 * clues.same_family;
  const double of_signs = 1.16 * clues.same_origin - 0.25 * clues.new_origin + 0.36 * clues.same_place -
                          0.19 * damped(SignBitsLost(a.origins, b.origins)) -
                          0.26 * damped(SignBitsLost(a.places, b.places));
  // A check that names no origin cannot show the same one.
  const double excuse = 0.39 * std::abs(a.Part(a.origins.points) - b.Part(b.origins.points));
  const double of_sizes = 0.70 * std::log2(Real(large.size())) + 0.38 * std::log2(Real(small.size()));
  return of_trigger + of_signs + excuse + of_sizes - 3.12;
}

std::vector<Group> PiecesOfOneOrigin(const Population& population, const Points& points) {
  std::map<std::pair<uint64_t, std::string_view>, Points> origins;
  for (const Point* point : points)
    origins[{WithoutChance(point->origins).to_ullong(), point->symptom.check}].push_back(point);
  std::vector<Group> pieces;
  for (auto& origin : origins) {
    for (Group& piece : Pieces(population, std::move(origin.second), kMostDataPieces))
      pieces.push_back(std::move(piece));
  }
  std::stable_sort(pieces.begin(), pieces.end(),
                   [](const Group& a, const Group& b) { return a.points.size() > b.points.size(); });
  return pieces;
}

}  // namespace

std::vector<Group> SplitWrongData(const Population& population, const Points& points) {
  std::vector<Group> groups = PiecesOfOneOrigin(population, points);
  std::vector<Suspect> suspects;
  std::map<std::pair<size_t, size_t>, double> likeness;
  for (size_t b = 0; b < std::min(groups.size(), kMostDataGroups); ++b) {
    suspects.emplace_back(groups[b]);
    for (size_t a = 0; a < b; ++a) likeness[{a, b}] = Likeness(population, suspects[a], suspects[b]);
  }
  while (!likeness.empty()) {
    const auto best = std::max_element(likeness.begin(), likeness.end(),
                                       [](const auto& a, const auto& b) { return a.second < b.second; });
    if (best->second <= 0) break;
    const size_t kept = best->first.first;
    const size_t gone = best->first.second;
    groups[kept] = Joined(population, groups[kept], std::exchange(groups[gone], {}));
    suspects[kept] = Suspect(groups[kept]);
    std::erase_if(likeness,
                  [&](const auto& entry) { return entry.first.first == gone || entry.first.second == gone; });
    for (auto& [pair, value] : likeness) {
      if (pair.first == kept || pair.second == kept)
        value = Likeness(population, suspects[pair.first], suspects[pair.second]);
    }
  }
  std::erase_if(groups, [](const Group& group) { return group.points.empty(); });
  return groups;
}

}  // namespace tilecheck::findings
