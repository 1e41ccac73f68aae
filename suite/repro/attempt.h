#pragma once

#include <set>

#include "suite/harness/repro_observer.h"
#include "suite/repro/messages.h"
#include "suite/repro/recorder.h"

namespace tilecheck::repro {

// A copy of a DataComparison that did not hold.
struct FailedComparison {
  DataComparison::Kind kind = DataComparison::Kind::kBytes;
  size_t ordinal = 0;
  std::vector<std::byte> found;
  std::vector<std::byte> expected;
  std::vector<Interval> allowed;
  size_t later_peeks = 0;
  bool of_unmapped_tile = false;
  std::string blame{};
};

// One run of a case's body, without some of its steps and pages.
class Attempt final : private ReproObserver {
 public:
  struct Setting {
    const Case& test;
    std::function<Context()> new_context;
    std::set<Item> left_out;
    std::function<void(const Note&)> send;
  };

  // With a recorder, Run fills in the whole verdict except the check, which data_check.h adds.
  explicit Attempt(const Setting& setting, Recorder* recorder = nullptr)
      : setting_(setting), recorder_(recorder) {}

  [[nodiscard]] Verdict Run();
  // The comparison that made the case fail.
  [[nodiscard]] const FailedComparison& failure() const { return failure_; }
  // Runs the case again up to that comparison, and returns the bytes that it finds this time. Earlier
  // comparisons give their first results, so that the case takes the same path.
  [[nodiscard]] std::vector<std::byte> FoundAgain();

 private:
  bool Judge(const DataComparison& comparison, bool holds) override;
  void Blame(std::string_view description) override;
  void BlameRule(std::string_view rule) override { inner_rule_ = rule; }
  void BlameQuery(std::string_view query) override { blamed_query_ = query; }
  bool KeepsStep() override;
  bool Keeps(const std::string& part) override { return Keeps(Note::Kind::kPart, part); }
  bool KeepsPage(const TiledResource& tiled, const Page& page) override;
  bool KeepsWrites(const TiledResource& tiled, const Page& page) override;
  void NoteUnmappedAccess() override;
  void NotePattern(const Pattern& pattern, const ResourceDesc& desc, size_t bytes) override;
  void NoteVariant(const Pattern& pattern, const ResourceDesc& desc,
                   std::span<const std::byte> data) override;
  void Narrate(const std::string& step) override;

  [[nodiscard]] Verdict RunBody(Context& context);
  [[nodiscard]] Verdict Classify(const std::string& message, Verdict::Kind otherwise);
  [[nodiscard]] bool Keeps(Note::Kind kind, const std::string& name);

  const Setting& setting_;
  Recorder* recorder_;
  bool is_repeat_ = false;
  std::string inner_rule_;
  std::string blamed_query_;
  size_t steps_ = 0;
  std::set<Item> seen_;
  size_t unmapped_accesses_ = 0;
  bool at_unmapped_tile_ = false;
  size_t comparisons_ = 0;
  std::vector<bool> results_;
  std::vector<FailedComparison> failures_;
  FailedComparison failure_;
};

}  // namespace tilecheck::repro
