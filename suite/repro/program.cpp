#include "suite/repro/program.h"

#include <algorithm>
#include <utility>

#include "suite/repro/layout.h"
#include "suite/repro/shaders.h"
#include "suite/repro/slice.h"
#include "suite/repro/templates.h"
#include "support/text.h"

namespace tilecheck::repro {
namespace {

using Kind = Verdict::Kind;
using Role = Statement::Role;
using Statements = std::vector<Statement>;

std::string_view ShortName(std::string_view call) { return call.substr(call.rfind(':') + 1); }

// For these calls an error is a valid answer, so the program does not require success.
bool OnlyAsks(const Statement& call) {
  return Mentions(call.call, {"vkGetPhysicalDeviceImageFormat", "::Check", "::QueryInterface"});
}

bool IsCallOf(const Statement& call, std::string_view name) {
  const std::string_view own = ShortName(call.call);
  return name.ends_with('*') ? own.starts_with(name.substr(0, name.size() - 1)) : own == name;
}

std::string LibraryOf(const Options& options) {
  const bool is_11 = options.backend->name == "d3d11";
  const std::string& named = is_11 ? options.device.d3d11_library : options.device.d3d12_library;
  if (!named.empty()) return named;
#ifdef _WIN32
  return is_11 ? "d3d11.dll" : "d3d12.dll";
#else
  return is_11 ? "libdxvk_d3d11.so.0" : "libvkd3d-proton-d3d12.so";
#endif
}

std::string Indented(const std::string& lines) {
  return lines.empty() ? "" : "  " + Replaced(lines, "\n", "\n  ") + "\n";
}

// A call gets its semicolon, and `Must` if it has to succeed.
std::string CodeOf(const Statement& statement) {
  if (statement.call.empty()) return statement.text;
  const bool must_succeed = statement.returns_status && !statement.failed && !OnlyAsks(statement);
  return must_succeed ? fmt::format("Must({});", statement.text) : statement.text + ";";
}

// No text from a driver or a file may end the comment, or continue it into the next line.
std::string CommentLine(std::string_view label, std::string_view text) {
  const std::string safe = Replaced(Replaced(PrintableLines(text), "\\", "/"), "\n", "\n//   ");
  return text.empty() ? "" : fmt::format("// {}{}\n", label, safe);
}

class ProgramWriter {
 public:
  ProgramWriter(const FailedCase& failed, Recording recording)
      : failed_(failed),
        statements_(std::move(recording.statements)),
        verdict_(std::move(recording.verdict)),
        sometimes_passes_(recording.sometimes_passes),
        templates_(failed.options.backend->name, [this](const std::string& name) { return Lookup(name); }) {
    const std::string& path = failed.options.output;
    verdict_.facts["file"] = Replaced(Printable(path.substr(path.find_last_of("/\\") + 1)), "\\", "/");
    verdict_.facts["device_name"] = Quoted(failed.device.name);
    verdict_.facts["library"] = Quoted(LibraryOf(failed.options));
  }

  Program Write() {
    if (!verdict_.error.empty()) throw ExportError(verdict_.error);
    if (statements_.empty()) throw ExportError("it makes no call");
    ChooseEnd();
    SliceGoal goal{.roots = check_ + (needs_work_ && verdict_.kind != Kind::kComparison ? LiveObjects() : ""),
                   .last = last_,
                   .keeps_last = check_.empty(),
                   .keeps_work = needs_work_};
    Statements needed = Slice(statements_, goal);
    std::vector<std::string> missed_tools = WriteShaders(needed);
    DropUnusedFeatures(needed);
    // The dropped features may leave declarations that nothing uses.
    goal.last = needed.size() - 1;
    return {Text(Slice(needed, goal)), std::move(missed_tools)};
  }

 private:
  // The objects that still exist at the last call. One may cause a crash or a refusal, though no later call
  // names it.
  [[nodiscard]] std::string LiveObjects() const {
    std::string objects;
    for (const Statement& each : std::span(statements_).first(last_ + 1)) {
      if (each.during_case && !each.failed && Mentions(each.call, {"Create", "vkAllocateMemory"}))
        objects += each.defines;
      if (each.role == Role::kRelease && !each.about.empty())
        objects = Replaced(objects, each.about + " ", "");
    }
    return objects;
  }

  // A crash on a thread of the driver may come after the submission returns, so the program waits for the
  // work.
  void AwaitLastSubmission() {
    Statement& last = statements_.back();
    const auto device = std::ranges::find(statements_, "vkCreateDevice", &Statement::call);
    if (last.call != "vkQueueSubmit" || !last.arguments["fence"].starts_with('$')) return;
    const std::string wait = fmt::format("vkWaitForFences({}, 1, &{}, 1, 10000000000);",
                                         device->arguments["pDevice"], last.arguments["fence"]);
    last_ = statements_.size();
    statements_.push_back({.role = Role::kAction, .text = wait});
  }

