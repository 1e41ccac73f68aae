#pragma once

#include <fmt/format.h>

#include <chrono>
#include <stdexcept>

#include "backends/device.h"
#include "expectations/oracle.h"
#include "suite/harness/case.h"
#include "suite/harness/control.h"
#include "suite/harness/traits.h"
#include "support/source_line.h"

namespace tilecheck {

// The case's condition does not hold. Its rule's level says what that means.
struct Mismatch : std::runtime_error {
  explicit Mismatch(const std::string& message, const char* file = __builtin_FILE(),
                    int line = __builtin_LINE())
      : std::runtime_error(message), where{file, line} {}

  SourceLine where;
};

// A bool that knows where it was written, which tells one check from another.
struct Condition {
  // NOLINTNEXTLINE(google-explicit-constructor)
  Condition(bool value, const char* file = __builtin_FILE(), int line = __builtin_LINE())
      : holds(value), where{file, line} {}

  bool holds;
  SourceLine where;
};

// What a case's body works with: the device, the oracle, and the checks that make its result.
// A body that ends without a check is a skip. DriverFailure is a failure whatever the rule's level.
class Context {
 public:
  Context(Device& device, const Oracle& oracle, const Case& test, uint64_t seed);

  [[nodiscard]] Device& device() const { return device_; }
  [[nodiscard]] const Capabilities& caps() const { return device_.info().capabilities; }
  [[nodiscard]] const Oracle& oracle() const { return oracle_; }
  [[nodiscard]] const Expectations& expectations() const { return oracle_.expectations(); }
  [[nodiscard]] uint64_t run_seed() const { return run_seed_; }
  // Another number on each call, from the run's seed and the case's id alone.
  [[nodiscard]] uint64_t NextSeed();

  // Names the resource in messages from here on.
  void About(const ResourceDesc& desc) { about_ = desc; }
  [[nodiscard]] const std::optional<ResourceDesc>& about() const { return about_; }
  // The values that the report shows as expected and actual.
  void Show(Json expected, Json actual);
  void ShowTiles(Json picture) { result_.tiles = std::move(picture); }

  // The last way that data took, which a control repeats if the case fails.
  void NoteRoundTrip(const RoundTrip& round_trip) { notes_.round_trip = round_trip; }
  [[nodiscard]] const std::optional<RoundTrip>& round_trip() const { return notes_.round_trip; }

  // For findings. A step is a word for something that the case did, and that may trigger a defect: "remap".
  void NoteStep(std::string_view step);
  void NoteTiling(const ResourceDesc& desc, const Plane& plane);
  // Before a Mismatch for data is thrown: what was found in its place.
  void NoteWrongData(SymptomKind kind) { notes_.symptom = {kind}; }
  // For a case that tries again after a mismatch, and must keep the notes of the try that it reports.
  struct Notes {
    std::string steps;
    std::optional<RoundTrip> round_trip;
    std::optional<Symptom> symptom;  // It outlives a Mismatch that a case catches and rewords.
  };
  [[nodiscard]] Notes& notes() { return notes_; }

  void CountCheck() { checked_ = true; }
  template <typename... Args>
  void Expect(Condition condition, fmt::format_string<Args...> message, Args&&... args) {
    CountCheck();
    if (!condition.holds) Fail(fmt::format(message, std::forward<Args>(args)...), condition.where);
  }
  template <typename Value>
  void ExpectEqual(std::string_view what, const Value& expected, const Value& actual,
                   const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
    Show(ToJson(expected), ToJson(actual));
    Expect({expected == actual, file, line}, "{} is {}, not {}", what, result_.actual.text,
           result_.expected.text);
  }
  // Legal, but worth a look: the result is at best a warning.
  void Doubt(std::string_view message, const char* file = __builtin_FILE(), int line = __builtin_LINE());
  // From here on a mismatch is only a warning: the sources do not promise this variant.
  void Soften() { level_ = Level::kWarn; }

  // Call it before a search for a smaller failure. Should the search end in a skip, a crash or a hang, this
  // is the result.
  void BeginShrinking(std::string_view message);
  [[nodiscard]] bool HasTimeToShrink() const { return std::chrono::steady_clock::now() < shrink_until_; }
  // Without this call there is no time to shrink. `keep` gets the result of BeginShrinking.
  void AllowShrinking(std::chrono::steady_clock::duration time, std::function<void(const CaseResult&)> keep);

  // Runs the body, and never throws what a device or a check may.
  [[nodiscard]] CaseResult Run();
  // Whether the driver or the process may now be in a state that would spoil other cases.
  [[nodiscard]] bool tainted() const { return tainted_; }

 private:
  [[noreturn]] void Fail(const std::string& message, const SourceLine& where);
  void Conclude(Status status, std::string_view message, Symptom symptom = {});
  [[nodiscard]] Symptom SymptomOf(const DriverFailure& failure) const;
  [[nodiscard]] std::string Traits() const;

  Device& device_;
  const Oracle& oracle_;
  const Case& test_;
  uint64_t run_seed_;
  uint64_t seeds_drawn_ = 0;
  Level level_;
  std::optional<ResourceDesc> about_;
  std::vector<std::pair<ResourceDesc, SeenTiling>> tilings_;
  Notes notes_;
  std::chrono::steady_clock::time_point shrink_until_;
  std::function<void(const CaseResult&)> keep_unshrunk_;
  bool checked_ = false;
  bool tainted_ = false;
  CaseResult result_;
};

// Gives the context back, for use in an initialiser.
Context& RequireTileCommands(Context& context);

}  // namespace tilecheck
