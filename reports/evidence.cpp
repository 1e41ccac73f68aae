#include "reports/evidence.h"

#include <algorithm>

#include "support/json_input.h"

namespace tilecheck {
namespace {

bool IsWordLetter(char letter) {
  return (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') || letter == '_' ||
         letter == '.';
}

const std::string& RequireWord(const JsonNode& node, const std::string& word) {
  if (word.empty() || !std::all_of(word.begin(), word.end(), IsWordLetter)) {
    node.Fail("a trait, and a parameter's name and value, take only a-z, 0-9, _ and .");
  }
  return word;
}

}  // namespace

Json ToJson(const Symptom& symptom) {
  if (symptom.kind == SymptomKind::kUnknown) return {};
  return JsonObject()
      .Add("kind", NameOf(symptom.kind))
      .AddIf(!symptom.call.empty(), "call", symptom.call)
      .AddIf(!symptom.check.empty(), "check", symptom.check)
      .Close();
}

Symptom ReadSymptom(const JsonNode& node) {
  node.AllowKeys({"kind", "call", "check"});
  return {node["kind"].As<SymptomKind>(), node.StringOrEmpty("call"), node.StringOrEmpty("check")};
}

void AddWord(std::string& words, std::string_view word) {
  if (!words.empty()) words += ' ';
  words += word;
}

void AddParameter(std::string& parameters, std::string_view name, std::string_view value) {
  if (!parameters.empty()) parameters += ' ';
  for (const char letter : name) parameters += IsWordLetter(letter) ? letter : '_';
  parameters += '=';
  for (const char letter : value) parameters += IsWordLetter(letter) ? letter : '_';
}

bool HasWord(std::string_view words, std::string_view word) {
  for (size_t at = words.find(word); at != std::string_view::npos; at = words.find(word, at + 1)) {
    const size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) return true;
  }
  return false;
}

std::vector<std::string_view> WordsOf(std::string_view words) {
  std::vector<std::string_view> each;
  for (size_t start = 0; start < words.size(); start += each.back().size() + 1) {
    each.push_back(words.substr(start, words.find(' ', start) - start));
  }
  return each;
}

// Words need no escapes.
Json ParametersJson(std::string_view parameters) {
  if (parameters.empty()) return {};
  std::string text = "{\"";
  text.reserve(2 * parameters.size() + 8);
  for (const char letter : parameters) {
    if (letter == '=' || letter == ' ') {
      text += letter == '=' ? "\":\"" : "\",\"";
    } else {
      text += letter;
    }
  }
  return {std::move(text += "\"}")};
}

std::string ReadParameters(const JsonNode& node) {
  std::string parameters;
  for (const auto& [name, value] : node.Members()) {
    AddParameter(parameters, RequireWord(value, name), RequireWord(value, value.String()));
  }
  return parameters;
}

std::string ReadTraits(const JsonNode& node) {
  std::string traits;
  for (const JsonNode& trait : node.Items()) AddWord(traits, RequireWord(trait, trait.String()));
  return traits;
}

}  // namespace tilecheck
