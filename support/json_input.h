#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "support/enum_names.h"
#include "support/json_text.h"

// The one reader of JSON. Every fault is an InputError with the file, the line, the path and the cause.
namespace tilecheck {

inline constexpr size_t kMaxJsonBytes = size_t{256} << 20;
inline constexpr size_t kMaxJsonNesting = 64;
inline constexpr size_t kMaxJsonKeys = 4096;
// These bound the memory of a tree. A report of the most bytes stays below both.
inline constexpr size_t kMaxJsonValues = 20'000'000;
inline constexpr size_t kMaxJsonObjects = 4'000'000;

class JsonDocument;

// A place in a document, which must outlive it.
class JsonNode {
 public:
  JsonNode(const JsonDocument& document, const nlohmann::ordered_json& value)
      : document_(&document), value_(&value) {}

  [[nodiscard]] JsonNode operator[](std::string_view key) const;
  // Nothing if the key is absent or null.
  [[nodiscard]] std::optional<JsonNode> Find(std::string_view key) const;
  void AllowKeys(std::initializer_list<std::string_view> keys) const {
    AllowKeys({keys.begin(), keys.end()});
  }
  void AllowKeys(std::span<const std::string_view> keys) const;
  // Call it first: a newer file may differ in any other way.
  void RequireSchemaVersion(uint64_t newest) const;

  [[nodiscard]] std::vector<JsonNode> Items() const;
  [[nodiscard]] std::vector<JsonNode> Items(size_t count) const;
  [[nodiscard]] std::vector<std::pair<std::string, JsonNode>> Members() const;

  [[nodiscard]] bool IsArray() const;
  [[nodiscard]] bool Bool() const;
  [[nodiscard]] const std::string& String() const;
  [[nodiscard]] std::vector<std::string> Strings() const;
  [[nodiscard]] uint64_t Uint64(uint64_t min = 0, uint64_t max = std::numeric_limits<uint64_t>::max()) const;
  [[nodiscard]] uint32_t Uint32(uint32_t min = 0, uint32_t max = std::numeric_limits<uint32_t>::max()) const {
    return static_cast<uint32_t>(Uint64(min, max));
  }
  [[nodiscard]] size_t OneOf(std::span<const std::string_view> names) const;
  template <typename Enum>
  [[nodiscard]] Enum As() const {
    return static_cast<Enum>(OneOf(kNames<Enum>));
  }
  [[nodiscard]] Json Text() const;
  // With sorted keys, so that equal values give equal text.
  [[nodiscard]] std::string CanonicalText() const;

  // The value of an optional key, or an empty one.
  [[nodiscard]] std::string StringOrEmpty(std::string_view key) const;
  [[nodiscard]] bool Flag(std::string_view key) const;

  [[noreturn]] void Fail(std::string_view cause) const;

 private:
  void RequireType(bool matches, std::string_view type) const;

  const JsonDocument* document_;
  const nlohmann::ordered_json* value_;
};

class JsonDocument {
 public:
  // Takes any Unicode encoding, and comments. `source` names the input in errors.
  JsonDocument(std::string bytes, std::string source);
  [[nodiscard]] static JsonDocument FromFile(const std::string& path);
  JsonDocument(const JsonDocument&) = delete;
  JsonDocument& operator=(const JsonDocument&) = delete;
  ~JsonDocument();

  [[nodiscard]] JsonNode root() const { return {*this, *root_}; }
  [[nodiscard]] bool HasComments() const;
  [[noreturn]] void Fail(const nlohmann::ordered_json& place, std::string_view cause) const;

 private:
  std::string source_;
  std::string text_;
  std::unique_ptr<nlohmann::ordered_json> root_;
};

// For comparing values that a tool such as jq may have written again.
[[nodiscard]] Json WithSortedKeys(const Json& json);

}  // namespace tilecheck
