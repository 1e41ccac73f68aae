#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "reports/crash_site.h"
#include "reports/evidence.h"
#include "support/enum_names.h"
#include "support/json_text.h"

// The result model. schemas/report.schema.json describes each field.
namespace tilecheck {

enum class Status { kPass, kFail, kWarn, kSkip, kCrash, kTimeout, kError, kNotRun };
template <>
inline constexpr auto kNames<Status> = Names("pass", "fail", "warn", "skip", "crash", "timeout", "error",
                                             "not_run");

// The driver's fault, as opposed to the suite's.
[[nodiscard]] constexpr bool IsFailure(Status status) {
  return status == Status::kFail || status == Status::kCrash || status == Status::kTimeout;
}

enum class Verdict { kConformant, kNonconformant, kUnsupported, kIncomplete };
template <>
inline constexpr auto kNames<Verdict> = Names("conformant", "nonconformant", "unsupported", "incomplete");

enum class Depth { kQuick, kDefault, kFull };
template <>
inline constexpr auto kNames<Depth> = Names("quick", "default", "full");

// A query submits no work to the device; a data case does.
enum class CaseKind { kQueries, kData };
template <>
inline constexpr auto kNames<CaseKind> = Names("queries", "data");

// How a result stands to a baseline. All but kKnown turn the gate red.
enum class Standing { kKnown, kNew, kFixed, kLost };
template <>
inline constexpr auto kNames<Standing> = Names("known", "new", "fixed", "lost");

// A case id is its rule's id, which has one dot, and then its parameters.
[[nodiscard]] std::string_view RuleOf(std::string_view case_id);

// Starts the message of a failure that came before its case began. No baseline excuses it.
inline constexpr std::string_view kWhileOpening = "while the device was being opened: ";

// A failed case's format and routes, tried on an ordinary resource.
struct Control {
  Status status = Status::kNotRun;
  std::string format;
  std::string write;
  std::string read;
};

struct CaseResult {
  std::string id;
  Status status = Status::kNotRun;
  Depth depth = Depth::kQuick;
  bool flaky = false;
  std::optional<Standing> standing;
  std::string message;
  Json expected;
  Json actual;
  Json tiles;
  std::string output;
  std::string reason;
  std::optional<Control> control;
  CrashSite site;
  Symptom symptom;
  std::string parameters;  // Words, as in evidence.h.
  std::string traits;
  uint32_t finding = 0;  // Its place in Report::findings, from 1.
  bool blocked = false;  // It skipped because the driver fails another rule.
  uint32_t edition = 1;  // As Case::edition. No report holds it.

  [[nodiscard]] std::string_view rule() const { return RuleOf(id); }
  [[nodiscard]] bool HasResult() const {
    return status != Status::kNotRun && status != Status::kError && !message.starts_with(kWhileOpening);
  }
  [[nodiscard]] bool WasChecked() const { return HasResult() && status != Status::kSkip; }
  [[nodiscard]] bool Passed() const { return status == Status::kPass || status == Status::kWarn; }
  [[nodiscard]] bool IsNewFailure() const { return IsFailure(status) && standing != Standing::kKnown; }
};

class Tally {
 public:
  void Add(Status status) { ++counts_.at(static_cast<size_t>(status)); }
  [[nodiscard]] size_t operator[](Status status) const { return counts_.at(static_cast<size_t>(status)); }
  [[nodiscard]] size_t failures() const;

 private:
  std::array<size_t, kNames<Status>.size()> counts_{};
};

struct DeviceIdentity {
  std::string backend;
  std::string name;
  std::string driver;
  Json capabilities{"{}"};
  std::string runtime;

  [[nodiscard]] std::string Text() const;
  bool operator==(const DeviceIdentity&) const = default;
};

struct RuleInfo {
  std::string level;
  std::string statement;
  std::string source;
};

struct Shards {
  uint32_t count = 1;
  std::vector<uint32_t> present{1};

  [[nodiscard]] bool IsWhole() const { return present.size() == count; }
};

// Cases that went wrong in the same way.
struct Finding {
  bool warns = false;  // Otherwise its cases failed, crashed or timed out.
  bool known = false;  // The baseline has them.
  SymptomKind symptom = SymptomKind::kUnknown;
  std::vector<std::string> trigger;
  std::string summary;
  std::vector<std::string> rules;
  size_t count = 0;
  size_t example = 0;  // Its place in Report::cases.
};

// What a shell needs to reach the same device again.
struct Rerun {
  std::string program;  // After any variables that choose the driver.
  std::string flags;
};

struct Report {
  std::string suite_version;
  std::string expectations_hash;
  std::vector<std::string> command;
  uint64_t seed = 0;
  Depth depth = Depth::kDefault;
  std::vector<std::string> filters;
  Shards shards;
  DeviceIdentity device;
  std::string profile;
  std::string unsupported;
  std::string stopped;
  bool gated = false;
  std::map<std::string, RuleInfo, std::less<>> rules;
  std::vector<CaseResult> cases;  // Sorted by id, and so grouped by rule.
  std::optional<CaseKind> only;
  Rerun rerun;
  std::vector<Finding> findings;
  std::vector<std::string> excluded;  // The globs of the cases that were left out.
  std::vector<std::string> weakened;  // How its expectations are less strict than the built-in ones.
  size_t profile_rules = 0;           // Those that have cases, selected or not. 0 if the report does not say.
};

[[nodiscard]] Tally TallyOf(std::span<const CaseResult> cases);
[[nodiscard]] std::vector<std::span<const CaseResult>> SplitByRule(std::span<const CaseResult> cases);
// `cases` are sorted by id.
[[nodiscard]] std::span<const CaseResult> CasesOfRule(std::span<const CaseResult> cases,
                                                      std::string_view rule);
// Null if there is none. `cases` are sorted by id.
[[nodiscard]] const CaseResult* FindCase(std::span<const CaseResult> cases, std::string_view id);
// Whether the run has a result for every case of its depth.
[[nodiscard]] bool SawEveryCase(const Report& report);
[[nodiscard]] Verdict VerdictOf(const Report& report);
[[nodiscard]] std::string OnlyText(CaseKind only);
// Why a run without failures is not `conformant`; empty if it is.
[[nodiscard]] std::string WhyIncomplete(const Report& report);

enum ExitCode : int { kExitClean = 0, kExitFailure = 1, kExitBadInput = 2, kExitUnsupported = 3 };
// Whether the result alone makes a run exit with kExitFailure.
[[nodiscard]] bool IsRed(const CaseResult& result);
[[nodiscard]] ExitCode ExitCodeOf(const Report& report);

}  // namespace tilecheck
