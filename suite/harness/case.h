#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "expectations/expectations.h"
#include "reports/report.h"

namespace tilecheck {

class Context;
class Oracle;
struct Family;

using Parameters = std::vector<std::pair<std::string_view, std::string>>;

struct Case {
  std::string id;
  const Rule* rule;
  Depth depth;
  bool moves_data;  // Otherwise it is a query, and submits no work to the device.
  std::function<void(Context&)> body;
  bool isolated =
      moves_data;  // A wrong driver may corrupt its process, so no case follows its failure there.
  std::shared_ptr<const Family> family;
  size_t row = 0;
  uint32_t edition = 1;     // The first list of cases that had it.
  bool runs_alone = false;  // It needs so much memory that it would starve other workers.
};

// By name, as they were declared.
[[nodiscard]] Parameters ParametersOf(const Case& test);
// The resource that the parameters stand for, if any, on a device with standard shapes.
[[nodiscard]] std::optional<ResourceDesc> NominalDescOf(const Case& test, const Oracle& oracle);

struct Selection {
  Depth depth = Depth::kDefault;
  std::vector<std::string> filters;
  std::optional<CaseKind> only;
};

// Gathers the cases that a selection wants. The list depends on the expectations, and never on a device.
class CaseList {
 public:
  CaseList(const Expectations& expectations, Selection selection);

  [[nodiscard]] const Expectations& expectations() const { return expectations_; }
  [[nodiscard]] Depth depth() const { return selection_.depth; }
  // False if no case whose id starts so can be selected: a generator may then skip its loops.
  [[nodiscard]] bool MayWant(std::string_view prefix) const;
  [[nodiscard]] bool MayWant(std::string_view rule, CaseKind kind) const;

  // The cases that are added from here on are of this edition, unless their own mark is later.
  void SetEdition(uint32_t edition) { edition_ = edition; }

  // Sorted by id. Where two generators meet in one id, the shallower case stays, with the earlier edition.
  [[nodiscard]] std::vector<Case> Take();

 private:
  friend class CaseTable;
  Case* Add(std::string_view rule, std::string_view parameters, Depth depth, bool moves_data);

  const Expectations& expectations_;
  Selection selection_;
  std::map<std::string, const Rule*, std::less<>> rules_;
  std::vector<Case> cases_;
  uint32_t edition_ = 1;
};

[[nodiscard]] constexpr Depth QuickIf(bool quick, Depth otherwise = Depth::kDefault) {
  return quick ? Depth::kQuick : otherwise;
}
[[nodiscard]] constexpr Depth DefaultIf(bool usual) { return usual ? Depth::kDefault : Depth::kFull; }

}  // namespace tilecheck
