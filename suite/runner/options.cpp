#include "suite/runner/options.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>

#include "suite/runner/values.h"
#include "support/input_error.h"
#include "support/os.h"
#include "support/text.h"

namespace tilecheck {
namespace {

constexpr const char* kFooter = R"(Examples:
  tilecheck devices
  tilecheck run --backend vulkan --report report.json
  TILECHECK_BACKEND=vulkan tilecheck --gtest_filter='shape.*'

Exit codes: 0 clean; 1 a failure, or a difference from the baseline; 2 bad input; 3 nothing could be tested.)";

// TILECHECK_ variables stand for flags of `run` and `repro` that are not given.
std::vector<std::string> WithEnvironment(std::vector<std::string> arguments) {
  if (arguments.size() < 2 || (arguments[1] != "run" && arguments[1] != "repro")) return arguments;
  for (const std::string_view name :
       {"BASELINE", "EXPECTATIONS", "TIMEOUT", "SEED", "DEPTH", "PROFILE", "DEVICE", "BACKEND"}) {
    const std::string value = os::Environment(fmt::format("TILECHECK_{}", name).c_str());
    if (arguments[1] == "repro" && (name == "BASELINE" || name == "DEPTH")) continue;
    if (!value.empty()) arguments.insert(arguments.begin() + 2, {"--" + Lowercase(name), value});
  }
  return arguments;
}

class Parser {
 public:
  explicit Parser(std::span<const Backend> backends) : backends_(backends) {
    options_.device.d3d12_library = os::Environment("TILECHECK_D3D12_LIBRARY");
    options_.device.d3d12_sdk = os::Environment("TILECHECK_D3D12_SDK");
    app_.allow_windows_style_options(false);  // A path may start with a slash.
    options_.device.d3d11_library = os::Environment("TILECHECK_D3D11_LIBRARY");
    app_.allow_extras()->footer(kFooter);
    app_.set_version_flag("--version", "tilecheck " TILECHECK_VERSION);
    app_.require_subcommand(0, 1);
    AddRun();
    AddRepro();
    AddInspections();
    AddReportTools();
  }

  std::optional<Options> Parse(const std::vector<std::string>& arguments) {
    try {
      app_.parse(std::vector<std::string>(arguments.rbegin(), arguments.rend() - 1));
    } catch (const CLI::Success& request) {
      app_.exit(request);
      return std::nullopt;
    } catch (const CLI::ParseError& error) {
      RefuseExtras();  // A misspelt flag is the likelier cause of a missing one.
      throw InputError(error.what());
    }
    RefuseExtras();
    if (app_.get_subcommands().empty()) throw InputError("no command given\n" + app_.help());
    options_.arguments = arguments;
    if (options_.backend != nullptr && !has_profile_) {
      options_.profile =
          static_cast<Profile>(ParseChoice("", options_.backend->default_profile, kNames<Profile>));
    }
    if (options_.command == Command::kExplain) options_.resource = CompleteResource(options_.resource);
    return options_;
  }

 private:
  void AddCommand(Command command, const std::string& name, const std::string& purpose,
                  const std::string& examples) {
    current_ = app_.add_subcommand(name, purpose)
                   ->footer("Examples:\n" + examples)
                   ->preparse_callback([this, command](size_t) { options_.command = command; });
  }

  // The last value wins, so that a wrapper's flags can be overridden.
  CLI::Option* Value(const std::string& flag, const std::string& type, const std::string& help,
                     const std::function<void(const std::string&)>& store) {
    return current_->add_option_function<std::string>(flag, store, help)->type_name(type)->take_last();
  }
  CLI::Option* Text(const std::string& flag, const std::string& type, const std::string& help,
                    std::string& value) {
    return Value(flag, type, help, [flag, &value](const std::string& text) {
      if (text.empty() || text.starts_with("--")) throw InputError(flag + ": the value is missing");
      value = text;
    });
  }
  void Several(const std::string& flag, const std::string& type, const std::string& help,
               std::vector<std::string>& values) {
    current_->add_option(flag, values, help + "; may be repeated")->type_name(type)->allow_extra_args(false);
  }
  template <typename Integer>
  void Number(const std::string& flag, const std::string& help, Integer& value, uint64_t min, uint64_t max) {
    Value(flag, "N", help, [=, &value](const std::string& text) {
      value = static_cast<Integer>(ParseNumber(flag, text, min, max));
    });
  }

