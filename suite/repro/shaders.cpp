#include "suite/repro/shaders.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "backends/dxbc/listing.h"
#include "suite/repro/spirv.h"
#include "support/text.h"

namespace tilecheck::repro {
namespace {

using Role = Statement::Role;
using Words = std::vector<uint32_t>;

std::string Definition(const std::string& variable, const std::string& listing, const Words& words) {
  std::vector<std::string> texts;
  for (const uint32_t word : words)
    texts.push_back(word > 0xffff ? fmt::format("{:#x}", word) : std::to_string(word));
  const std::string comment = listing.empty() ? "" : "// " + Replaced(listing, "\n", "\n// ") + "\n";
  return fmt::format("{}const std::vector<uint32_t> {} = {{{}}};", comment, variable, Join(texts, ", "));
}

// Each set of constants that a pipeline gives the module. The first of `statements` is the module's code.
std::set<std::map<uint32_t, uint32_t>> ConstantsFor(std::span<const Statement> statements) {
  std::set<std::map<uint32_t, uint32_t>> sets;
  const auto creation = std::ranges::find(statements, "vkCreateShaderModule", &Statement::call);
  if (creation == statements.end()) return sets;
  for (const Statement& each : statements) {
    if (each.role != Role::kConstants || each.about != creation->arguments.at("pShaderModule")) continue;
    std::map<uint32_t, uint32_t> constants;
    for (size_t i = 0; i + 1 < each.words.size(); i += 2) constants[each.words[i]] = each.words[i + 1];
    sets.insert(std::move(constants));
  }
  return sets;
}

class ShaderWriter {
 public:
  // The first of `statements` is the shader.
  void Write(std::span<Statement> statements) {
    Statement& shader = statements.front();
    const bool is_spirv = spirv::IsModule(shader.words);
    if (is_spirv) Specialise(shader, ConstantsFor(statements));
    const auto [first, is_new] = variables_.try_emplace(shader.words, shader.defines);
    if (!is_new) {
      shader.text = fmt::format("const std::vector<uint32_t> {} = {};", shader.defines, first->second);
    } else if (is_spirv) {
      WriteSpirv(shader);
    } else {
      shader.text = Definition(shader.defines, dxbc::Listing(shader.words), shader.words);
    }
  }

  [[nodiscard]] std::vector<std::string> MissedTools() const { return {missed_.begin(), missed_.end()}; }

 private:
  void Specialise(Statement& shader, const std::set<std::map<uint32_t, uint32_t>>& constants) {
    if (constants.size() != 1) return;
    spirv::Module module = spirv::Specialised(shader.words, *constants.begin());
    if (module.empty()) {
      missed_.insert("spirv-opt");
    } else {
      shader.words = std::move(module);
    }
  }

  void WriteSpirv(Statement& shader) {
    const std::string listing = spirv::Glsl(shader.words);
    if (listing.empty()) missed_.insert("spirv-cross");
    shader.text = Definition(shader.defines, listing, spirv::Stripped(shader.words));
    shader.about = spirv::OptionalFeaturesOf(shader.words);
  }

  std::map<Words, std::string> variables_;  // Pipelines often have equal modules.
  std::set<std::string> missed_;
};

}  // namespace

std::vector<std::string> WriteShaders(std::vector<Statement>& statements) {
  ShaderWriter writer;
  for (size_t i = 0; i < statements.size(); ++i) {
    if (statements[i].role == Role::kShader) writer.Write(std::span(statements).subspan(i));
  }
  return writer.MissedTools();
}

}  // namespace tilecheck::repro
