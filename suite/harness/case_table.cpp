#include "suite/harness/case_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace tilecheck {
namespace {

// An empty label takes its dot with it.
void AppendToId(std::string& id, std::string_view text) {
  if (text.starts_with('.') && (id.empty() || id.back() == '.')) text.remove_prefix(1);
  id += text;
}

}  // namespace

const std::string& Choice::Label() const {
  if (!label) label = make_label(value.get());
  return *label;
}

CaseTable CaseTable::Emptied(size_t more_columns) const {
  CaseTable table(*list_);
  table.choices_ = choices_;
  table.width_ = width_ + more_columns;
  table.marks_.clear();
  table.pattern_ = pattern_;
  return table;
}

const Choice* CaseTable::Hold(Choice choice) { return &choices_->emplace_back(std::move(choice)); }

void CaseTable::Append(const CaseTable& from, size_t row, const Choice* last, Marks marks) {
  if (marks.depth > list_->depth()) return;
  cells_.insert(cells_.end(), from[row], from[row] + from.width_);
  if (last != nullptr) cells_.push_back(last);
  const Marks& earlier = from.marks_[row];
  marks_.push_back({std::max(marks.depth, earlier.depth), std::max(marks.edition, earlier.edition),
                    marks.runs_alone || earlier.runs_alone});
}

std::vector<CaseTable::IdPiece> CaseTable::IdPieces() const {
  std::vector<IdPiece> pieces;
  const Row first = (*this)[0];
  if (pattern_.empty()) {
    for (size_t column = 0; column < width_; ++column) {
      if (!first[column]->name.empty()) pieces.push_back({".", column});
    }
    return pieces;
  }
  std::string_view rest = pattern_;
  for (size_t open = 0; (open = rest.find('{')) != std::string_view::npos;) {
    const size_t close = rest.find('}', open);
    const std::string_view name = rest.substr(open + 1, close - open - 1);
    const Row named =
        std::find_if(first, first + width_, [&](const Choice* each) { return each->name == name; });
    if (close == std::string_view::npos || name.empty() || named == first + width_) {
      throw std::logic_error(fmt::format("the id pattern '{}' names no parameter with '{}'", pattern_, name));
    }
    pieces.push_back({rest.substr(0, open), static_cast<size_t>(named - first)});
    rest.remove_prefix(close + 1);
  }
  pieces.push_back({rest, std::nullopt});
  return pieces;
}

void CaseTable::AddTo(std::string_view rule, CaseKind kind, bool isolated, Body body) const {
  if (!list_->MayWant(rule, kind) || size() == 0) return;
  const auto family = std::make_shared<const Family>(Family{*this, std::move(body)});
  const std::vector<IdPiece> pieces = IdPieces();
  std::string id;
  for (size_t row = 0; row < size(); ++row) {
    id.clear();
    for (const IdPiece& piece : pieces) {
      AppendToId(id, piece.text);
      if (piece.column) id += (*this)[row][*piece.column]->Label();
    }
    if (id.ends_with('.')) id.pop_back();
    Case* added = list_->Add(rule, id, marks_[row].depth, kind == CaseKind::kData);
    if (added == nullptr) continue;
    added->isolated = isolated;
    added->edition = std::max(added->edition, marks_[row].edition);
    added->runs_alone = marks_[row].runs_alone;
    added->family = family;
    added->row = row;
    // Small enough that std::function allocates nothing.
    added->body = [shared = family.get(), row](Context& context) {
      shared->body(context, shared->table[row]);
    };
  }
}

Parameters CaseTable::ParametersOf(size_t row) const {
  Parameters parameters;
  for (const Choice* choice : std::span((*this)[row], width_)) {
    if (choice->name.empty()) continue;
    if (choice->list_parameters != nullptr) {
      choice->list_parameters(choice->value.get(), parameters);
    } else if (!choice->Label().empty()) {
      parameters.emplace_back(choice->name, choice->Label());
    }
  }
  return parameters;
}

std::optional<ResourceDesc> CaseTable::NominalDescOf(size_t row, const Oracle& oracle) const {
  for (size_t column = width_; column-- > 0;) {
    const Choice& choice = *(*this)[row][column];
    if (choice.nominal != nullptr) return choice.nominal(choice.value.get(), oracle);
  }
  return std::nullopt;
}

std::optional<ResourceDesc> NominalDescOf(const Case& test, const Oracle& oracle) {
  return test.family ? test.family->table.NominalDescOf(test.row, oracle) : std::nullopt;
}

Parameters ParametersOf(const Case& test) {
  return test.family ? test.family->table.ParametersOf(test.row) : Parameters{};
}

}  // namespace tilecheck
