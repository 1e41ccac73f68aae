#include "reports/editions.h"

#include <fmt/format.h>

#include <unordered_map>

#include "reports/globs.h"
#include "reports/patterns.h"
#include "support/json_input.h"

namespace tilecheck {

std::string_view EditionFile(std::string_view name);

namespace {

struct Edition {
  std::unordered_map<std::string, Depth> depths;
  GlobIndex hollow;
  GlobIndex too_strict;
};

std::vector<Edition> ReadEditions() {
  std::vector<Edition> editions(kEdition - 1);
  for (size_t i = 0; i < editions.size(); ++i) {
    const std::string name = fmt::format("{}.json", i + 1);
    const JsonDocument document(std::string(EditionFile(name)), name);
    for (const std::string& glob : ReadPatterns(document.root()["hollow"].Items()))
      editions[i].hollow.Add(glob, 0);
    for (const std::string& glob : ReadPatterns(document.root()["too_strict"].Items()))
      editions[i].too_strict.Add(glob, 0);
    for (const Depth depth : {Depth::kQuick, Depth::kDefault, Depth::kFull}) {
      for (std::string& id : ReadPatterns(document.root()[NameOf(depth)].Items())) {
        editions[i].depths.emplace(std::move(id), depth);
      }
    }
  }
  return editions;
}

const Edition& Earlier(uint32_t edition) {
  static const std::vector<Edition> kEditions = ReadEditions();
  return kEditions.at(edition - 1);
}

}  // namespace

std::optional<Depth> DepthInEdition(uint32_t edition, const CaseResult& result) {
  if (edition >= kEdition) return result.depth;
  const auto& depths = Earlier(edition).depths;
  const auto found = depths.find(result.id);
  return found == depths.end() ? std::nullopt : std::optional(found->second);
}

bool WasHollowInEdition(uint32_t edition, const CaseResult& result) {
  return edition < kEdition && !Earlier(edition).hollow.Matches(result.id).empty();
}

bool WasTooStrictInEdition(uint32_t edition, const CaseResult& result) {
  return edition < kEdition && !Earlier(edition).too_strict.Matches(result.id).empty();
}

}  // namespace tilecheck
