#include "suite/repro/slice.h"

#include <algorithm>
#include <set>

namespace tilecheck::repro {
namespace {

using Role = Statement::Role;

}  // namespace

std::vector<Statement> Slice(const std::vector<Statement>& statements, const SliceGoal& goal) {
  std::set<std::string> live;
  const auto use = [&](const std::string& text) {
    for (std::string& variable : VariablesIn(text)) live.insert(std::move(variable));
  };
  const auto is_live = [&](const std::string& text) {
    return std::ranges::any_of(VariablesIn(text),
                               [&](const std::string& each) { return live.contains(each); });
  };
  const auto is_needed = [&](const Statement& each, size_t index) {
    if (index > goal.last) return each.call.empty() && is_live(each.defines);
    if (is_live(each.defines) || (index == goal.last && goal.keeps_last)) return true;
    if (each.role == Role::kFeature || each.role == Role::kConstants) return is_live(each.about);
    if (each.role == Role::kRelease || each.role == Role::kAssumption)
      return goal.keeps_work && is_live(each.about);
    return goal.keeps_work && (each.role == Role::kAction || each.role == Role::kComment);
  };
  use(goal.roots);
  std::vector<bool> kept(statements.size());
  // A release or an assumption may follow the last use of its object, so only the second pass finds it.
  for (int pass = 0; pass < 2; ++pass) {
    for (size_t i = statements.size(); i-- > 0;) {
      kept[i] = kept[i] || is_needed(statements[i], i);
      if (kept[i]) use(statements[i].text);
    }
  }
  std::vector<Statement> slice;
  for (size_t i = 0; i < statements.size(); ++i) {
    if (kept[i]) slice.push_back(statements[i]);
  }
  return slice;
}

}  // namespace tilecheck::repro
