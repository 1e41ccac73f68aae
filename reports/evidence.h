#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "support/enum_names.h"
#include "support/json_text.h"

// What a result holds, as data, about its cause. Findings are made from this, and never from messages.
namespace tilecheck {

class JsonNode;

enum class SymptomKind {
  kUnknown,  // A report of the first release does not say.
  kWrongValue,
  kDoubt,
  kImpossibleValue,
  kRefused,
  kCallFailed,
  kDeviceLost,
  kOutOfMemory,  // The process, and not the device.
  kCrash,
  kTimeout,
  kWrongData,
  // The same, by what was found.
  kZeros,
  kOlderData,
  kNewerData,
  kMisplacedData,
  kOtherTilesData,
  kForeignData,
  kDataInUnmappedTile,
};
template <>
inline constexpr auto kNames<SymptomKind> = Names("unknown", "wrong_value", "doubt", "impossible_value",
                                                  "refused", "call_failed", "device_lost", "out_of_memory",
                                                  "crash", "timeout", "wrong_data", "zeros", "older_data",
                                                  "newer_data", "misplaced_data", "other_tiles_data",
                                                  "foreign_data", "data_in_unmapped_tile");

[[nodiscard]] constexpr bool IsWrongData(SymptomKind kind) { return kind >= SymptomKind::kWrongData; }

struct Symptom {
  SymptomKind kind = SymptomKind::kUnknown;
  std::string call;   // The API's function that failed.
  std::string check;  // The suite's check that failed, as "count.cpp:52".

  auto operator<=>(const Symptom&) const = default;
};

// Absent if the kind is unknown.
[[nodiscard]] Json ToJson(const Symptom& symptom);
[[nodiscard]] Symptom ReadSymptom(const JsonNode& node);

// A run has up to 200,000 results, so each keeps its traits as one string of words, "3d color mips", and its
// parameters as another, "format=r8_uint form=3d".
void AddWord(std::string& words, std::string_view word);
// A character that a word cannot hold becomes an underscore.
void AddParameter(std::string& parameters, std::string_view name, std::string_view value);
[[nodiscard]] bool HasWord(std::string_view words, std::string_view word);
[[nodiscard]] std::vector<std::string_view> WordsOf(std::string_view words);

// As an object; absent if there are none.
[[nodiscard]] Json ParametersJson(std::string_view parameters);
[[nodiscard]] std::string ReadParameters(const JsonNode& node);
[[nodiscard]] std::string ReadTraits(const JsonNode& node);

}  // namespace tilecheck
