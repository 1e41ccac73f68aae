#pragma once

#include <functional>

#include "support/json_input.h"

namespace tilecheck {

// What a user's copy of the expectations took from the built-in files.
struct Borrowed {
  std::vector<std::string> names;  // As the user is told of them.
  std::string values;              // For the hash.

  void Add(std::string name, const JsonNode& value);
};

// An object of a user's copy, laid over the built-in one, which shows through where the copy lacks something.
// Each node stays in its own document, so an error names the user's file and line.
class Overlay {
 public:
  // What makes two entries of a list the same one, given the value of their identifying key.
  using Identity = std::function<std::string(const JsonNode&)>;
  // Whether a list gains the built-in entries that it lacks, or is the user's own choice.
  enum class Gaps { kFill, kKeep };

  Overlay(JsonNode own, std::optional<JsonNode> built_in, Borrowed& borrowed)
      : own_(own), built_in_(built_in), borrowed_(&borrowed) {}

  [[nodiscard]] const JsonNode& own() const { return own_; }
  [[nodiscard]] Borrowed& borrowed() const { return *borrowed_; }
  void AllowKeys(std::span<const std::string_view> keys) const { own_.AllowKeys(keys); }
  void AllowKeys(std::initializer_list<std::string_view> keys) const { own_.AllowKeys(keys); }

  [[nodiscard]] JsonNode operator[](std::string_view key) const;
  // An optional field. The copy's `null` says that there is none.
  [[nodiscard]] std::optional<JsonNode> Find(std::string_view key) const;
  [[nodiscard]] Overlay Object(std::string_view key) const;
  // The objects of the list `key`, each over the built-in one with the same `id_key`.
  [[nodiscard]] std::vector<Overlay> Entries(std::string_view key, std::string_view id_key, Gaps gaps,
                                             const Identity& identity = &JsonNode::CanonicalText) const;
  // The built-in list's values of `id_key`.
  [[nodiscard]] std::vector<std::string_view> BuiltInIds(std::string_view key, std::string_view id_key) const;
  [[nodiscard]] std::optional<JsonNode> BuiltIn(std::string_view key) const;

 private:
  [[nodiscard]] std::vector<JsonNode> BuiltInItems(std::string_view key) const;

  JsonNode own_;
  std::optional<JsonNode> built_in_;
  Borrowed* borrowed_;
};

}  // namespace tilecheck
