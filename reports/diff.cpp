#include "reports/diff.h"

#include <fmt/format.h>

#include <ostream>

#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck {
namespace {

constexpr size_t kExamples = 3;

struct Change {
  size_t count = 0;
  std::vector<std::string> examples;
};

// Text stands for the wrong bytes of a data failure. They are often leftovers, which differ from run to run.
bool ValuesDiffer(const CaseResult& a, const CaseResult& b) {
  return a.actual != b.actual && !(a.actual.text.starts_with('"') && b.actual.text.starts_with('"')) &&
         WithSortedKeys(a.actual) != WithSortedKeys(b.actual);
}

std::string Example(const CaseResult* before, const CaseResult* after) {
  if (before == nullptr || after == nullptr) return (before != nullptr ? before : after)->id;
  if (before->actual.present() && after->actual.present() && ValuesDiffer(*before, *after)) {
    return fmt::format("{}: {} -> {}", after->id, before->actual.text, after->actual.text);
  }
  const std::string& message = after->message.empty() ? before->message : after->message;
  return fmt::format("{}{}{}", after->id, after->message.empty() ? ": was: " : ": ",
                     message.substr(0, message.find('\n')));
}

}  // namespace

size_t WriteDiff(std::ostream& out, const Report& before, const Report& after) {
  std::map<std::string_view, std::map<std::string, Change>> rules;
  size_t changes = 0;
  size_t regressions = 0;
  size_t fixes = 0;
  for (size_t i = 0, j = 0; i < before.cases.size() || j < after.cases.size();) {
    const int order = i == before.cases.size()  ? 1
                      : j == after.cases.size() ? -1
                                                : before.cases[i].id.compare(after.cases[j].id);
    const CaseResult* a = order <= 0 ? &before.cases[i++] : nullptr;
    const CaseResult* b = order >= 0 ? &after.cases[j++] : nullptr;
    if (order == 0) {
      if (a->status == b->status && !ValuesDiffer(*a, *b)) continue;
      regressions += !IsFailure(a->status) && IsFailure(b->status) ? 1 : 0;
      fixes += IsFailure(a->status) && (b->status == Status::kPass || b->status == Status::kWarn) ? 1 : 0;
    }
    const auto status = [](const CaseResult* result) {
      return result != nullptr ? NameOf(result->status) : "absent";
    };
    const std::string kind = status(a) == status(b) ? fmt::format("{}, another value", status(a))
                                                    : fmt::format("{} -> {}", status(a), status(b));
    Change& change = rules[(order <= 0 ? a : b)->rule()][kind];
    if (++change.count <= kExamples) change.examples.push_back(Example(a, b));
    ++changes;
  }

  const auto heading = [](const Report& report) {
    return Printable(fmt::format("{}, {} profile, tilecheck {}: {}", report.device.Text(), report.profile,
                                 report.suite_version, NameOf(VerdictOf(report))));
  };
  out << "before: " << heading(before) << "\nafter:  " << heading(after) << '\n';
  for (const auto& [rule, kinds] : rules) {
    out << '\n' << rule << '\n';
    for (const auto& [kind, change] : kinds) {
      out << fmt::format("  {}: {}\n", kind, change.count);
      for (const std::string& example : change.examples) out << "    " << Printable(example) << '\n';
      if (change.count > kExamples) out << fmt::format("    and {} more\n", change.count - kExamples);
    }
  }
  out << fmt::format("\n{} cases differ: {} newly failing, {} fixed\n", changes, regressions, fixes);
  return changes;
}

}  // namespace tilecheck
