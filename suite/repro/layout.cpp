#include "suite/repro/layout.h"

#include <algorithm>
#include <climits>

#include "suite/repro/statement.h"

namespace tilecheck::repro {
namespace {

constexpr size_t kColumns = 120;

// Lower is better: after a comma or an operator, then in few brackets, and last of all after `=`.
int CostOfBreak(std::string_view line, size_t at, int depth) {
  const bool is_early = at < kColumns * 5 / 8;
  if (std::string_view(",|&;").find(line[at - 1]) != std::string_view::npos)
    return (is_early ? 200 : 0) + depth;
  return line[at - 1] == '{' ? 100 : line[at - 1] == '=' && line[at + 1] == '{' ? 150 : is_early ? 400 : 300;
}

// The best place up to the margin where the line may break: the last of those that cost least.
size_t BreakIn(std::string_view line, size_t indent) {
  const bool is_comment = line.substr(indent).starts_with("//");
  size_t best = 0;
  bool quoted = false;
  int depth = 0;
  int least_cost = INT_MAX;
  for (size_t i = indent + 3; i + 1 < line.size() && (i <= kColumns || best == 0); ++i) {
    if (!is_comment && line[i] == '"' && line[i - 1] != '\\') quoted = !quoted;
    if (!is_comment && !quoted && line.substr(i).starts_with(" //")) break;
    if (!quoted) depth += line[i] == '(' || line[i] == '{' ? 1 : line[i] == ')' || line[i] == '}' ? -1 : 0;
    if (line[i] != ' ' || quoted) continue;
    const int cost = is_comment ? 0 : CostOfBreak(line, i, depth);
    if (cost > least_cost) continue;
    best = i;
    least_cost = cost;
  }
  return best;
}

}  // namespace

std::string Renamed(const std::string& code) {
  const auto kind_of = [](const std::string& variable) {
    return variable.substr(1, variable.rfind('_') - 1);
  };
  std::map<std::string, std::vector<std::string>> kinds;
  const std::vector<std::string> uses = VariablesIn(code);
  for (const std::string& variable : uses) {
    std::vector<std::string>& known = kinds[kind_of(variable)];
    if (std::find(known.begin(), known.end(), variable) == known.end()) known.push_back(variable);
  }
  std::string renamed;
  size_t done = 0;
  for (const std::string& variable : uses) {
    const std::vector<std::string>& known = kinds[kind_of(variable)];
    const size_t at = code.find('$', done);
    renamed.append(code, done, at - done).append(kind_of(variable));
    if (known.size() > 1)
      renamed += "_" + std::to_string(1 + std::find(known.begin(), known.end(), variable) - known.begin());
    done = at + variable.size();
  }
  return renamed.append(code, done);
}

std::string Wrapped(const std::string& code) {
  std::string wrapped;
  for (size_t start = 0; start < code.size();) {
    const size_t end = std::min(code.find('\n', start), code.size());
    std::string_view rest = std::string_view(code).substr(start, end - start);
    start = end + 1;
    const size_t indent = std::min(rest.find_first_not_of(' '), rest.size());
    const std::string lead =
        std::string(indent, ' ') + (rest.substr(indent).starts_with("//") ? "//   " : "    ");
    for (std::string head;; head = lead) {
      const std::string line = head + std::string(rest.substr(0, 8 * kColumns));
      const size_t cut = line.size() > kColumns && !line.starts_with('#') ? BreakIn(line, indent) : 0;
      if (cut <= head.size()) {
        wrapped.append(head).append(rest).append("\n");
        break;
      }
      wrapped.append(line, 0, cut).append("\n");
      rest.remove_prefix(cut + 1 - head.size());
    }
  }
  return wrapped;
}

}  // namespace tilecheck::repro
