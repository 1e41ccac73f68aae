#include "suite/runner/commands/outputs.h"

#include <fmt/format.h>

#include <iostream>

#include "reports/html.h"
#include "reports/junit.h"
#include "reports/report_json.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {

void CheckOutputs(const Options& options, std::vector<std::string> inputs) {
  for (const std::string& path : {options.output, options.junit, options.html, options.journal}) {
    if (path.empty()) continue;
    for (const std::string& other : inputs) {
      if (!other.empty() && SameFile(path, other)) {
        throw InputError(fmt::format("{}: cannot write: the command also uses {} for something else", path,
                                     IsStandardOutput(path) ? "standard output" : "this file"));
      }
    }
    RequireWritable(path);
    inputs.push_back(path);
  }
}

std::ostream& SummaryStream(const Options& options) {
  return IsStandardOutput(options.output) || IsStandardOutput(options.junit) || IsStandardOutput(options.html)
             ? std::cerr
             : std::cout;
}

void Warn(std::string_view text) { std::cerr << "warning: " << Printable(text) << '\n'; }

void WriteOutputs(const Options& options, const Report& report) {
  std::vector<std::string> errors;
  const auto write = [&](const std::string& path, void (*writer)(std::ostream&, const Report&)) {
    try {
      if (!path.empty()) ReplaceFileWith(path, [&](std::ostream& out) { writer(out, report); });
    } catch (const InputError& error) {
      errors.emplace_back(error.what());
    }
  };
  write(options.output, WriteReportJson);
  write(options.junit, WriteJunit);
  write(options.html, WriteHtml);
  if (!errors.empty()) throw InputError(Join(errors, "\n"));
}

Expectations LoadAndAnnounceExpectations(const Options& options) {
  Expectations expectations = LoadExpectations(options.expectations);
  if (!expectations.notice.empty()) Warn(expectations.notice);
  return expectations;
}

}  // namespace tilecheck
