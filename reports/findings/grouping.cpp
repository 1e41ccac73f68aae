// Troubles are pooled by symptom. A pool is split where a few triggers explain it far better than one, and
// groups of different symptoms are joined where one uncommon trigger explains both.
#include "reports/findings/grouping.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

namespace tilecheck::findings {
namespace {

constexpr size_t kMostPieces = 24;
constexpr size_t kMostJoined = 128;

// Fitted to the catalogue; scripts/finding-rates shows what a change does.
constexpr double kCleanShare = 0.9;  // Of the cases with a piece's trigger, those that must have gone wrong.
constexpr double kLeastShare = 0.1;  // The same, of a finding about data.
constexpr double kWeightOfKinds = 3;
// What one finding fewer is worth, in bits for each point of the smaller group, and of both.
constexpr double kWorthOfSmaller = 4;
constexpr double kWorthInSameRules = 6;
constexpr double kWorthOfBoth = 0.7;
constexpr double kLeastKinship = 0.9;
// Shares of all cases. Two symptoms that meet in a common trigger meet by chance.
constexpr double kCommonTrigger = 0.6;
constexpr double kRareTrigger = 0.1;
constexpr double kLeastContrast = 0.2;
constexpr size_t kLeastUnlike = 32;  // With fewer passes that lack it, any trigger looks rare.

using Points = std::vector<const Point*>;

double Real(size_t count) { return static_cast<double>(count); }
double Share(size_t troubles, size_t passes) { return Real(troubles) / Real(troubles + passes); }

Group GroupOf(const Population& population, Points points) {
  Group group{std::move(points)};
  group.shared = group.points.front()->features;
  const Passes* last = nullptr;
  for (const Point* point : group.points) {
    group.shared = Common(group.shared, point->features);
    const Passes& witnesses = population.Witnesses(*point);
    if (std::exchange(last, &witnesses) != &witnesses) group.witnesses |= witnesses;
  }
  group.exceptions = population.PassesWith(group.shared, group.witnesses).Count();
  return group;
}

Group Joined(const Population& population, const Group& a, const Group& b) {
  Group group{a.points, Common(a.shared, b.shared), a.witnesses};
  group.points.insert(group.points.end(), b.points.begin(), b.points.end());
  group.witnesses |= b.witnesses;
  group.exceptions = population.PassesWith(group.shared, group.witnesses).Count();
  return group;
}

// Adds the feature with the most information, as the FOIL learner does, until few passes are left.
Features LearnTrigger(const Population& population, Points points, Passes passes) {
  Features trigger;
  for (size_t passed = passes.Count(); Share(points.size(), passed) < kCleanShare; passed = passes.Count()) {
    std::vector<size_t> counts(population.feature_count());
    for (const Point* point : points) {
      for (const Feature feature : point->features) ++counts[feature];
    }
    std::pair<double, Feature> best{1e-9, 0};
    for (Feature feature = 0; feature < counts.size(); ++feature) {
      if (counts[feature] == 0) continue;
      const double share = Share(counts[feature], passes.CountAlsoIn(population.PassesWith(feature)));
      const double gain = Real(counts[feature]) * std::log2(share / Share(points.size(), passed));
      if (gain > best.first) best = {gain, feature};
    }
    if (best.first <= 1e-9) break;
    trigger.push_back(best.second);
    passes &= population.PassesWith(best.second);
    std::erase_if(points, [&](const Point* point) { return !Has(point->features, best.second); });
  }
  std::sort(trigger.begin(), trigger.end());
  return trigger;
}

std::vector<Group> Pieces(const Population& population, const Group& pool) {
  std::vector<Group> pieces;
  for (Points rest = pool.points; !rest.empty();) {
    const Features trigger =
        pieces.size() < kMostPieces ? LearnTrigger(population, rest, pool.witnesses) : Features{};
    const auto others = std::stable_partition(rest.begin(), rest.end(), [&](const Point* point) {
      return std::includes(point->features.begin(), point->features.end(), trigger.begin(), trigger.end());
    });
    pieces.push_back(GroupOf(population, {rest.begin(), others}));
    rest.erase(rest.begin(), others);
  }
  return pieces;
}

double Bits(size_t some, size_t all) {
  return some == 0 ? 0 : Real(some) * std::log2(Real(all) / Real(some));
}

// The bits that it takes to say which of the cases with the group's trigger went wrong, and in which way.
double Surprise(const Group& group) {
  const size_t troubles = group.points.size();
  double surprise =
      Bits(troubles, troubles + group.exceptions) + Bits(group.exceptions, troubles + group.exceptions);
  std::array<size_t, kNames<SymptomKind>.size()> kinds{};
  size_t told = 0;
  for (const Point* point : group.points) {
    const SymptomKind kind = point->symptom.kind;
    if (kind == SymptomKind::kWrongData || kind == SymptomKind::kWrongValue) continue;
    ++kinds.at(static_cast<size_t>(kind));
    ++told;
  }
  for (const size_t count : kinds) surprise += kWeightOfKinds * Bits(count, told);
  return surprise;
}

// The bits that joining two pieces of a pool loses, less what it is worth.
double CostOfJoining(const Population& population, const Group& a, const Group& b) {
  const Group both = Joined(population, a, b);
  // Many small defects of data would otherwise pass for one with no trigger.
  if (a.points.front()->moves_data && Share(both.points.size(), both.exceptions) < kLeastShare)
    return HUGE_VAL;
  double loss = Surprise(both) - Surprise(a) - Surprise(b);
  // Two causes seldom stop the same call in the same way.
  const SymptomKind kind = a.points.front()->symptom.kind;
  if (kind >= SymptomKind::kRefused && kind <= SymptomKind::kTimeout) loss /= 2;
  const Features rules_a = RulesOf(a);
  const Features rules_b = RulesOf(b);
  const bool is_nested = Common(rules_a, rules_b).size() == std::min(rules_a.size(), rules_b.size());
  return loss -
         (is_nested ? kWorthInSameRules : kWorthOfSmaller) *
             Real(std::min(a.points.size(), b.points.size())) -
         kWorthOfBoth * Real(a.points.size() + b.points.size());
}

// A few clean triggers, each with enough cases to be no accident, where one trigger would not be clean.
bool AreDistinct(const std::vector<Group>& pieces, const Group& pool) {
  constexpr size_t kFewPieces = 3;
  constexpr size_t kEnoughPoints = 5;
  constexpr double kUncleanShare = 0.8;
  return pieces.size() <= kFewPieces && Share(pool.points.size(), pool.exceptions) <= kUncleanShare &&
         std::all_of(pieces.begin(), pieces.end(), [](const Group& piece) {
           return piece.points.size() >= kEnoughPoints &&
                  Share(piece.points.size(), piece.exceptions) >= kCleanShare;
         });
}

// Joins the two closest pieces until one is left, and keeps the cheapest stage: the first join of a fault
// with no clean trigger costs much, and the later ones pay for it.
std::vector<Group> Split(const Population& population, const Group& pool) {
  std::vector<Group> groups = Pieces(population, pool);
  if (AreDistinct(groups, pool)) return groups;
  std::vector<Group> best = groups;
  std::map<std::pair<size_t, size_t>, double> costs;
  for (size_t b = 0; b < groups.size(); ++b) {
    for (size_t a = 0; a < b; ++a) costs[{a, b}] = CostOfJoining(population, groups[a], groups[b]);
  }
  double balance = 0;
  while (!costs.empty()) {
    const auto closest = std::min_element(costs.begin(), costs.end(),
                                          [](const auto& a, const auto& b) { return a.second < b.second; });
    const size_t kept = closest->first.first;
    const size_t gone = closest->first.second;
    balance += closest->second - std::sqrt(Real(pool.points.size()));
    groups[kept] = Joined(population, groups[kept], std::exchange(groups[gone], {}));
    std::erase_if(costs,
                  [&](const auto& entry) { return entry.first.first == gone || entry.first.second == gone; });
    for (auto& [pair, cost] : costs) {
      if (pair.first == kept || pair.second == kept)
        cost = CostOfJoining(population, groups[pair.first], groups[pair.second]);
    }
    if (balance > 0) continue;
    balance = 0;
    best = groups;
  }
  std::erase_if(best, [](const Group& group) { return group.points.empty(); });
  return best;
}

std::pair<bool, bool> ClassOf(const Point& point) {
  const CaseResult& result = *point.cases.front();
  return {result.status == Status::kWarn, result.standing == Standing::kKnown};
}

// One fault of mapping leaves zeros here and older data there, and many checks find it.
Symptom PoolOf(const Point& point) {
  const SymptomKind kind = point.symptom.kind;
  return IsWrongData(kind) || (point.moves_data && kind == SymptomKind::kWrongValue)
             ? Symptom{SymptomKind::kWrongData}
             : point.symptom;
}

// Whether what two groups share explains each about as well as its own trigger does.
bool AreKin(const Population& population, const Group& a, const Group& b) {
  if (ClassOf(*a.points.front()) != ClassOf(*b.points.front())) return false;
  const Passes alike = population.PassesWith(Common(a.shared, b.shared), population.all_passes());
  const size_t troubles = a.points.size() + b.points.size();
  const size_t unlike = population.all_passes().Count() - alike.Count();
  if (unlike < kLeastUnlike) return false;
  const double commonness = Share(alike.Count() + troubles, unlike);
  const auto explains = [&](const Group& group) {
    const size_t size = group.points.size();
    const size_t against = alike.CountAlsoIn(group.witnesses);
    // A rule that fails throughout fits any trigger.
    const double contrast = Share(group.witnesses.Count() - against, against + size);
    if (commonness > kRareTrigger && contrast < kLeastContrast) return false;
    return Share(size, against) >= kLeastKinship * Share(size, group.exceptions);
  };
  return commonness <= kCommonTrigger && explains(a) && explains(b);
}

void JoinKin(const Population& population, std::vector<Group>& groups) {
  std::stable_sort(groups.begin(), groups.end(),
                   [](const Group& a, const Group& b) { return a.points.size() > b.points.size(); });
  for (size_t a = 0; a < std::min(groups.size(), kMostJoined); ++a) {
    for (size_t b = a + 1; b < std::min(groups.size(), kMostJoined); ++b) {
      if (!AreKin(population, groups[a], groups[b])) continue;
      groups[a] = Joined(population, groups[a], groups[b]);
      groups.erase(groups.begin() + static_cast<ptrdiff_t>(b--));
    }
  }
}

}  // namespace

Features RulesOf(const Group& group) {
  Features rules;
  for (const Point* point : group.points) rules.push_back(point->rule);
  std::sort(rules.begin(), rules.end());
  rules.erase(std::unique(rules.begin(), rules.end()), rules.end());
  return rules;
}

std::vector<Group> GroupByCause(const Population& population) {
  std::map<std::pair<std::pair<bool, bool>, Symptom>, Points> pools;
  for (const Point& point : population.troubles()) {
    pools[{ClassOf(point), PoolOf(point)}].push_back(&point);
  }
  std::vector<Group> groups;
  for (auto& pool : pools) {
    for (Group& group : Split(population, GroupOf(population, std::move(pool.second))))
      groups.push_back(std::move(group));
  }
  JoinKin(population, groups);
  return groups;
}

}  // namespace tilecheck::findings
