// Troubles are pooled by symptom. A pool other than that of wrong data is split where a few triggers explain
// it far better than one, and groups of different symptoms are joined where one uncommon trigger explains
// both.
#include "reports/findings/grouping.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "reports/findings/wrong_data.h"

namespace tilecheck::findings {
namespace {

constexpr size_t kMostPieces = 24;
constexpr size_t kMostJoined = 128;

// Fitted to the catalogue; scripts/finding-rates shows what a change does.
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

// The bits that joining two pieces of a pool loses, less what it is worth.
double CostOfJoining(const Population& population, const Group& a, const Group& b) {
  const Group both = Joined(population, a, b);
  // Many small defects of data would otherwise pass for one with no trigger.
  if (a.points.front()->moves_data && ShareOf(both) < kLeastShare) return HUGE_VAL;
  double loss = BitsLost(a, b, both);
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
  constexpr double kUncleanShare = 0.8;
  return pieces.size() <= kFewPieces && ShareOf(pool) <= kUncleanShare &&
         std::all_of(pieces.begin(), pieces.end(), [](const Group& piece) {
           return piece.points.size() >= kEnoughPoints && ShareOf(piece) >= kCleanShare;
         });
}

// Joins the two closest pieces until one is left, and keeps the cheapest stage: the first join of a fault
// with no clean trigger costs much, and the later ones pay for it.
std::vector<Group> Split(const Population& population, const Group& pool) {
  std::vector<Group> groups = Pieces(population, pool.points, kMostPieces);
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

bool HasWrongData(const Group& group) {
  return std::any_of(group.points.begin(), group.points.end(),
                     [](const Point* point) { return IsWrongData(PoolOf(*point).kind); });
}

// Whether a case of `victims` could not compute with an answer of the kind that `answers` found wrong.
bool FollowsFrom(const Population& population, const Group& victims, const Group& answers) {
  const auto is_victim = [](const Point* point) {
    return point->symptom.kind == SymptomKind::kImpossibleValue;
  };
  Features resource = answers.shared;
  std::erase_if(resource, [&](Feature feature) {
    const std::string& name = population.NameOf(feature);
    return name == "query" || name == "data" || name.find('=') != std::string::npos;
  });
  const auto victim = std::find_if(victims.points.begin(), victims.points.end(), [&](const Point* point) {
    return is_victim(point) &&
           std::includes(point->features.begin(), point->features.end(), resource.begin(), resource.end());
  });
  if (victim == victims.points.end() || std::all_of(answers.points.begin(), answers.points.end(), is_victim))
    return false;
  const std::vector<std::string_view> judges = JudgesOf(*(*victim)->cases.front());
  return std::all_of(answers.points.begin(), answers.points.end(), [&](const Point* point) {
    return is_victim(point) ||
           (point->symptom.kind == SymptomKind::kWrongValue &&
            std::find(judges.begin(), judges.end(), point->cases.front()->rule()) != judges.end());
  });
}

// Whether what two groups share explains each about as well as its own trigger does.
bool AreKin(const Population& population, const Group& a, const Group& b) {
  if (ClassOf(*a.points.front()) != ClassOf(*b.points.front())) return false;
  if (HasWrongData(a) && HasWrongData(b)) return false;  // Their signs have kept them apart.
  if (FollowsFrom(population, a, b) || FollowsFrom(population, b, a)) return true;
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

std::vector<Group> GroupByCause(const Population& population) {
  std::map<std::pair<std::pair<bool, bool>, Symptom>, Points> pools;
  for (const Point& point : population.troubles()) {
    pools[{ClassOf(point), PoolOf(point)}].push_back(&point);
  }
  std::vector<Group> groups;
  for (auto& pool : pools) {
    for (Group& group : pool.first.second.kind == SymptomKind::kWrongData
                            ? SplitWrongData(population, pool.second)
                            : Split(population, GroupOf(population, std::move(pool.second))))
      groups.push_back(std::move(group));
  }
  JoinKin(population, groups);
  return groups;
}

}  // namespace tilecheck::findings
