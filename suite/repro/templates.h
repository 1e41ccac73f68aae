#pragma once

#include <optional>

#include "suite/repro/statement.h"

// The fixed parts of a program, from templates/. Each section starts with a line `//// KIND NAME...`:
//   helper   Is included if the program uses one of its names.
//   feature  Names features and extensions of a Vulkan device. They are enabled only if the program, or what
//            spirv.h says of its shaders, contains one of the section's lines. A feature that no section
//            names is always enabled.
//   when     Is added to the start of `main` if the program contains one of its names.
//   check    States query rules in the API's own terms. `RULE/buffer` is for buffers, `RULE/untiled` for
//            resources without residency, and `RULE/data` for a data case's check of what a call returns.
//            `tiling` is for answers that no case can compute with.
//   part     Is shared by other sections, which include it as `+NAME`.
//   term     Is one line, which gives an API's own words for a shared section.
//
// Text between backticks is replaced. It may be a term, a fact of facts.h, or one of these:
//   CALL.PARAMETER    An argument of the first such call about the case's resource. `CALL#2` is the second
//                     call, `CALL#last` the last, and `CALL*` any call whose name starts with CALL.
//   only:WORD         Nothing. It has no value if the case blames a query whose name lacks the word.
//   if:FACT           `if (FACT) `, or nothing if the fact is `true`. It has no value if the fact is `false`.
//   unless:FACT       The opposite.
// If something has no value, such as a call that was never made, a line that starts with `?` is left out. On
// any other line it is an error.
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
  // Throws ExportError.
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
