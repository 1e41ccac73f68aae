// Troubles are pooled by symptom. A pool is split where a few triggers explain it far better than one, and
// groups of different symptoms are joined where one uncommon trigger explains both.
#include "reports/findings/grouping.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace tilecheck::findings {
double T[16] = {0.9, 3, 0.5, 0.3, 0.7, 0.6, 1, 0, 0};
namespace {

constexpr size_t kMostPieces = 24;
constexpr size_t kMostJoined = 128;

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
  for (size_t passed = passes.Count(); Share(points.size(), passed) < T[0]; passed = passes.Count()) {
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

// The bits that it takes to say which of the cases with the group's trigger went wrong, and in which way.
double Surprise(const Group& group) {
  const auto bits = [](size_t some, size_t all) {
    return some == 0 ? 0 : Real(some) * std::log2(Real(all) / Real(some));
  };
  const size_t troubles = group.points.size();
  std::array<size_t, kNames<SymptomKind>.size()> kinds{};
  for (const Point* point : group.points) ++kinds.at(static_cast<size_t>(point->symptom.kind));
  double surprise =
      bits(troubles, troubles + group.exceptions) + bits(group.exceptions, troubles + group.exceptions);
  for (const size_t count : kinds) surprise += T[3] * bits(count, troubles);
  return surprise;
}

// Joins the two closest pieces until one is left, and keeps the stage with the shortest description.
std::vector<Group> Split(const Population& population, const Group& pool) {
  const double price = T[1] * std::pow(Real(pool.points.size()), T[2]) + T[7];
  std::vector<Group> groups = Pieces(population, pool);
  std::vector<Group> best = groups;
  double balance = 0;
  while (groups.size() > 1) {
    std::tuple<double, size_t, size_t> closest{HUGE_VAL, 0, 0};
    for (size_t a = 0; a < groups.size(); ++a) {
      for (size_t b = 0; b < a; ++b) {
        const double loss =
            Surprise(Joined(population, groups[a], groups[b])) - Surprise(groups[a]) - Surprise(groups[b]);
        closest = std::min(closest, {loss, a, b});
      }
    }
    const auto [loss, a, b] = closest;
    groups[b] = Joined(population, groups[b], groups[a]);
    groups.erase(groups.begin() + static_cast<ptrdiff_t>(a));
    balance += loss - price;
    if (balance > 0) continue;
    balance = 0;
    best = groups;
  }
  return best;
}

auto ClassOf(const Point& point) {
  const CaseResult& result = *point.cases.front();
  return std::pair(result.status == Status::kWarn, result.standing == Standing::kKnown);
}

// How well one trigger fits both groups, from 0 to 1.
double Kinship(const Population& population, const Group& a, const Group& b) {
  if (ClassOf(*a.points.front()) != ClassOf(*b.points.front())) return 0;
  const Passes alike = population.PassesWith(Common(a.shared, b.shared), population.all_passes());
  const size_t troubles = a.points.size() + b.points.size();
  if (Real(alike.Count() + troubles) > T[5] * Real(population.all_passes().Count() + troubles)) return 0;
  const auto kept = [&](const Group& group) {
    return Share(group.points.size(), alike.CountAlsoIn(group.witnesses)) /
           Share(group.points.size(), group.exceptions);
  };
  return std::min(kept(a), kept(b));
}

void JoinKin(const Population& population, std::vector<Group>& groups) {
  std::stable_sort(groups.begin(), groups.end(),
                   [](const Group& a, const Group& b) { return a.points.size() > b.points.size(); });
  for (size_t a = 0; a < std::min(groups.size(), kMostJoined); ++a) {
    for (size_t b = a + 1; b < std::min(groups.size(), kMostJoined); ++b) {
      if (Kinship(population, groups[a], groups[b]) < T[4]) continue;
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
    pools[{ClassOf(point),
           IsWrongData(point.symptom.kind) ? Symptom{SymptomKind::kWrongData} : point.symptom}]
        .push_back(&point);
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
