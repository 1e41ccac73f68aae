#include "reports/junit.h"

#include <fmt/format.h>

#include <ostream>

#include "reports/scope.h"
#include "support/text.h"

// Written as text: Debian's XML libraries come as binaries, which the Windows cross build cannot use.
namespace tilecheck {
namespace {

// XML 1.0 has no way to write most control characters, even escaped, so Printable spells them out.
std::string Escaped(std::string_view text) {
  std::string escaped;
  for (const char letter : PrintableLines(text)) {
    const bool is_markup = std::string_view("<>&\"\n").find(letter) != std::string_view::npos;
    escaped += is_markup ? fmt::format("&#{};", static_cast<int>(letter)) : std::string(1, letter);
  }
  return escaped;
}

struct Mark {
  std::string_view element;  // Empty for a pass.
  std::string message;
};

Mark MarkOf(const CaseResult& result) {
  if (result.standing == Standing::kKnown) return {"skipped", "known failure: " + result.reason};
  if (result.standing == Standing::kFixed) {
    return {"failure", "passes, but the baseline expects a failure: " + result.reason};
  }
  if (result.standing == Standing::kLost) {
    return {"failure", "skipped, but the baseline has it checked: " + result.message};
  }
  if (result.status == Status::kPass || result.status == Status::kWarn) return {};
  if (result.status == Status::kNotRun) return {"skipped", "not run"};
  return {result.status == Status::kFail   ? "failure"
          : result.status == Status::kSkip ? "skipped"
                                           : "error",
          result.message};
}

std::string Counts(std::span<const CaseResult> cases, std::span<const CaseResult> more = {}) {
  std::map<std::string_view, size_t> marks;
  for (const auto list : {cases, more}) {
    for (const CaseResult& result : list) ++marks[MarkOf(result).element];
  }
  return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}")", cases.size() + more.size(),
                     marks["failure"], marks["error"], marks["skipped"]);
}

void WriteTestCase(std::ostream& out, const CaseResult& result) {
  out << fmt::format(R"(    <testcase classname="{}" name="{}">)", result.rule(), result.id);
  const Mark mark = MarkOf(result);
  if (mark.element == "skipped") {
    out << fmt::format(R"(<skipped message="{}"/>)", Escaped(mark.message));
  } else if (!mark.element.empty()) {
    const std::string values =
        result.expected.present()
            ? fmt::format("\nexpected: {}\nactual: {}", result.expected.text, result.actual.text)
            : "";
    out << fmt::format(R"(<{0} type="{1}" message="{2}">{2}{3}</{0}>)", mark.element, NameOf(result.status),
                       Escaped(mark.message), Escaped(values));
  }
  if (result.status == Status::kWarn) {
    out << "<system-out>warning: " << Escaped(result.message) << "</system-out>";
  }
  const std::string printed = StackText(result.site) + result.output;
  if (!printed.empty()) out << "<system-err>" << Escaped(printed) << "</system-err>";
  out << "</testcase>\n";
}

void WriteSuite(std::ostream& out, std::string_view name, std::span<const CaseResult> cases,
                std::string_view text = "") {
  out << fmt::format("  <testsuite name=\"{}\" {}>\n", name, Counts(cases));
  for (const CaseResult& result : cases) WriteTestCase(out, result);
  if (!text.empty()) out << "    <system-out>" << Escaped(text) << "</system-out>\n";
  out << "  </testsuite>\n";
}

// Most readers show only tests, so what must not be missed becomes one.
std::vector<CaseResult> TestsOfTheRun(const Report& report) {
  std::vector<CaseResult> tests;
  std::string trouble = report.unsupported.empty() ? report.stopped : report.unsupported;
  if (trouble.empty() && ExitCodeOf(report) == kExitUnsupported) trouble = WhyIncomplete(report);
  if (!trouble.empty())
    tests.push_back({.id = "tilecheck.run.complete", .status = Status::kError, .message = trouble});
  if (!report.weakened.empty()) {
    tests.push_back({.id = "tilecheck.run.expectations",
                     .status = Status::kSkip,
                     .message = "weakened expectations: " + Join(report.weakened, "; ")});
  }
  return tests;
}

}  // namespace

void WriteJunit(std::ostream& out, const Report& report) {
  const std::vector<CaseResult> of_the_run = TestsOfTheRun(report);
  out << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
      << fmt::format("<testsuites name=\"tilecheck: {}\" {}>\n", Escaped(report.device.Text()),
                     Counts(report.cases, of_the_run));
  for (const auto cases : SplitByRule(report.cases)) WriteSuite(out, cases.front().rule(), cases);
  std::vector<std::string> lines = ScopeLines(report);
  lines.push_back(fmt::format("verdict: {}", NameOf(VerdictOf(report))));
  WriteSuite(out, "tilecheck.run", of_the_run, Join(lines, "\n"));
  out << "</testsuites>\n";
}

}  // namespace tilecheck
