#include "suite/repro/messages.h"

#include <algorithm>
#include <charconv>

namespace tilecheck::repro {
namespace {

// These characters never occur in a program's text.
constexpr char kFieldEnd = '\x1f';
constexpr char kLineFeed = '\x1e';

using Map = std::map<std::string, std::string>;

struct MessageWriter {
  void operator()(const std::string& text) { line.append(text).push_back(kFieldEnd); }
  void operator()(const Map& map) {
    (*this)(map.size());
    for (const auto& [key, value] : map) {
      (*this)(key);
      (*this)(value);
    }
  }
  void operator()(const std::vector<uint32_t>& words) {
    (*this)(words.size());
    for (const uint32_t word : words) (*this)(word);
  }
  template <typename Number>
  void operator()(Number number) {
    line.append(std::to_string(static_cast<size_t>(number))).push_back(kFieldEnd);
  }

  std::string line;
};

struct MessageReader {
  void operator()(std::string& text) {
    const size_t end = line.find(kFieldEnd);
    if (end == std::string_view::npos) throw std::runtime_error("the worker sent a garbled message");
    text = line.substr(0, end);
    std::replace(text.begin(), text.end(), kLineFeed, '\n');
    line.remove_prefix(end + 1);
  }
  void operator()(Map& map) {
    size_t count = 0;
    (*this)(count);
    for (std::string key; count > 0; --count) {
      (*this)(key);
      (*this)(map[key]);
    }
  }
  void operator()(std::vector<uint32_t>& words) {
    size_t count = 0;
    (*this)(count);
    for (; count > 0; --count) (*this)(words.emplace_back());
  }
  template <typename Number>
  void operator()(Number& number) {
    std::string text;
    (*this)(text);
    size_t value = 0;
    std::from_chars(text.data(), text.data() + text.size(), value);
    number = static_cast<Number>(value);
  }

  std::string_view line;
};

template <typename Visitor, typename AnyNote>
void VisitFields(Visitor& visitor, AnyNote& note) {
  const auto visit = [&](auto&... fields) { (visitor(fields), ...); };
  visit(note.kind, note.number);
  if (auto& it = note.statement; note.kind == Note::Kind::kStatement) {
    visit(it.role, it.text, it.defines, it.about, it.call, it.subject, it.during_case, it.returns_status,
          it.failed, it.error, it.arguments, it.feature, it.words);
  }
  if (auto& it = note.verdict; note.kind == Note::Kind::kVerdict) {
    visit(it.kind, it.key, it.may_shrink, it.parts_only, it.unmapped_accesses, it.message, it.subject,
          it.inner_rule, it.blamed_query, it.facts, it.check, it.check_after, it.first_difference,
          it.needs_strict, it.error);
  }
}

}  // namespace

std::string Encode(const Note& note) {
  MessageWriter writer;
  VisitFields(writer, note);
  std::replace(writer.line.begin(), writer.line.end(), '\n', kLineFeed);
  return writer.line + '\n';
}

void Decode(std::string_view line, Note& note) {
  MessageReader reader{line};
  VisitFields(reader, note);
}

}  // namespace tilecheck::repro
