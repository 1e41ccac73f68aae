#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// JSON as finished text: results cross a pipe and reach the report without a tree being built for them.
namespace tilecheck {

struct Json {
  std::string text;  // Empty stands for an absent value.

  [[nodiscard]] bool present() const { return !text.empty(); }
  bool operator==(const Json&) const = default;
};

// Malformed UTF-8 becomes U+FFFD.
[[nodiscard]] Json ToJson(std::string_view text);
[[nodiscard]] inline Json ToJson(Json json) { return json; }

template <std::integral Number>
[[nodiscard]] Json ToJson(Number number) {
  if constexpr (std::same_as<Number, bool>) {
    return {number ? "true" : "false"};
  } else {
    return {std::to_string(number)};
  }
}

template <typename Value>
[[nodiscard]] Json ToJson(const std::optional<Value>& value) {
  return value ? ToJson(*value) : Json{"null"};
}

template <typename Item>
[[nodiscard]] Json ToJson(const std::vector<Item>& items) {
  std::string text = "[";
  for (const Item& item : items) text.append(text.size() > 1 ? "," : "").append(ToJson(item).text);
  return {std::move(text += ']')};
}

class JsonObject {
 public:
  template <typename Value>
  JsonObject& Add(std::string_view key, const Value& value) {
    return AddJson(key, ToJson(value));
  }
  template <typename Value>
  JsonObject& AddIf(bool condition, std::string_view key, const Value& value) {
    return condition ? Add(key, value) : *this;
  }
  [[nodiscard]] Json Close() const { return {"{" + members_ + "}"}; }

 private:
  JsonObject& AddJson(std::string_view key, const Json& value);

  std::string members_;
};

}  // namespace tilecheck
