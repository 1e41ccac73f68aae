#pragma once

#include <chrono>
#include <optional>

#include "backends/backend.h"
#include "suite/harness/case.h"

namespace tilecheck {

enum class Command { kRun, kList, kDevices, kExplain, kBaseline, kDiff, kMerge, kCompare, kRepro };

// The first argument of a worker. The rest are those of the command that started it.
inline constexpr std::string_view kWorkerFlag = "--worker";

struct Options {
  Command command = Command::kRun;
  std::vector<std::string> arguments;  // As typed, with the program's name.

  const Backend* backend = nullptr;  // Null where the command needs none.
  DeviceOptions device;
  Profile profile = Profile::kDirect3d;
  std::string expectations;
  Selection selection;
  std::vector<std::string> excludes;
  std::vector<std::string> case_lists;  // Files, like the next. A worker never reads them.
  std::vector<std::string> exclude_lists;
  uint64_t seed = 1;

  std::optional<unsigned> jobs;
  std::chrono::duration<double> timeout{30};
  uint32_t shard = 1;
  uint32_t shard_count = 1;
  bool fail_fast = false;

  std::string baseline;
  std::string journal;
  std::vector<std::string> inputs;
  std::string output;  // A run's JSON report, or a command's -o.
  std::string junit;
  std::string html;

  ResourceDesc resource;  // For `explain`.
  bool json = false;
};

// Nothing if the arguments asked for help or the version, which are then printed. Throws InputError.
[[nodiscard]] std::optional<Options> ParseOptions(const std::vector<std::string>& arguments,
                                                  std::span<const Backend> backends);

}  // namespace tilecheck