  CLI::Option* AddBackend(const std::string& help) {
    std::vector<std::string> names;
    for (const Backend& backend : backends_) names.push_back(backend.name);
    return Value("--backend", Join(names, "|"), help, [this, names](const std::string& text) {
      options_.backend = &backends_[ParseChoice("--backend", text,
                                                std::vector<std::string_view>(names.begin(), names.end()))];
    });
  }
  void AddRuntime() {
    Text("--d3d12-library", "FILE",
         "The Direct3D 12 runtime (default: TILECHECK_D3D12_LIBRARY, or the system's)",
         options_.device.d3d12_library);
    Text("--d3d12-sdk", "DIR", "The folder of an Agility SDK's D3D12Core.dll (default: TILECHECK_D3D12_SDK)",
         options_.device.d3d12_sdk);
    Text("--d3d11-library", "FILE",
         "The Direct3D 11 runtime (default: TILECHECK_D3D11_LIBRARY, or the system's)",
         options_.device.d3d11_library);
    Value("--timeout", "SECONDS", "For opening the device, and for each case (default: 30)",
          [this](const std::string& text) {
            options_.timeout = std::chrono::duration<double>(ParseSeconds("--timeout", text));
          });
  }
  void AddDevice() {
    Text("--device", "INDEX|NAME", "As `devices` lists it; a part of the name will do",
         options_.device.device);
    Value("--profile", "direct3d|vulkan", "The contract to judge by (default: the backend's own)",
          [this](const std::string& text) {
            options_.profile = static_cast<Profile>(ParseChoice("--profile", text, kNames<Profile>));
            has_profile_ = true;
          });
    Text("--expectations", "DIR", "Replaces the built-in expectations", options_.expectations);
  }
  void AddSelection() {
    Value("--depth", "quick|default|full", "How many cases", [this](const std::string& text) {
      options_.selection.depth = static_cast<Depth>(ParseChoice("--depth", text, kNames<Depth>));
    });
    Several("--filter", "GLOB", "Only the cases whose id matches", options_.selection.filters);
    Several("--cases", "FILE", "Only the cases that the file lists: ids or globs, one a line",
            options_.case_lists);
    Several("--exclude", "GLOB", "Leaves out the cases whose id matches", options_.excludes);
    Several("--exclude-from", "FILE", "Leaves out the cases that the file lists", options_.exclude_lists);
    Value("--only", "queries|data", "Only the cases that submit no work to the device; or the others",
          [this](const std::string& text) {
            options_.selection.only = static_cast<CaseKind>(ParseChoice("--only", text, kNames<CaseKind>));
          });
    Value("--shard", "I/N", "Only every Nth case, from the Ith", [this](const std::string& text) {
      std::tie(options_.shard, options_.shard_count) = ParseShard(text);
    });
  }
  void AddOtherReports() {
    Text("--junit", "FILE", "Writes JUnit XML", options_.junit);
    Text("--html", "FILE", "Writes one HTML page", options_.html);
  }

  void AddRun() {
    AddCommand(Command::kRun, "run", "Test a driver",
               "  tilecheck run --backend vulkan --report report.json --html report.html\n"
               "  tilecheck run --backend d3d12 --device warp --baseline warp.json --junit junit.xml\n"
               "  tilecheck run --backend vulkan --profile direct3d --filter 'alias.*' --jobs 0");
    AddBackend("The API to test through")->required();
    AddDevice();
    AddSelection();
    AddRuntime();
    Number("--seed", "Varies patterns, heap layouts and random sequences (default: 1)", options_.seed, 0,
           UINT64_MAX);
    Value("--jobs", "N",
          "Worker processes (default: the cores, and at most 4 on a GPU); 0 runs in this process, for a "
          "debugger",
          [this](const std::string& text) {
            options_.jobs = static_cast<unsigned>(ParseNumber("--jobs", text, 0, 256));
          });
    current_->add_flag("--validate", options_.device.validate, "Turns the API's validation layer on");
    current_->add_flag("--fail-fast", options_.fail_fast,
                       "Stops at the first failure that the baseline does not know");
    Text("--baseline", "FILE", "Known failures: the exit code then says whether anything differs from them",
         options_.baseline);
    Text("--journal", "FILE", "Keeps results as they come; the same command then continues the run",
         options_.journal);
    Text("--report", "FILE", "Writes the JSON report", options_.output);
    AddOtherReports();
  }

  void AddRepro() {
    AddCommand(Command::kRepro, "repro", "Write a stand-alone program that shows a case's failure",
               "  tilecheck repro shape.2d.bc1_unorm --backend vulkan -o bug.cpp");
    current_->add_option("CASE", options_.inputs, "The id of a case that fails")->expected(1)->required();
    AddBackend("The API to test through: vulkan, d3d12 or d3d11")->required();
    AddDevice();
    AddRuntime();
    Number("--seed", "As in the run that failed (default: 1)", options_.seed, 0, UINT64_MAX);
    current_->add_flag("--validate", options_.device.validate, "Turns the API's validation layer on");
    Text("-o,--output", "FILE", "The program, in C++", options_.output)->required();
  }

