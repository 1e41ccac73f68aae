#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "reports/evidence.h"

// Features and symptoms in English.
namespace tilecheck::findings {

// "3D textures with a mip tail"; of the features, those that describe a resource.
[[nodiscard]] std::string SubjectText(std::span<const std::string> features);
// " after a remap, in map.update"; of the features, the others. Empty if there are none.
[[nodiscard]] std::string CircumstanceText(std::span<const std::string> features);
// "are refused by vkCreateImage"
[[nodiscard]] std::string SymptomText(const Symptom& symptom);

// The traits that a resource may have in the place of this one.
[[nodiscard]] std::vector<std::string_view> Alternatives(std::string_view feature);
// Of features that explain equally well, a reader prefers the one with the least.
[[nodiscard]] size_t Obscurity(std::string_view feature);
// Whether the trait makes a case harder to read or to run.
[[nodiscard]] bool IsComplication(std::string_view trait);

}  // namespace tilecheck::findings
