#pragma once

#include <cstdint>

#include "suite/repro/statement.h"

// What `repro` and its worker say to each other. A request is numbers, one a line: a Mode, a count, and so
// many items to leave out. The worker answers its first with an Opening; then each with an Outcome if it is
// plain, and otherwise with Notes, of which the last is the verdict.
namespace tilecheck::repro {

enum class Mode { kPlain, kRoundTrip, kRecord };

// A part that a case offers to do without, a step, a page, or the writes of a page.
using Item = size_t;

// How one attempt at the case ended.
struct Verdict {
  enum class Kind {
    kPassed,    // Or anything else that is not the driver's fault.
    kEvidence,  // A comparison that repro_observer.h has seen.
    kMismatch,  // Any other check.
    kFailure,
    kLost,
    kExhausted,  // The driver left the process without memory.
    kCrash,
    kTimeout,
  };

  Kind kind = Kind::kPassed;
  std::string key;  // Equal if the case fails in the same way.
  bool may_shrink = false;
  bool parts_only = false;  // The case works out its own expected data, from all its steps and pages.
  size_t unmapped_accesses = 0;

  // Only of a recording.
  std::string message;
  std::string subject;
  std::string inner_rule;  // The one whose check the case has run, if not its own.
  std::string blamed_query;
  std::map<std::string, std::string> facts;
  std::string check;  // Of kEvidence. It follows the statement of this index:
  size_t check_after = 0;
  std::string first_difference;  // Of a check of bytes.
  bool needs_strict = false;     // It rests on the promise that unmapped tiles read as zero.
  std::string error;             // Why there is no check.
};

struct Note {
  // The items first, in the order in which they are left out.
  enum class Kind { kPart, kPage, kStep, kWrites, kStatement, kVerdict };

  Kind kind = Kind::kVerdict;
  size_t number = 0;  // The item, or the statement's index.
  Statement statement{};
  Verdict verdict{};
};

[[nodiscard]] std::string Encode(const Note& note);
// Throws std::runtime_error.
void Decode(std::string_view line, Note& note);

}  // namespace tilecheck::repro
