#include "support/json_text.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace tilecheck {

Json ToJson(std::string_view text) {
  const bool plain = std::all_of(text.begin(), text.end(), [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
  });
  if (plain) return {std::string(1, '"').append(text).append(1, '"')};
  return {
      nlohmann::ordered_json(text).dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace)};
}

JsonObject& JsonObject::AddJson(std::string_view key, const Json& value) {
  if (value.present()) {
    members_.append(members_.empty() ? "" : ",").append(ToJson(key).text).append(":").append(value.text);
  }
  return *this;
}

}  // namespace tilecheck