  void EndBeforeCleanUp() {
    while (last_ > 0 && (statements_[last_].call.empty() || statements_[last_].role == Role::kRelease))
      --last_;
  }

  void DropUnusedFeatures(Statements& statements) const {
    std::string uses = check_;
    for (const Statement& each : statements) {
      if (each.role != Role::kFeature) uses += fmt::format("{}\n{}\n", each.text, each.about);
    }
    std::erase_if(statements, [&](const Statement& each) {
      return each.role == Role::kFeature && !templates_.NeedsFeature(each.feature, uses);
    });
  }

  [[nodiscard]] std::string Text(const Statements& statements) const {
    std::string body;
    std::string shaders;
    std::vector<std::string> shader_names;
    for (const Statement& each : statements) {
      if (!each.error.empty()) throw ExportError(each.error);
      if (each.role == Role::kShader) {
        shader_names.push_back(each.defines);
        shaders += "\n" + each.text + "\n";
      } else {
        body +=
            (each.role == Role::kComment ? "\n" : "") + Indented(OfferCheck(each)) + Indented(CodeOf(each));
      }
    }
    std::string opening =
        templates_.Text("start") + templates_.Text("opening") + templates_.ConditionsFor(body);
    if (verdict_.needs_strict) opening += templates_.Text("strict");
    if (verdict_.kind == Kind::kTimeout)
      opening += fmt::format("  Watchdog({:g});\n", failed_.options.timeout.count());
    if (verdict_.kind == Kind::kCrash) body += templates_.Text("linger");
    const std::string main = opening + "\n" + body + (check_.empty() ? "" : "\n" + check_) +
                             "  Exit(0, \"the defect is gone\");\n}\n";
    const std::string declarations =
        shaders.empty() ? ""
                        : fmt::format("extern const std::vector<uint32_t> {};  // At the end of the file.\n",
                                      Join(shader_names, ", "));
    return Wrapped(Heading() + Renamed(templates_.Text("include") + templates_.Text("top") +
                                       templates_.HelpersFor(main) + declarations + "\n" + main + shaders));
  }

  void ChooseEnd() {
    last_ = statements_.size() - 1;
    needs_work_ = failed_.test.moves_data;
    if (verdict_.kind == Kind::kCrash) AwaitLastSubmission();
    if (verdict_.kind == Kind::kCrash || verdict_.kind == Kind::kTimeout) return;
    if (verdict_.kind == Kind::kExhausted) {
      EndBeforeCleanUp();
      check_ = "  // The check.\n" + templates_.Text("check", "memory");
      return;
    }
    if (verdict_.kind == Kind::kComparison) {
      last_ = verdict_.check_after;
      check_ = "  // The check.\n" + Indented(verdict_.check);
      return;
    }
    const std::string& inner = verdict_.inner_rule;
    if ((verdict_.kind != Kind::kMismatch || !inner.empty()) && EndAtFailedCall()) return;
    EndBeforeCleanUp();
    if (const std::string own = failed_.test.rule->id + "/data";
        verdict_.kind == Kind::kMismatch && needs_work_ && inner.empty() && templates_.Has("check", own)) {
      check_ = "  // The check.\n" + templates_.Text("check", own);
      return;
    }
    const std::string& call = statements_[last_].call;
    const bool is_tiling = verdict_.kind == Kind::kFailure &&
                           (call.ends_with("Tiling") || call.find("MemoryRequirements") != std::string::npos);
    if (!is_tiling && (needs_work_ || verdict_.kind != Kind::kMismatch)) {
      throw ExportError("its check is not one of suite/harness/repro_observer.h");
    }
    needs_work_ = false;
    const std::string rule = is_tiling ? "tiling" : inner.empty() ? failed_.test.rule->id : inner;
    const std::string variant = rule + verdict_.facts["variant"];
    const std::string& name = templates_.Has("check", variant) ? variant : rule;
    if (!templates_.Has("check", name))
      throw ExportError(fmt::format("suite/repro/templates has no check for {}", name));
    check_ = "  // The check.\n" + templates_.Text("check", name);
  }

  bool EndAtFailedCall() {
    std::optional<size_t> failed_call;
    for (size_t i = 0; i < statements_.size() && !(failed_call && verdict_.kind == Kind::kLost); ++i) {
      if (statements_[i].during_case && statements_[i].failed && !OnlyAsks(statements_[i])) failed_call = i;
    }
    if (!failed_call) return false;
    Statement& call = statements_[last_ = *failed_call];
    if (std::exchange(call.returns_status, false))
      call.text = fmt::format("ExpectSuccess({}, {})", Quoted(ShortName(call.call)), call.text);
    return true;
  }

  // The `if` that starts a line. A fact that is known already needs none, or leaves the line out.
  [[nodiscard]] std::optional<std::string> Condition(const std::string& name, bool wanted) const {
    const auto fact = verdict_.facts.find(name);
    if (fact == verdict_.facts.end()) throw ExportError(fmt::format("its check needs the fact {}", name));
    const std::string& value = fact->second;
    if (value != "true" && value != "false") return fmt::format("if ({}{}) ", wanted ? "" : "!", value);
    return (value == "true") == wanted ? std::optional("") : std::nullopt;
  }

