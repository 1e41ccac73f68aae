#include "reports/findings/signs.h"

#include <array>
#include <span>

namespace tilecheck::findings {
namespace {

constexpr std::string_view kJudgedBy = "judged_by_";
constexpr auto kPlaces = Names("saw_all_bad", "saw_tail", "saw_later_slice", "saw_later_mip",
                               "saw_later_tile", "saw_edge", "saw_unmapped", "saw_good_start");
constexpr auto kOrigins =
    Names("saw_ordinary_too", "saw_mapping_ignored", "saw_write_lost", "saw_other_resource",
          "saw_other_subresource", "saw_other_tile", "saw_unmapped_write", "saw_shifted", "saw_guard");
// These follow the words, as further origins. The first two are chance.
constexpr std::array kTellingKinds{SymptomKind::kZeros, SymptomKind::kForeignData,
                                   SymptomKind::kMisplacedData, SymptomKind::kDataInUnmappedTile};
constexpr std::array kLastResorts{SymptomKind::kOlderData, SymptomKind::kNewerData,
                                  SymptomKind::kOtherTilesData};
static_assert(kOrigins.size() + kTellingKinds.size() + kLastResorts.size() <= Signs().size());

Signs Among(std::span<const std::string_view> words, std::string_view traits) {
  Signs signs;
  for (size_t i = 0; i < words.size(); ++i) signs[i] = HasWord(traits, words[i]);
  return signs;
}

}  // namespace

bool IsSign(std::string_view trait) { return trait.starts_with("saw_") || trait.starts_with(kJudgedBy); }

Signs OriginsOf(const CaseResult& result) {
  Signs signs = Among(kOrigins, result.traits);
  if (result.control && IsFailure(result.control->status)) signs.set(0);
  size_t next = kOrigins.size();
  for (const SymptomKind kind : kTellingKinds) signs[next++] = result.symptom.kind == kind;
  if (signs.any()) return signs;
  for (const SymptomKind kind : kLastResorts) signs[next++] = result.symptom.kind == kind;
  return signs;
}

Signs WithoutChance(Signs origins) { return origins.reset(kOrigins.size()).reset(kOrigins.size() + 1); }

Signs PlacesOf(const CaseResult& result) { return Among(kPlaces, result.traits); }

Signs WithoutAllBad(Signs places) { return places.reset(0); }

std::vector<std::string_view> JudgesOf(const CaseResult& result) {
  std::vector<std::string_view> rules;
  for (const std::string_view trait : WordsOf(result.traits)) {
    if (trait.starts_with(kJudgedBy)) rules.push_back(trait.substr(kJudgedBy.size()));
  }
  return rules;
}

}  // namespace tilecheck::findings
