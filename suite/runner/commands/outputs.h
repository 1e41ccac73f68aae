#pragma once

#include <iosfwd>

#include "suite/runner/options.h"

// Where the commands write: report files, the summary, and warnings.
namespace tilecheck {

// Throws InputError if one cannot be written, or would replace another or one of `inputs`.
void CheckOutputs(const Options& options, std::vector<std::string> inputs);
// Standard output, unless a report goes there.
[[nodiscard]] std::ostream& SummaryStream(const Options& options);
void Warn(std::string_view text);
// Tries them all before it throws for one.
void WriteOutputs(const Options& options, const Report& report);
// Warns of what the user's copy lacks. Workers load theirs in silence, so that it is said once.
[[nodiscard]] Expectations LoadAndAnnounceExpectations(const Options& options);

}  // namespace tilecheck
