#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "reports/evidence.h"

// The conditions of a trigger, and symptoms, in English.
namespace tilecheck::findings {

// "3D textures with a mip tail"; of the conditions, those that describe a resource.
[[nodiscard]] std::string SubjectText(std::span<const std::string> conditions);
// " after a remap"; of the conditions, the steps. Empty if there are none.
[[nodiscard]] std::string CircumstanceText(std::span<const std::string> conditions);
// " with kind=1d or linear"; of the conditions, the parameters but for the format. Empty if there are none.
[[nodiscard]] std::string ParameterText(std::span<const std::string> conditions);
// "are refused by vkCreateImage"
[[nodiscard]] std::string SymptomText(const Symptom& symptom);

// Whether the search for a trigger may use the trait or parameter.
[[nodiscard]] bool CanTrigger(std::string_view condition);
// Of conditions that explain equally well, a reader prefers the one with the lowest rank.
[[nodiscard]] size_t RankOf(std::string_view condition);
// True of "buffer", "3d" and "compressed"; false of sizes and steps.
[[nodiscard]] bool IsKindOfResource(std::string_view trait);
[[nodiscard]] bool DescribesFormat(std::string_view condition);
[[nodiscard]] inline bool HasSeveralValues(std::string_view condition) {
  return condition.find('|') != std::string_view::npos;
}
// Whether the trait makes a case harder to read or to run.
[[nodiscard]] bool IsComplication(std::string_view trait);

}  // namespace tilecheck::findings
