#include "suite/repro/spirv.h"

#include <algorithm>
#include <cstring>
#include <span>
#include <spirv/unified1/spirv.hpp>
#include <system_error>

#include "suite/repro/statement.h"
#include "support/os.h"
#include "support/text.h"

namespace tilecheck::repro::spirv {
namespace {

constexpr size_t kHeaderWords = 5;
constexpr size_t kListingColumns = 116;
constexpr std::chrono::seconds kToolTimeout{20};

template <typename Words, typename Visit>
void ForEachInstruction(Words& module, Visit visit) {
  for (size_t at = kHeaderWords, count = 0; at < module.size(); at += count) {
    count = std::clamp<size_t>(module[at] >> spv::WordCountShift, 1, module.size() - at);
    visit(module[at] & spv::OpCodeMask, std::span(module).subspan(at, count));
  }
}

// What the tool writes for the module; nothing if it complains.
std::string ToolOutput(const std::string& tool, const std::string& flags, const Module& module) {
  std::string output;
  std::string complaint;
  try {
    os::ChildProcess child(Split(flags, ' '), tool);
    child.Send({reinterpret_cast<const char*>(module.data()), 4 * module.size()});
    child.EndInput();
    const auto deadline = std::chrono::steady_clock::now() + kToolTimeout;
    while (!child.Poll(std::chrono::milliseconds(50), output, complaint)) {
      if (std::chrono::steady_clock::now() > deadline) return "";
    }
  } catch (const std::system_error&) {
    return "";
  }
  return complaint.empty() ? output : "";
}

Module Optimised(const Module& module, const std::string& passes) {
  const std::string bytes = ToolOutput("spirv-opt", passes + " - -o -", module);
  if (bytes.size() < 4 * kHeaderWords) return {};
  Module words(bytes.size() / 4);
  std::memcpy(words.data(), bytes.data(), 4 * words.size());
  return words.front() == module.front() ? words : Module{};
}

// In this project's layout: no brace on a line of its own, and a short block of members on one line.
std::string Compacted(const std::string& glsl) {
  std::vector<std::string> lines;
  size_t opened = 0;
  for (const std::string& line : Split(Replaced(glsl, "\r", ""), '\n')) {
    const size_t indent = line.find_first_not_of(' ');
    if (indent == std::string::npos) continue;
    const std::string code = line.substr(indent);
    if (!lines.empty() && (code == "{" || (code.starts_with("else") && lines.back().ends_with('}')))) {
      lines.back() += " " + code;
      opened = lines.size() - 1;
      continue;
    }
    lines.push_back(std::string(indent / 2, ' ') + code);
    if (indent > 0 || !code.starts_with('}') || !code.ends_with(';')) continue;
    const std::string block = Replaced(Join(std::span(lines).subspan(opened), " "), "   ", " ");
    if (block.size() > kListingColumns) continue;
    lines.resize(opened + 1);
    lines.back() = block;
  }
  return Join(lines, "\n");
}

}  // namespace

bool IsModule(const std::vector<uint32_t>& words) {
  return !words.empty() && words.front() == spv::MagicNumber;
}

Module Specialised(Module module, const std::map<uint32_t, uint32_t>& constants) {
  std::map<uint32_t, uint32_t> values;  // By the constant's result.
  ForEachInstruction(module, [&](uint32_t op, std::span<uint32_t> words) {
    if (op == spv::OpDecorate && words.size() == 4 && words[2] == spv::DecorationSpecId &&
        constants.contains(words[3]))
      values[words[1]] = constants.at(words[3]);
    if (op < spv::OpSpecConstantTrue || op > spv::OpSpecConstant || !values.contains(words[2])) return;
    if (op == spv::OpSpecConstant) {
      words[3] = values[words[2]];
    } else {
      words[0] += (values[words[2]] != 0 ? spv::OpSpecConstantTrue : spv::OpSpecConstantFalse) - op;
    }
  });
  // The second round sees through the variables that inlining leaves.
  const std::string round =
      " --convert-local-access-chains --ssa-rewrite --ccp --simplify-instructions --eliminate-dead-branches"
      " --merge-blocks --eliminate-dead-code-aggressive";
  return Optimised(
      module,
      "--freeze-spec-const --fold-spec-const-op-composite --eliminate-dead-branches --merge-return"
      " --inline-entry-points-exhaustive --eliminate-dead-functions --private-to-local"
      " --scalar-replacement=0" +
          round + round + " --eliminate-dead-const");
}

Module Stripped(const Module& module) {
  const Module stripped = Optimised(module, "--strip-debug --compact-ids");
  return stripped.empty() ? module : stripped;
}

std::string Glsl(const Module& module) {
  return Compacted(ToolOutput("spirv-cross", "--vulkan-semantics -", module));
}

std::string OptionalFeaturesOf(const Module& module) {
  std::string names;
  ForEachInstruction(module, [&](uint32_t op, std::span<const uint32_t> words) {
    if (op == spv::OpExecutionModeId && words[2] == spv::ExecutionModeLocalSizeId)
      names += "ExecutionModeLocalSizeId ";
    if (op != spv::OpCapability) return;
    if (words.back() == spv::CapabilityVulkanMemoryModel) names += "CapabilityVulkanMemoryModel ";
    if (words.back() == spv::CapabilityInt64ImageEXT) names += "CapabilityInt64ImageEXT ";
  });
  return names;
}

}  // namespace tilecheck::repro::spirv
