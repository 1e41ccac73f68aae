#include "reports/gate/migration.h"

#include <functional>

#include "support/json_input.h"

namespace tilecheck {
namespace {

// Cases that were corrected after an edition. What its baselines say of them is no longer sure, so they can
// be neither fixed nor lost.
struct Correction {
  uint32_t last_edition;
  std::string_view cases;
  bool only_if_failed;  // It could fail a legal driver. Otherwise it could pass without a check.
};

constexpr auto kCorrections = std::to_array<Correction>({
    {1, "map.{packed.*,region.*.thin_mips,region.*.thin_array_mips}", false},
    {1, "{count.total,shape.3d}.*", true},
    {2, "{alias.solid_tail,buffer.input,life.shared}.*", true},
    {2, "{alias.barrier.*.least_barrier,pool.dropped.*.not_acquired,pool.resize.*.shared}", true},
    {2, "option.data.*.{every_usage,feedback_loop,input_attachment,sample_locations}", true},
});

class Migration {
 public:
  Migration(const JsonNode& root, std::span<const CaseResult> cases)
      : cases_(cases), edition_(root["schema_version"].Uint32()), coverage_(root.Find("coverage")) {
    if (const auto edition = root.Find("edition")) edition_ = edition->Uint32(1);
    if (!coverage_) return;
    coverage_->AllowKeys({"depth", "checked", "except"});
    depth_ = (*coverage_)["depth"].As<Depth>();
    reaches_deeper_ = std::ranges::all_of(cases, [&](const CaseResult& test) { return test.depth < depth_; });
  }

  void Apply(Baseline& baseline) const {
    // A file without coverage was written by hand, and its patterns are its author's.
    if (coverage_) {
      for (KnownFailure& entry : baseline.known) SpellOut(entry);
      std::erase_if(baseline.known, std::mem_fn(&KnownFailure::IsEmpty));
      baseline.coverage = Checked();
    }
    for (const std::string& id : Unconfirmed(baseline.known)) {
      if (coverage_) {
        baseline.coverage->erase(id);
      } else {
        baseline.unconfirmed.insert(id);
      }
    }
  }

 private:
  [[nodiscard]] bool WasSeen(const CaseResult& test) const {
    return test.edition <= edition_ && test.depth <= depth_;
  }

  // A pattern stays if its cases get a second try. So does a name that is of no case, for the gate to warn
  // of.
  void SpellOut(KnownFailure& entry) const {
    if (entry.NeedsSecondTry()) return;
    std::erase_if(entry.patterns, [&](const IdPattern& pattern) {
      const std::vector<const CaseResult*> matches = pattern.MatchesIn(cases_);
      for (const CaseResult* test : matches) {
        if (WasSeen(*test) || !pattern.HasWildcards()) entry.ids.insert(test->id);
      }
      return !matches.empty() || reaches_deeper_;
    });
    std::erase_if(entry.ids,
                  [&](const std::string& id) { return reaches_deeper_ && FindCase(cases_, id) == nullptr; });
  }

  [[nodiscard]] std::unordered_set<std::string> Checked() const {
    std::vector<bool> checked(cases_.size());
    const auto mark = [&](const JsonNode& list, bool value) {
      for (const JsonNode& node : list.Items()) {
        for (const CaseResult* test : IdPattern(ReadPattern(node)).MatchesIn(cases_)) {
          checked[static_cast<size_t>(test - cases_.data())] = value;
        }
      }
    };
    mark((*coverage_)["checked"], true);
    if (const auto except = coverage_->Find("except")) mark(*except, false);
    std::unordered_set<std::string> ids;
    for (size_t i = 0; i < cases_.size(); ++i) {
      if (checked[i] && WasSeen(cases_[i])) ids.insert(cases_[i].id);
    }
    return ids;
  }

  [[nodiscard]] std::vector<std::string> Unconfirmed(std::span<const KnownFailure> known) const {
    std::vector<std::string> ids;
    for (const CaseResult& test : cases_) {
      if (test.edition > edition_) ids.push_back(test.id);
    }
    for (const Correction& correction : kCorrections) {
      if (edition_ > correction.last_edition) continue;
      for (const CaseResult* test : IdPattern(std::string(correction.cases)).MatchesIn(cases_)) {
        const auto names = [&](const KnownFailure& entry) { return entry.Names(test->id); };
        if (!correction.only_if_failed || std::ranges::any_of(known, names)) ids.push_back(test->id);
      }
    }
    return ids;
  }

  std::span<const CaseResult> cases_;
  uint32_t edition_;
  std::optional<JsonNode> coverage_;
  Depth depth_ = Depth::kFull;
  bool reaches_deeper_ = false;  // Than the cases that it is read for.
};

}  // namespace

void MigrateBaseline(const JsonNode& root, std::span<const CaseResult> cases, Baseline& baseline) {
  Migration(root, cases).Apply(baseline);
}

}  // namespace tilecheck
