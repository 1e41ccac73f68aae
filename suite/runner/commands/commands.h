#pragma once

#include "suite/runner/workers/protocol.h"

// Each gives the exit code, and throws InputError.
namespace tilecheck {

// `backends` is a parameter so that tests can add misbehaving ones.
[[nodiscard]] int Main(std::vector<std::string> arguments, std::span<const Backend> backends);

[[nodiscard]] int RunCommand(const Options& options);
[[nodiscard]] int ListCommand(const Options& options);
[[nodiscard]] int DevicesCommand(const Options& options, std::span<const Backend> backends);
[[nodiscard]] int ExplainCommand(const Options& options);
[[nodiscard]] int BaselineCommand(const Options& options);
[[nodiscard]] int DiffCommand(const Options& options);
[[nodiscard]] int MergeCommand(const Options& options);
[[nodiscard]] int CompareCommand(const Options& options);
[[nodiscard]] int GoogleTestMain(const std::vector<std::string>& arguments,
                                 std::span<const Backend> backends);

// The halves of `devices` and `explain` that run in a worker.
[[nodiscard]] Reply DescribeDevices(const Options& options);
[[nodiscard]] Reply Explain(const Options& options);
// Starts a worker with these arguments, and waits for its reply. A crash or hang is a reply too.
[[nodiscard]] Reply AskWorker(const Options& options, const std::vector<std::string>& arguments);

}  // namespace tilecheck
