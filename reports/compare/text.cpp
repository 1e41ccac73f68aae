#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>

#include "reports/compare/writers.h"

namespace tilecheck::compare {
namespace {

constexpr size_t kLineWidth = 120;
constexpr size_t kRowsShown = 60;
constexpr size_t kChainsShown = 6;

using Column = std::vector<std::string>;

size_t WidthOf(const Column& column) {
  size_t width = 0;
  for (const std::string& text : column) width = std::max(width, text.size() + 2);
  return width;
}

// Columns that do not fit the line follow in further blocks, each with the first column again.
void WriteColumns(std::ostream& out, const std::vector<Column>& columns) {
  for (size_t next = 1; next < columns.size();) {
    std::vector<const Column*> block{&columns.front(), &columns[next++]};
    size_t width = 2 + WidthOf(*block[0]) + WidthOf(*block[1]);
    while (next < columns.size() && (width += WidthOf(columns[next])) <= kLineWidth)
      block.push_back(&columns[next++]);
    for (size_t row = 0; row < columns.front().size(); ++row) {
      std::string line = "  ";
      for (const Column* column : block) line += fmt::format("{:<{}}", (*column)[row], WidthOf(*column));
      out << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
    }
    if (next < columns.size()) out << '\n';
  }
}

std::string CellText(const Cell& cell) {
  if (cell.value.empty()) return "-";
  if (cell.count > 0)
    return cell.status == Status::kPass ? cell.value : fmt::format("{} {}", cell.value, cell.count);
  return Printable(cell.value) +
         (IsFailure(cell.status) && cell.value != NameOf(cell.status) ? " (fails)" : "");
}

void WriteRest(std::ostream& out, size_t count, size_t shown) {
  if (count > shown) out << fmt::format("  and {} more, which --html shows\n", count - shown);
}

void WriteRows(std::ostream& out, const Comparison& comparison, std::string_view title,
               const std::vector<Row>& rows) {
  std::vector<Column> columns{{""}};
  for (const std::string& label : comparison.labels) columns.push_back({Printable(label)});
  size_t all = 0;
  size_t differing = 0;
  size_t shown = 0;
  for (const Row& row : rows) {
    all += row.names.size();
    differing += row.differs ? row.names.size() : 0;
    // A failure that all share is no difference, but must not look like a pass.
    const bool fails = std::any_of(row.cells.begin(), row.cells.end(),
                                   [](const Cell& cell) { return IsFailure(cell.status); });
    if (!(row.differs || fails) || columns[0].size() > kRowsShown) continue;
    shown += row.names.size();
    columns[0].push_back(Printable(row.names[0]) +
                         (row.names.size() > 1 ? fmt::format(" and {} more", row.names.size() - 1) : ""));
    for (size_t i = 0; i < row.cells.size(); ++i) columns[i + 1].push_back(CellText(row.cells[i]));
  }
  out << fmt::format("\n{}: {} of {} differ\n", title, differing, all);
  if (shown > 0) WriteColumns(out, columns);
  WriteRest(out, differing, shown);
}

std::string TailText(const Texture& texture, const Tail& tail) {
  if (!tail.mips) return fmt::format("{:<{}}  {}, with no answer", "", texture.mips, NameOf(tail.status));
  const uint32_t packed = std::min(*tail.mips, texture.mips);
  return fmt::format("{}{}  M {} (legal {} to {})  N {}{}{}", std::string(texture.mips - packed, '#'),
                     std::string(packed, '.'), *tail.mips, tail.least_mips, tail.most_mips,
                     tail.tiles ? std::to_string(*tail.tiles) : "?",
                     tail.least_tiles > 0 ? fmt::format(" (at least {})", tail.least_tiles) : "",
                     tail.status == Status::kPass ? "" : fmt::format("  {}", NameOf(tail.status)));
}

void WriteChains(std::ostream& out, const Comparison& comparison) {
  const std::vector<Chain>& chains = comparison.chains;
  const auto differing = static_cast<size_t>(
      std::count_if(chains.begin(), chains.end(), [](const Chain& chain) { return chain.differs(); }));
  out << fmt::format("\nPacked mips: {} of {} textures differ\n", differing, chains.size());
  if (differing > 0) out << "  M mips are packed into N tiles. # is a standard mip, and . a packed one.\n";
  for (const Chain& chain : std::span(chains).first(std::min(differing, kChainsShown))) {
    out << "  " << chain.texture.Text() << '\n';
    Column texts;
    for (const Answer& answer : chain.answers) texts.push_back(TailText(chain.texture, answer.tail));
    for (size_t i = 0; i < texts.size(); ++i) {
      std::vector<std::string> labels;
      for (const size_t driver : chain.answers[i].drivers)
        labels.push_back(Printable(comparison.labels[driver]));
      out << fmt::format("    {:<{}}{}\n", texts[i], WidthOf(texts), Join(labels, ", "));
    }
  }
  WriteRest(out, differing, kChainsShown);
}

}  // namespace

void WriteText(std::ostream& out, const Comparison& comparison) {
  for (size_t i = 0; i < comparison.drivers.size(); ++i) {
    const Digest& driver = comparison.drivers[i];
    const Report& run = driver.run;
    out << Printable(fmt::format("{:<{}}{}, {} profile, {} depth: {}{}", comparison.labels[i],
                                 WidthOf(comparison.labels), run.device.Text(), run.profile,
                                 NameOf(run.depth), NameOf(driver.verdict),
                                 run.unsupported.empty() ? "" : ": " + run.unsupported))
        << '\n';
  }
  WriteRows(out, comparison, "Rules", comparison.rules);
  WriteRows(out, comparison, "Tile shapes", comparison.shapes);
  WriteChains(out, comparison);
  WriteRows(out, comparison, "Capabilities", comparison.capabilities);
}

}  // namespace tilecheck::compare
