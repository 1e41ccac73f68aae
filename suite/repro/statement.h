#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace tilecheck::repro {

// The program cannot be written, for the reason given.
struct ExportError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// One piece of a program. In its text, a variable is `$kind_number`.
struct Statement {
  enum class Role {
    kComment,
    kValue,   // A declaration, a query or a creation. It is needed only if what it defines is.
    kShader,  // The same, for a shader's `words`. Its text is written last, at the end of the file.
    kAction,  // Has an effect.
    // The rest are needed only if the variable that they are `about` is.
    kRelease,
    kAssumption,
    kFeature,    // Enables a `feature` of a Vulkan device.
    kConstants,  // Has no text. Its `words` are the id and value of each specialisation constant of a module.
  };

  Role role = Role::kValue;
  std::string text;     // For a call, it has no semicolon.
  std::string defines;  // Variables, with spaces between them.
  std::string about;
  std::string call;          // The function's name, if this is a call.
  std::string subject;       // The resource that the case was checking.
  bool during_case = false;  // False while the device is being opened.
  bool returns_status = false;
  bool failed = false;  // It returned an error, or a list of an impossible length.
  std::string error;    // Why it could not be recorded.
  std::map<std::string, std::string> arguments;
  std::string feature;  // The names that a template may know it by, with spaces between them.
  std::vector<uint32_t> words;
};

// "VkImageCreateInfo", "pImage", "D3D12_BOX" and "ID3D12Heap*" give image_info, image, box and heap.
[[nodiscard]] std::string SnakeCase(std::string_view name);
// The variables in a text, in order and with their `$`.
[[nodiscard]] std::vector<std::string> VariablesIn(std::string_view text);

// The statements of a recording. Each goes to the sink as soon as it is added or changed, since the process
// may crash in any call.
class StatementList {
 public:
  using Sink = std::function<void(size_t index, const Statement&)>;

  explicit StatementList(Sink sink) : sink_(std::move(sink)) {}

  [[nodiscard]] size_t size() const { return size_; }
  size_t Add(const Statement& statement);
  void Replace(size_t index, const Statement& statement) { sink_(index, statement); }
  // A new variable, named after a type or parameter of an API.
  [[nodiscard]] std::string NewVariable(std::string_view after);
  // Adds a declaration, in which `@` stands for the variable, and returns that. Equal declarations share a
  // variable.
  [[nodiscard]] std::string Declare(std::string_view after, const std::string& declaration);

 private:
  Sink sink_;
  size_t size_ = 0;
  size_t variables_ = 0;
  std::map<std::string, std::string> declared_;
};

[[nodiscard]] bool Mentions(std::string_view text, std::initializer_list<std::string_view> words);
[[nodiscard]] std::string Replaced(std::string text, std::string_view old, std::string_view with);
// The text as a C++ string literal.
[[nodiscard]] std::string Quoted(std::string_view text);

}  // namespace tilecheck::repro