  std::optional<std::string> Lookup(const std::string& name) {
    if (const auto fact = verdict_.facts.find(name); fact != verdict_.facts.end()) return fact->second;
    if (name.starts_with("if:")) return Condition(name.substr(3), true);
    if (name.starts_with("unless:")) return Condition(name.substr(7), false);
    if (name.starts_with("only:")) {
      const bool is_blamed = std::ranges::count(Split(verdict_.blamed_query, ' '), name.substr(5)) > 0;
      return is_blamed || verdict_.blamed_query.empty() ? std::optional("") : std::nullopt;
    }
    const size_t dot = name.find('.');
    const size_t hash = std::min(name.find('#'), dot);
    if (dot == std::string::npos) return std::nullopt;
    const std::string which = hash == dot ? "1" : name.substr(hash + 1, dot - hash - 1);
    Statement* found = nullptr;
    size_t count = 0;
    for (Statement& each : statements_) {
      if (!each.during_case || !IsCallOf(each, name.substr(0, hash))) continue;
      if (which != "last" && !each.subject.empty() && each.subject != verdict_.subject) continue;
      if (which == "last" || which == std::to_string(++count)) found = &each;
    }
    if (found == nullptr) return std::nullopt;
    if (!found->error.empty()) throw ExportError(found->error);
    const std::string parameter = name.substr(dot + 1);
    if (parameter == "return" && std::exchange(found->returns_status, false)) {
      const std::string variable = found->arguments["return"] =
          fmt::format("$result_{}", found - statements_.data());
      found->text = fmt::format("const auto {} = {}", variable, found->text);
      found->defines += " " + variable;
    }
    const auto argument = found->arguments.find(parameter);
    return argument == found->arguments.end() ? std::nullopt : std::optional(argument->second);
  }

  // A driver may mend a defect by no longer offering the resource, so the program asks before it creates one.
  [[nodiscard]] std::string OfferCheck(const Statement& call) const {
    const bool is_vulkan = call.call == "vkCreateImage";
    const bool is_d3d11 = IsCallOf(call, "CreateTexture*");
    if ((!is_vulkan && !is_d3d11 && !IsCallOf(call, "CreateReservedResource")) ||
        call.arguments.contains("return"))
      return "";
    const std::string& variable = call.arguments.at(is_vulkan ? "pCreateInfo" : "pDesc");
    const auto info = std::find_if(statements_.begin(), statements_.end(),
                                   [&](const Statement& each) { return each.defines == variable; });
    // Direct3D 11's depth textures are typeless, though it is their own format that is offered.
    const bool is_tiled_image =
        Mentions(info->text, {"SPARSE_RESIDENCY", "DIMENSION_TEXTURE", "MISC_TILED"}) &&
        !(is_d3d11 && Mentions(info->text, {"_TYPELESS"}));
    return is_tiled_image ? fmt::format("Offered({}, {});", is_vulkan ? "gpu" : "device", variable) : "";
  }

  [[nodiscard]] std::string Heading() const {
    const auto& [options, test, device, result] = failed_;
    // A shrunk case has other data than the whole one, whose result then does not describe this program.
    const bool is_same_failure = result.message.find(verdict_.message) != std::string::npos;
    const bool has_values =
        is_same_failure && verdict_.kind == Kind::kMismatch && !result.expected.text.empty();
    return CommentLine("Rule ", fmt::format("{}: {}", test.rule->id, test.rule->statement)) +
           CommentLine("Source: ", test.rule->source) +
           CommentLine("Driver: ", fmt::format("{}, {}", device.name, device.driver)) +
           CommentLine("Case: ", fmt::format("{} of tilecheck, seed {}", test.id, options.seed)) +
           CommentLine("Seen: ", is_same_failure ? result.message : verdict_.message) +
           CommentLine("At the check below, ", verdict_.first_difference) +
           CommentLine(
               "Expected ",
               has_values ? fmt::format("{}, found {}", result.expected.text, result.actual.text) : "") +
           "//\n" + templates_.Text("usage") +
           "// It exits with 1 while the defect is there, 0 when it is gone, and 2 when it cannot run.\n" +
           (sometimes_passes_ ? "// The case passed in some runs, so run the program several times.\n" : "");
  }

  const FailedCase& failed_;
  std::vector<Statement> statements_;
  Verdict verdict_;
  bool sometimes_passes_;
  Templates templates_;
  size_t last_ = 0;          // The last statement that the program makes.
  bool needs_work_ = false;  // Whether it needs the work that was submitted.
  std::string check_;        // Empty if the last statement is the check.
};

}  // namespace

Program ProgramFor(const FailedCase& failed, Recording recording) {
  return ProgramWriter(failed, std::move(recording)).Write();
}

}  // namespace tilecheck::repro
