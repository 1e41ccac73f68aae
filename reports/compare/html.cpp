#include "reports/compare/writers.h"
#include "reports/page.h"

namespace tilecheck::compare {
namespace {

template <typename Item, typename Convert>
Json ListOf(const std::vector<Item>& items, Convert convert) {
  std::vector<Json> list;
  for (const Item& item : items) list.push_back(convert(item));
  return ToJson(list);
}

Json DriverJson(const Digest& driver) {
  const Report& run = driver.run;
  const std::string part = run.only ? OnlyText(*run.only) : run.filters.empty() ? "" : "filtered";
  return JsonObject()
      .Add("file", driver.file)
      .Add("name", run.device.name)
      .Add("driver", run.device.driver)
      .Add("runtime", run.device.runtime)
      .Add("backend", run.device.backend)
      .Add("profile", run.profile)
      .Add("depth", NameOf(run.depth))
      .Add("verdict", NameOf(driver.verdict))
      .Add("passed", driver.total[Status::kPass])
      .Add("failed", driver.total.failures())
      .Add("note", !run.unsupported.empty() ? run.unsupported
                   : !run.stopped.empty()   ? run.stopped
                                            : part)
      .Close();
}

Json CellJson(const Cell& cell) {
  return JsonObject()
      .Add("value", cell.value)
      .Add("status", NameOf(cell.status))
      .AddIf(cell.count > 0, "count", cell.count)
      .Close();
}

Json RowJson(const Row& row) {
  return JsonObject()
      .Add("names", row.names)
      .Add("note", row.note)
      .Add("differs", row.differs)
      .Add("cells", ListOf(row.cells, CellJson))
      .Close();
}

Json AnswerJson(const Answer& answer) {
  const Tail& tail = answer.tail;
  return JsonObject()
      .Add("drivers", answer.drivers)
      .Add("status", NameOf(tail.status))
      .Add("m", tail.mips)
      .Add("legal", std::vector{tail.least_mips, tail.most_mips})
      .Add("n", tail.tiles)
      .Add("least", tail.least_tiles)
      .Add("tile", tail.tile)
      .Close();
}

Json ChainJson(const Chain& chain) {
  return JsonObject()
      .Add("id", chain.id)
      .Add("text", chain.texture.Text())
      .Add("size", chain.texture.size)
      .Add("mips", chain.texture.mips)
      .Add("differs", chain.differs())
      .Add("answers", ListOf(chain.answers, AnswerJson))
      .Close();
}

}  // namespace

void WriteHtml(std::ostream& out, const Comparison& comparison) {
  const Json data = JsonObject()
                        .Add("labels", comparison.labels)
                        .Add("drivers", ListOf(comparison.drivers, DriverJson))
                        .Add("rules", ListOf(comparison.rules, RowJson))
                        .Add("shapes", ListOf(comparison.shapes, RowJson))
                        .Add("chains", ListOf(comparison.chains, ChainJson))
                        .Add("capabilities", ListOf(comparison.capabilities, RowJson))
                        .Close();
  WritePage(out, {.title = "comparison", .files = "compare", .styles = {"page.css", "compare.css"}},
            data.text);
}

}  // namespace tilecheck::compare
