#include "support/json_text.h"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace tilecheck {

namespace {

void AppendString(std::string& json, std::string_view text) {
  const bool plain = std::all_of(text.begin(), text.end(), [](char letter) {
    return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\';
  });
  if (plain) {
    ((json += '"') += text) += '"';
  } else {
    json +=
        nlohmann::ordered_json(text).dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
  }
}

}  // namespace

Json ToJson(std::string_view text) {
  Json json;
  json.text.reserve(text.size() + 2);
  AppendString(json.text, text);
  return json;
}

JsonObject& JsonObject::AddJson(std::string_view key, const Json& value) {
  constexpr size_t kUsualBytes = 400;
  if (!value.present()) return *this;
  if (members_.empty()) {
    members_.reserve(kUsualBytes);
  } else {
    members_ += ',';
  }
  AppendString(members_, key);
  (members_ += ':') += value.text;
  return *this;
}

}  // namespace tilecheck
