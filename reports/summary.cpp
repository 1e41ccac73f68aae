#include "reports/summary.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <ostream>

#include "reports/findings/findings.h"
#include "reports/scope.h"
#include "support/text.h"

namespace tilecheck {
namespace {

constexpr size_t kShownPerRule = 3;
constexpr size_t kFramesShown = 8;
constexpr size_t kFindingsShown = 40;
constexpr size_t kRulesNamed = 6;
using Selector = std::function<bool(const CaseResult&)>;

void WriteIndented(std::ostream& out, std::string_view indent, std::string_view text) {
  for (const std::string& line : Split(text, '\n')) {
    if (!line.empty()) out << indent << Printable(line) << '\n';
  }
}

void WriteTable(std::ostream& out, const Report& report) {
  std::map<std::string_view, Tally> families;
  for (const CaseResult& result : report.cases) {
    families[result.rule().substr(0, result.id.find('.'))].Add(result.status);
  }
  const Tally total = TallyOf(report.cases);
  const auto row = [&](std::string_view name, const auto& cell) {
    out << fmt::format("{:<8}", name);
    for (size_t i = 0; i < kNames<Status>.size(); ++i) {
      const auto status = static_cast<Status>(i);
      if (status <= Status::kSkip || total[status] > 0) out << fmt::format("{:>8}", cell(status));
    }
    out << '\n';
  };
  out << '\n';
  row("", NameOf<Status>);
  for (const auto& family : families) row(family.first, [&](Status status) { return family.second[status]; });
  row("total", [&](Status status) { return total[status]; });
}

void WriteCase(std::ostream& out, const Report& report, const CaseResult& result) {
  out << fmt::format("  {} {}{}\n", NameOf(result.status), result.id,
                     result.flaky ? " (flaky: it did not repeat)" : "");
  WriteIndented(out, "    ", result.message);
  if (result.expected.present()) {
    WriteIndented(out, "    ",
                  fmt::format("expected {}, actual {}", result.expected.text, result.actual.text));
  }
  WriteIndented(out, "    ", StackText(result.site, kFramesShown));
  WriteIndented(out, "    | ", result.output);
  if (!result.reason.empty()) WriteIndented(out, "    ", "the baseline says: " + result.reason);
  WriteIndented(out, "    ", "rerun: " + RerunCommand(report, result));
}

void WriteByRule(std::ostream& out, const Report& report, std::string_view title, const Selector& selects) {
  if (std::none_of(report.cases.begin(), report.cases.end(), selects)) return;
  out << '\n' << title << '\n';
  for (const auto cases : SplitByRule(report.cases)) {
    size_t count = 0;
    for (const CaseResult& result : cases) {
      if (!selects(result) || ++count > kShownPerRule) continue;
      if (count == 1) {
        out << '\n'
            << result.rule() << ": " << Printable(report.rules.find(result.rule())->second.statement) << '\n';
      }
      WriteCase(out, report, result);
    }
    if (count > kShownPerRule) out << fmt::format("  and {} more, in the report\n", count - kShownPerRule);
  }
}

void WriteKnownFailures(std::ostream& out, const Report& report) {
  std::map<std::string_view, std::vector<const CaseResult*>> by_reason;
  for (const CaseResult& result : report.cases) {
    if (result.standing == Standing::kKnown) by_reason[result.reason].push_back(&result);
  }
  if (!by_reason.empty()) out << "\nKnown failures\n";
  for (const auto& [reason, cases] : by_reason) {
    std::vector<std::string> rules;
    for (const CaseResult* result : cases) {
      if (rules.empty() || rules.back() != result->rule()) rules.emplace_back(result->rule());
    }
    out << fmt::format("\n{} in {}: {}\n", cases.size(), JoinSome(rules, kRulesNamed), Printable(reason));
    CaseResult example = *cases.front();
    example.reason.clear();
    WriteCase(out, report, example);
  }
}

void WriteFinding(std::ostream& out, const Report& report, const Finding& finding) {
  const CaseResult& example = report.cases[finding.example];
  out << fmt::format("\n{} {}\n  {} {} in {}{}\n", FindingId(example.finding), Printable(finding.summary),
                     finding.count, finding.count == 1 ? "case" : "cases",
                     JoinSome(finding.rules, kRulesNamed), finding.count == 1 ? ":" : "; the smallest:");
  if (finding.warns) {
    out << "  warn " << example.id << '\n';
    return WriteIndented(out, "    ", example.message);
  }
  WriteCase(out, report, example);
  if (const std::string repro = ReproCommand(report, example); !repro.empty())
    WriteIndented(out, "    ", "export: " + repro);
  WriteIndented(out, "    ",
                fmt::format("{}: {}", example.rule(), report.rules.find(example.rule())->second.statement));
}

void WriteFailedCases(std::ostream& out, const Report& report) {
  if (std::none_of(report.cases.begin(), report.cases.end(), std::mem_fn(&CaseResult::IsNewFailure))) return;
  out << (report.gated ? "\nNew failures\n" : "\nFailures\n");
  for (const auto cases : SplitByRule(report.cases)) {
    size_t count = 0;
    for (const CaseResult& result : cases) {
      if (!result.IsNewFailure() || ++count > kShownPerRule) continue;
      out << fmt::format("  {} {} ({}{})\n", NameOf(result.status), result.id, FindingId(result.finding),
                         result.flaky ? ", flaky" : "");
    }
    if (count > kShownPerRule)
      out << fmt::format("    and {} more of {}, in the report\n", count - kShownPerRule,
                         cases.front().rule());
  }
}

}  // namespace

void WriteFindings(std::ostream& out, const Report& report) {
  for (const bool warns : {false, true}) {
    size_t count = 0;
    for (const Finding& finding : report.findings) {
      if (finding.known || finding.warns != warns || ++count > kFindingsShown) continue;
      if (count == 1) out << (warns ? "\nWarnings\n" : "\nFindings\n");
      WriteFinding(out, report, finding);
    }
    if (count > kFindingsShown) out << fmt::format("\nand {} more, in the report\n", count - kFindingsShown);
  }
}

void WriteVerdict(std::ostream& out, const Report& report) {
  const Verdict verdict = VerdictOf(report);
  if (verdict == Verdict::kUnsupported) {
    out << "verdict: unsupported: " << Printable(report.unsupported) << '\n';
    return;
  }
  for (const std::string& line : ScopeLines(report)) out << line << '\n';
  if (report.gated) {
    const auto count = [&](Standing standing) {
      return std::count_if(report.cases.begin(), report.cases.end(),
                           [&](const CaseResult& result) { return result.standing == standing; });
    };
    out << fmt::format("baseline: {} known failures, {} new, {} fixed, {} no longer checked\n",
                       count(Standing::kKnown), count(Standing::kNew), count(Standing::kFixed),
                       count(Standing::kLost));
  }
  const Tally tally = TallyOf(report.cases);
  std::string why = verdict == Verdict::kIncomplete ? WhyIncomplete(report) : report.stopped;
  if (report.only && why != OnlyText(*report.only)) why += (why.empty() ? "" : "; ") + OnlyText(*report.only);
  out << fmt::format("verdict: {} ({} passed, {} failed{}{})\n", NameOf(verdict), tally[Status::kPass],
                     tally.failures(), why.empty() ? "" : "; ", Printable(why));
}

void WriteSummary(std::ostream& out, const Report& report) {
  const std::string& runtime = report.device.runtime;
  out << Printable(report.device.Text() + (runtime.empty() ? "" : ", on " + runtime))
      << fmt::format(", {} profile, {} depth\n", report.profile, NameOf(report.depth));
  if (report.unsupported.empty()) {
    WriteFindings(out, report);
    WriteTable(out, report);
    WriteKnownFailures(out, report);
    const auto section = [&](std::string_view title, const Selector& selects) {
      WriteByRule(out, report, title, selects);
    };
    // Someone who asks for a few cases wants to know why they did not run.
    if (TallyOf(report.cases)[Status::kSkip] == report.cases.size()) {
      section("Skipped", [](const CaseResult& result) { return !result.standing; });
    }
    WriteFailedCases(out, report);
    section("Known failures that now pass: take them out of the baseline",
            [](const CaseResult& result) { return result.standing == Standing::kFixed; });
    section("Coverage that vanished: the baseline has these checked",
            [](const CaseResult& result) { return result.standing == Standing::kLost; });
    section("Errors: faults of the suite, not of the driver",
            [](const CaseResult& result) { return result.status == Status::kError; });
    out << '\n';
  }
  WriteVerdict(out, report);
}

}  // namespace tilecheck
