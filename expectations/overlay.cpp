#include "expectations/overlay.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace tilecheck {

void Borrowed::Add(std::string name, const JsonNode& value) {
  if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(std::move(name));
  values += value.CanonicalText();
}

std::optional<JsonNode> Overlay::BuiltIn(std::string_view key) const {
  return built_in_ ? built_in_->Find(key) : std::nullopt;
}

std::vector<JsonNode> Overlay::BuiltInItems(std::string_view key) const {
  const std::optional<JsonNode> list = BuiltIn(key);
  return list ? list->Items() : std::vector<JsonNode>{};
}

std::optional<JsonNode> Overlay::Find(std::string_view key) const {
  if (const auto value = own_.Find(key)) return value;
  const auto members = own_.Members();
  const auto is_key = [&](const auto& member) { return member.first == key; };
  if (std::any_of(members.begin(), members.end(), is_key)) return std::nullopt;
  const std::optional<JsonNode> value = BuiltIn(key);
  if (value) borrowed_->Add(fmt::format("the field '{}'", key), *value);
  return value;
}

JsonNode Overlay::operator[](std::string_view key) const {
  const std::optional<JsonNode> value = Find(key);
  return value ? *value : own_[key];
}

Overlay Overlay::Object(std::string_view key) const { return {(*this)[key], BuiltIn(key), *borrowed_}; }

std::vector<Overlay> Overlay::Entries(std::string_view key, std::string_view id_key, Gaps gaps,
                                      const Identity& identity) const {
  const std::vector<JsonNode> built_in = BuiltInItems(key);
  std::map<std::string, JsonNode> unmatched;
  for (const JsonNode& entry : built_in) unmatched.emplace(identity(entry[id_key]), entry);
  std::vector<Overlay> entries;
  for (const JsonNode& entry : (*this)[key].Items()) {
    std::optional<JsonNode> twin;
    if (const auto id = entry.Find(id_key)) {
      if (const auto match = unmatched.extract(identity(*id))) twin = match.mapped();
    }
    entries.emplace_back(entry, twin, *borrowed_);
  }
  if (gaps == Gaps::kKeep) return entries;
  for (const JsonNode& entry : built_in) {
    if (!unmatched.contains(identity(entry[id_key]))) continue;
    borrowed_->Add(entry[id_key].String(), entry);
    entries.emplace_back(entry, std::nullopt, *borrowed_);
  }
  return entries;
}

std::vector<std::string_view> Overlay::BuiltInIds(std::string_view key, std::string_view id_key) const {
  std::vector<std::string_view> ids;
  for (const JsonNode& entry : BuiltInItems(key)) ids.emplace_back(entry[id_key].String());
  return ids;
}

}  // namespace tilecheck