  void AddInspections() {
    AddCommand(Command::kList, "list", "Print case ids, one a line",
               "  tilecheck list --depth quick\n  tilecheck list --filter 'shape.2d.bc*'");
    AddBackend("Accepted with --device and --profile, as for `run`; the list is the same for all");
    AddDevice();
    AddSelection();

    AddCommand(Command::kDevices, "devices",
               "List every adapter of every backend, with its tiled capabilities",
               "  tilecheck devices\n  tilecheck devices --backend vulkan");
    AddBackend("Only this one");
    AddRuntime();

    AddCommand(Command::kExplain, "explain", "Show the expected and the reported tiling of one texture",
               "  tilecheck explain --backend vulkan --format bc1_unorm --size 2048x256 --mips 12\n"
               "  tilecheck explain --backend emulator --format r8_unorm --size 128x128x32 --json");
    AddBackend("The API to ask through")->required();
    AddDevice();
    AddRuntime();
    ResourceDesc& resource = options_.resource;
    Value("--format", "NAME", "In either API's spelling", [&resource](const std::string& text) {
      resource.format = &FormatNamed(text);
    })->required();
    Value("--size", "WxH[xD]", "A depth above 1 makes it 3D", [&resource](const std::string& text) {
      resource.size = ParseSize(text);
    })->required();
    Number("--mips", "0 for the whole chain (default: 1)", resource.mips, 0, 32);
    Number("--slices", "Array size (default: 1)", resource.slices, 1, 65535);
    Number("--samples", "Default: 1", resource.samples, 1, 16);
    current_->add_flag("--json", options_.json, "Prints JSON");
  }

  void AddReportTools() {
    AddCommand(Command::kBaseline, "baseline", "Write a baseline from a report",
               "  tilecheck baseline report.json -o known.json");
    current_->add_option("REPORT", options_.inputs, "A JSON report")->type_name("FILE")->required();
    Text("-o,--output", "FILE", "The baseline; if it exists, its reasons are kept", options_.output)
        ->required();

    AddCommand(Command::kDiff, "diff", "Show what changed between two reports, by rule",
               "  tilecheck diff old.json new.json");
    current_->add_option("REPORT", options_.inputs, "The earlier report, then the later")
        ->type_name("FILE")
        ->required();

    AddCommand(Command::kCompare, "compare", "Show drivers side by side: rules, tile shapes and packed mips",
               "  tilecheck compare radv.json nvk.json turnip.json --html drivers.html");
    current_->add_option("REPORT", options_.inputs, "One for each driver; its file's name labels it")
        ->type_name("FILE")
        ->required();
    Text("--html", "FILE", "Writes one HTML page, with all that the terminal leaves out", options_.html);

    AddCommand(Command::kMerge, "merge", "Join the reports of a run's shards",
               "  tilecheck merge shard1.json shard2.json -o report.json --html report.html");
    current_->add_option("REPORT", options_.inputs, "One for each shard")->type_name("FILE")->required();
    Text("-o,--output", "FILE", "The joined report", options_.output)->required();
    AddOtherReports();
  }

  void RefuseExtras() {
    const std::vector<std::string> extras = app_.remaining(true);
    if (extras.empty()) return;
    const std::string word = extras.front().substr(0, extras.front().find('='));
    const CLI::App* scope = app_.get_subcommands().empty() ? &app_ : app_.get_subcommands().front();
    std::vector<std::string> names;
    if (word.starts_with('-')) {
      for (const CLI::Option* option : scope->get_options()) names.push_back(option->get_name());
    } else {
      for (const CLI::App* command : scope->get_subcommands({})) names.push_back(command->get_name());
    }
    const std::string_view kind = word.starts_with('-') ? "unknown flag"
                                  : scope == &app_      ? "unknown command"
                                                        : "unexpected argument";
    const std::string hint = Suggestion(word, std::vector<std::string_view>(names.begin(), names.end()));
    throw InputError(fmt::format("{} '{}'{}", kind, word, hint.empty() ? "; see --help" : hint));
  }

  std::span<const Backend> backends_;
  CLI::App app_{
      "A conformance suite for the tiled resources of Direct3D 11 and 12, and Vulkan sparse residency.",
      "tilecheck"};
  CLI::App* current_ = nullptr;
  Options options_;
  bool has_profile_ = false;
};

}  // namespace

std::optional<Options> ParseOptions(const std::vector<std::string>& arguments,
                                    std::span<const Backend> backends) {
  return Parser(backends).Parse(WithEnvironment(arguments));
}

}  // namespace tilecheck
