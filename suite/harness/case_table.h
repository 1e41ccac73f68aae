#pragma once

#include <deque>
#include <memory>

#include "suite/harness/case.h"

namespace tilecheck {

// One value of one parameter.
struct Choice {
  std::string_view name;  // Empty for a derived value, which is in neither the id nor the report.
  std::shared_ptr<const void> value;
  std::string (*make_label)(const void*) = nullptr;
  void (*list_parameters)(const void*, Parameters&) = nullptr;    // If it stands for several.
  ResourceDesc (*nominal)(const void*, const Oracle&) = nullptr;  // If it stands for a resource.
  mutable std::optional<std::string> label;                       // Made when the first id needs it.

  [[nodiscard]] const std::string& Label() const;
};

// What a declaration says of a case besides its parameters. A later step can only raise each of these.
struct Marks {
  Depth depth = Depth::kQuick;
  uint32_t edition = 1;
  bool runs_alone = false;
};

// The part of `Cases` that needs no types: a row for each case, and a column for each parameter.
class CaseTable {
 public:
  using Row = const Choice* const*;
  using Body = std::function<void(Context&, Row)>;

  explicit CaseTable(CaseList& list) : list_(&list) {}

  [[nodiscard]] size_t size() const { return marks_.size(); }
  [[nodiscard]] Row operator[](size_t row) const { return cells_.data() + row * width_; }

  // With no rows, and so many more columns.
  [[nodiscard]] CaseTable Emptied(size_t more_columns) const;
  [[nodiscard]] const Choice* Hold(Choice choice);
  // Copies a row, with a last cell if there is one. Drops it if the run does not go so deep.
  void Append(const CaseTable& from, size_t row, const Choice* last = nullptr, Marks marks = {});
  void SetIdPattern(std::string_view pattern) { pattern_ = pattern; }

  void AddTo(std::string_view rule, CaseKind kind, bool isolated, Body body) const;
  [[nodiscard]] Parameters ParametersOf(size_t row) const;
  [[nodiscard]] std::optional<ResourceDesc> NominalDescOf(size_t row, const Oracle& oracle) const;

 private:
  struct IdPiece {
    std::string_view text;
    std::optional<size_t> column;  // Its label follows the text.
  };
  [[nodiscard]] std::vector<IdPiece> IdPieces() const;

  CaseList* list_;
  std::shared_ptr<std::deque<Choice>> choices_ = std::make_shared<std::deque<Choice>>();
  size_t width_ = 0;
  std::vector<const Choice*> cells_;
  std::vector<Marks> marks_{Marks{}};
  std::string_view pattern_;
};

// What the cases of one declaration share.
struct Family {
  CaseTable table;
  CaseTable::Body body;
};

}  // namespace tilecheck
