#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "reports/report.h"

namespace tilecheck {

class JsonNode;

// A glob that may also have choices: "shape.{2d,3d}.bc*". Matching never multiplies the choices out, so its
// time grows with the length of the text alone.
class IdPattern {
 public:
  // Its braces must be closed, as ReadPattern checks.
  explicit IdPattern(std::string text);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool HasWildcards() const { return text_.find_first_of("*?#") != std::string::npos; }
  [[nodiscard]] bool Matches(std::string_view id) const;
  // `cases` are sorted by id.
  [[nodiscard]] std::vector<const CaseResult*> MatchesIn(std::span<const CaseResult> cases) const;

  // Of a pattern without wildcards: the ids that it stands for.
  [[nodiscard]] std::vector<std::string> Ids() const;
  // Gives `most` if there are more, or if one is longer than an id can be.
  [[nodiscard]] size_t CountOfIds(size_t most) const;

 private:
  [[nodiscard]] bool Match(std::string_view text, bool as_prefix) const;

  std::string text_;
  std::vector<std::vector<std::string>> groups_;  // Text outside braces is a group with one choice.
};

// The text of an id or a pattern: a string, or a list of strings that are joined. Throws InputError.
[[nodiscard]] std::string ReadPattern(const JsonNode& node);
[[nodiscard]] inline bool IsPlainId(std::string_view text) {
  return text.find_first_of("*?#{") == std::string_view::npos;
}

// Patterns without wildcards that stand for exactly these ids, which are sorted.
[[nodiscard]] std::vector<std::string> FoldIds(std::span<const std::string_view> ids);

}  // namespace tilecheck
