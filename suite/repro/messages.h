#pragma once

#include <cstdint>

#include "suite/repro/statement.h"

// The protocol between `repro` and its worker. A request is a list of numbers, one a line: a Mode, a count,
// and that many items to leave out. The worker sends an Opening after the first request. It answers a kPlain
// request with an Outcome, and any other with Notes, the last of which is the verdict.
namespace tilecheck::repro {

enum class Mode { kPlain, kRoundTrip, kRecord };

// Something that shrinking can leave out: an optional part of a case, a step, a page, or a page's writes.
using Item = size_t;

// How one attempt at the case ended.
struct Verdict {
  enum class Kind {
    kPassed,      // Or anything else that is not the driver's fault.
    kComparison,  // A comparison that repro_observer.h has seen.
    kMismatch,    // Any other check.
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

  // The rest is filled in only when the calls are recorded.
  std::string message;
  std::string subject;
  std::string inner_rule;  // The rule whose check failed, if it is not the case's own.
  std::string blamed_query;
  std::map<std::string, std::string> facts;
  std::string check;             // The code that repeats a failed comparison.
  size_t check_after = 0;        // The index of the statement that it follows.
  std::string first_difference;  // Of a check of bytes.
  bool needs_strict = false;     // It rests on the promise that unmapped tiles read as zero.
  std::string error;             // Why there is no check.
};

struct Note {
  // The first four are kinds of Item, in the order in which shrinking tries them.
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
