#include "reports/compare/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace tilecheck::compare {
namespace {

// The last `count` parts of a path, without ".json".
std::string EndOfPath(std::string_view path, size_t count) {
  if (path.ends_with(".json") && path.size() > 5) path.remove_suffix(5);
  size_t start = path.size();
  for (; count > 0 && start != std::string_view::npos && start > 0; --count)
    start = path.find_last_of("/\\", start - 1);
  return std::string(count > 0 || start == std::string_view::npos ? path : path.substr(start + 1));
}

std::vector<std::string> LabelsOf(std::span<const Digest> drivers) {
  std::vector<std::string> labels;
  for (const Digest& driver : drivers) {
    size_t parts = 1;
    const auto is_mistaken_for = [&](const Digest& other) {
      return EndOfPath(other.file, SIZE_MAX) != EndOfPath(driver.file, SIZE_MAX) &&
             EndOfPath(other.file, parts) == EndOfPath(driver.file, parts);
    };
    while (std::any_of(drivers.begin(), drivers.end(), is_mistaken_for)) ++parts;
    std::string label = EndOfPath(driver.file, parts);
    if (std::find(labels.begin(), labels.end(), label) != labels.end())
      label += fmt::format("#{}", labels.size() + 1);
    labels.push_back(std::move(label));
  }
  return labels;
}

// A row for each key that any driver has. `fill` gives a driver's cell, and may set the row's note.
template <typename Key, typename Value, typename Fill>
std::map<Key, Row> RowsOf(std::span<const Digest> drivers, std::map<Key, Value> Digest::*table, Fill fill) {
  std::map<Key, Row> rows;
  for (size_t i = 0; i < drivers.size(); ++i) {
    for (const auto& [key, value] : drivers[i].*table) {
      Row& row = rows[key];
      row.cells.resize(drivers.size());
      row.cells[i] = fill(value, row);
    }
  }
  for (auto& [key, row] : rows) {
    std::set<std::string_view> values;
    for (const Cell& cell : row.cells) {
      if (!cell.value.empty()) values.insert(cell.value);
    }
    // Any other value is no different from none, but a failure that only some reports have is.
    const bool lacks_some =
        std::ranges::any_of(row.cells, [](const Cell& cell) { return cell.value.empty(); });
    const bool fails = std::ranges::any_of(row.cells, IsFailure, &Cell::status);
    row.differs = values.size() > 1 || (fails && lacks_some);
  }
  return rows;
}

std::vector<Row> DifferencesFirst(std::vector<Row> rows) {
  const auto rank = [](const Row& row) {
    const auto fails = [](const Cell& cell) { return IsFailure(cell.status); };
    return std::pair(row.differs, std::any_of(row.cells.begin(), row.cells.end(), fails));
  };
  std::stable_sort(rows.begin(), rows.end(), [&](const Row& a, const Row& b) { return rank(a) > rank(b); });
  return rows;
}

std::vector<Row> Named(std::map<std::string, Row>&& rows) {
  std::vector<Row> list;
  for (auto& [name, row] : rows) list.emplace_back(std::move(row)).names = {name};
  return list;
}

Cell RuleCell(const Tally& tally, Row& /*row*/) {
  if (tally.failures() > 0) return {"fail", Status::kFail, tally.failures()};
  for (const Status status : {Status::kError, Status::kWarn, Status::kPass}) {
    if (tally[status] > 0) return {std::string(NameOf(status)), status, tally[status]};
  }
  return {};
}

std::vector<Row> RuleRows(std::span<const Digest> drivers) {
  std::map<std::string, Row> rows = RowsOf(drivers, &Digest::rules, RuleCell);
  for (const Digest& driver : drivers) {
    for (const auto& [id, rule] : driver.run.rules) {
      if (rows.contains(id)) rows[id].note = rule.statement;
    }
  }
  return Named(std::move(rows));
}

std::vector<Row> ShapeRows(std::span<const Digest> drivers) {
  const auto cell_of = [](const Shape& shape, Row& row) -> Cell {
    if (shape.reported.empty()) return {std::string(NameOf(shape.status)), shape.status};
    const auto text = [&](const Extent& extent) {
      const bool is_buffer = shape.standard[1] == 1 && extent[1] == 1 && extent[2] == 1;
      return is_buffer ? std::to_string(extent[0]) : ExtentText(extent);
    };
    row.note = text(shape.standard);
    return {text(shape.reported), shape.status};
  };
  std::vector<Row> rows;
  std::map<std::pair<std::string, std::vector<Cell>>, size_t> places;
  const std::map<ShapeKey, Row> all = RowsOf(drivers, &Digest::shapes, cell_of);
  for (const auto& [key, row] : all) {
    // A variant, such as "2d.mips", matters only if it changes some driver's answer.
    const auto plain = all.find({key.first, key.second.substr(0, key.second.find('.'))});
    const auto repeats = [](const Cell& cell, const Cell& usual) {
      return cell.value.empty() || cell == usual;
    };
    if (plain != all.end() && plain->first != key &&
        std::equal(row.cells.begin(), row.cells.end(), plain->second.cells.begin(), repeats)) {
      continue;
    }
    const auto [place, is_new] = places.emplace(std::pair(row.note, row.cells), rows.size());
    if (is_new) rows.push_back(row);
    rows[place->second].names.push_back(key.first + " " + key.second);
  }
  return rows;
}

// An N that a filtered report lacks is no answer of its own.
size_t VarietyOf(const std::vector<Answer>& answers) {
  std::map<std::optional<uint32_t>, std::set<uint64_t>> tiles_by_mips;
  for (const Answer& answer : answers) {
    std::set<uint64_t>& tiles = tiles_by_mips[answer.tail.mips];
    if (answer.tail.tiles) tiles.insert(*answer.tail.tiles);
  }
  size_t variety = 0;
  for (const auto& [mips, tiles] : tiles_by_mips) variety += std::max<size_t>(1, tiles.size());
  return variety;
}

// The kind that most engines stream: one 2D image that is not long and thin.
bool IsUsual(const Texture& texture) {
  constexpr uint32_t kMostAspect = 4;
  const auto [shorter, longer] = std::minmax(texture.size[0], texture.size[1]);
  return !texture.is_3d && texture.slices == 1 && longer / shorter < kMostAspect;
}

std::vector<Chain> ChainsOf(std::span<const Digest> drivers) {
  std::map<std::string_view, std::vector<Answer>> textures;
  for (size_t i = 0; i < drivers.size(); ++i) {
    for (const auto& each : drivers[i].tails) {
      std::vector<Answer>& answers = textures[each.first];
      const auto same = std::find_if(answers.begin(), answers.end(), [&](const Answer& answer) {
        return answer.tail.Tie() == each.second.Tie();
      });
      (same != answers.end() ? *same : answers.emplace_back(Answer{each.second})).drivers.push_back(i);
    }
  }
  std::vector<Chain> chains;
  for (auto& [id, answers] : textures) {
    std::sort(answers.begin(), answers.end(),
              [](const Answer& a, const Answer& b) { return a.tail.Tie() < b.tail.Tie(); });
    const size_t variety = VarietyOf(answers);
    if (const std::optional<Texture> texture = TextureOf(id)) {
      chains.push_back({std::string(id), *texture, std::move(answers), variety});
    }
  }
  const auto rank = [](const Chain& chain) {
    return std::tuple(chain.differs(), IsUsual(chain.texture), chain.variety);
  };
  std::stable_sort(chains.begin(), chains.end(),
                   [&](const Chain& a, const Chain& b) { return rank(a) > rank(b); });
  return chains;
}

Cell CapabilityCell(const std::string& json, Row& /*row*/) {
  if (json == "null") return {};
  std::string text = json == "true" ? "yes" : json == "false" ? "no" : json == "[]" ? "none" : json;
  std::erase_if(text, [](char letter) { return letter == '"' || letter == '[' || letter == ']'; });
  return {text, Status::kPass};
}

}  // namespace

Comparison Compare(std::vector<Digest> drivers) {
  Comparison comparison{
      .labels = LabelsOf(drivers),
      .rules = DifferencesFirst(RuleRows(drivers)),
      .shapes = DifferencesFirst(ShapeRows(drivers)),
      .chains = ChainsOf(drivers),
      .capabilities = DifferencesFirst(Named(RowsOf(drivers, &Digest::capabilities, CapabilityCell)))};
  comparison.drivers = std::move(drivers);
  return comparison;
}

}  // namespace tilecheck::compare
