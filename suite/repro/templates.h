#pragma once

#include <optional>

#include "suite/repro/statement.h"

// The fixed parts of a program, from templates/. A line `//// KIND NAME...` starts each:
//   helper  is included where the program uses one of its names;
//   feature names features and extensions of a Vulkan device. They are enabled only if the program has one of
//           the texts that follow; any that no section names, always. `capability:N,` is a capability of
//           SPIR-V;
//   when    joins the opening where the program has one of these texts;
//   check   states query rules in the API's own terms. `RULE/buffer` is for buffers, `RULE/untiled` for
//           resources without residency, `RULE/data` for a data case's check of what a call returns, and
//           `tiling` for answers that no case can compute with;
//   part    is shared by other sections, which include it as `+NAME`;
//   term    is one line: an API's own words for a shared section.
// Between backticks stands a term, a fact of facts.h, or an argument of a recorded call: `CALL.PARAMETER` of
// the first about the case's resource, `CALL#2.PARAMETER` of the second. `CALL*` is any call that starts so.
// A line that starts with `?` is left out if its call was never made. `only:WORD` stands for nothing, and
// leaves out its line if the case blames a query whose name lacks that word. `if:FACT` and
// `unless:FACT` make the rest of such a line conditional, and leave it out if the fact rules it out already.
namespace tilecheck::repro {

class Templates {
 public:
  // Gives the text for what stands between backticks, or nothing.
  using Lookup = std::function<std::optional<std::string>(const std::string&)>;

  Templates(const std::string& backend, Lookup lookup);

  [[nodiscard]] static bool ExistFor(std::string_view backend) {
    return backend == "vulkan" || backend == "d3d12" || backend == "d3d11";
  }
  [[nodiscard]] bool Has(std::string_view kind, std::string_view name) const;
  // Throws Inexpressible.
  [[nodiscard]] std::string Text(std::string_view kind, std::string_view name = "") const;
  [[nodiscard]] std::string HelpersFor(const std::string& code) const;
  [[nodiscard]] bool NeedsFeature(const std::string& names, std::string_view code) const;
  [[nodiscard]] std::string ConditionsFor(const std::string& code) const;

 private:
  struct Section {
    std::string kind;
    std::vector<std::string> names;
    std::vector<std::string> lines;
  };

  [[nodiscard]] const Section* Find(std::string_view kind, std::string_view name) const;
  [[nodiscard]] std::string Filled(const Section& section) const;
  // Nothing if a call was never made; `missing` then names it.
  [[nodiscard]] std::optional<std::string> FilledLine(const std::string& line, std::string& missing) const;
  void AddHelpers(const std::string& code, std::vector<const Section*>& added, std::string& helpers) const;

  std::vector<Section> sections_;
  Lookup lookup_;
};

}  // namespace tilecheck::repro
