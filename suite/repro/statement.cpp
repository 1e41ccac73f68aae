#include "suite/repro/statement.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

namespace tilecheck::repro {
namespace {

bool IsUpper(char letter) { return letter >= 'A' && letter <= 'Z'; }

}  // namespace

std::string SnakeCase(std::string_view name) {
  for (const std::string_view prefix :
       {"VkPhysicalDevice", "Vk", "ID3D12", "D3D12_", "ID3D11", "D3D11_", "IDXGI", "pp", "p"}) {
    if (name.starts_with(prefix) && name.size() > prefix.size() && IsUpper(name[prefix.size()])) {
      name.remove_prefix(prefix.size());
      break;
    }
  }
  std::string snake;
  for (size_t i = 0; i < name.size() && name[i] != '*'; ++i) {
    if (i > 0 && IsUpper(name[i]) && !IsUpper(name[i - 1]) && name[i - 1] != '_') snake += '_';
    snake += static_cast<char>(std::tolower(static_cast<unsigned char>(name[i])));
  }
  constexpr auto kShorter = std::to_array<std::pair<std::string_view, std::string_view>>(
      {{"_create_info", "_info"},
       {"_allocate_info", "_info"},
       {"1_d", "1d"},
       {"2_d", "2d"},
       {"3_d", "3d"},
       {"device_context2", "context"},
       {"graphics_command_list", "command_list"},
       {"_state_info", "_state"},
       {"pipeline_shader_stage_info", "stage"},
       {"memory_requirements_info2", "question"},
       {"device_image_memory_requirements", "device_question"},
       {"sparse_image_memory_bind", "image_bind"},
       {"sparse_buffer_memory_bind", "buffer_bind"},
       {"sparse_image_opaque_memory_bind", "opaque_bind"},
       {"timeline_semaphore_submit_info", "timeline_info"},
       {"descriptor_set_layout", "set_layout"},
       {"device_memory", "memory"}});
  for (const auto& [old, with] : kShorter) snake = Replaced(snake, old, with);
  return snake.starts_with("pipeline_") && Mentions(snake, {"_state"}) && snake != "pipeline_state"
             ? snake.substr(9)
             : snake;
}

std::vector<std::string> VariablesIn(std::string_view text) {
  std::vector<std::string> variables;
  for (size_t at = text.find('$'); at != std::string_view::npos; at = text.find('$', at + 1)) {
    const size_t end = text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_", at + 1);
    variables.emplace_back(text.substr(at, end - at));
  }
  return variables;
}

size_t StatementList::Add(const Statement& statement) {
  sink_(size_, statement);
  return size_++;
}

std::string StatementList::NewVariable(std::string_view after) {
  return fmt::format("${}_{}", SnakeCase(after), ++variables_);
}

std::string StatementList::Declare(std::string_view after, const std::string& declaration) {
  std::string& variable = declared_[declaration];
  if (variable.empty()) {
    variable = NewVariable(after);
    Add({.text = Replaced(declaration, "@", variable), .defines = variable});
  }
  return variable;
}

bool Mentions(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(),
                     [&](std::string_view word) { return text.find(word) != std::string_view::npos; });
}

std::string Replaced(std::string text, std::string_view old, std::string_view with) {
  for (size_t at = text.find(old); at != std::string::npos; at = text.find(old, at + with.size())) {
    text.replace(at, old.size(), with);
  }
  return text;
}

std::string Quoted(std::string_view text) {
  std::string quoted = "\"";
  for (const char letter : text) {
    const bool is_plain =
        letter >= ' ' && letter <= '~' && std::string_view("\"\\$@?").find(letter) == std::string_view::npos;
    quoted += is_plain ? std::string(1, letter) : fmt::format("\\{:03o}", static_cast<unsigned char>(letter));
  }
  return quoted + '"';
}

}  // namespace tilecheck::repro
