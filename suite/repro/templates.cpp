#include "suite/repro/templates.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "support/text.h"

namespace tilecheck {
std::string_view ReproTemplate(std::string_view name);
}

namespace tilecheck::repro {
namespace {

// Whether the code has the name as a whole word, outside comments.
bool Uses(const std::string& code, const std::string& name) {
  const auto is_letter = [&](size_t at) {
    return at < code.size() && (std::isalnum(static_cast<unsigned char>(code[at])) != 0 || code[at] == '_');
  };
  for (size_t at = code.find(name); at != std::string::npos; at = code.find(name, at + 1)) {
    const size_t line = code.rfind('\n', at) + 1;
    const bool is_comment =
        std::string_view(code).substr(line, at - line).find("//") != std::string_view::npos;
    if (!is_comment && !is_letter(at - 1) && !is_letter(at + name.size())) return true;
  }
  return false;
}

}  // namespace

Templates::Templates(const std::string& backend, Lookup lookup) : lookup_(std::move(lookup)) {
  std::vector<std::string> files{"common.txt", backend + ".txt"};
  if (backend.starts_with("d3d")) files.emplace_back("direct3d.txt");
  if (backend == "vulkan") files.emplace_back("newer_vulkan.h");
  for (const std::string& file : files) {
    sections_.emplace_back();  // For the lines before the first section.
    for (const std::string& line : Split(Replaced(std::string(ReproTemplate(file)), "\r", ""), '\n')) {
      if (line.starts_with("//// ")) {
        const std::vector<std::string> words = Split(line, ' ');
        sections_.push_back({words[1], {words.begin() + 2, words.end()}, {}});
      } else {
        sections_.back().lines.push_back(line);
      }
    }
  }
  for (Section& section : sections_) {
    while (!section.lines.empty() && section.lines.back().empty()) section.lines.pop_back();
  }
}

const Templates::Section* Templates::Find(std::string_view kind, std::string_view name) const {
  const auto found = std::find_if(sections_.begin(), sections_.end(), [&](const Section& each) {
    return each.kind == kind && (name.empty() || std::count(each.names.begin(), each.names.end(), name) > 0);
  });
  return found == sections_.end() ? nullptr : &*found;
}

bool Templates::Has(std::string_view kind, std::string_view name) const {
  return Find(kind, name) != nullptr;
}

std::string Templates::Text(std::string_view kind, std::string_view name) const {
  const Section* const section = Find(kind, name);
  if (section == nullptr) throw ExportError(fmt::format("no template has the {} '{}'", kind, name));
  return Filled(*section);
}

std::string Templates::Filled(const Section& section) const {
  std::string text;
  for (const std::string& line : section.lines) {
    if (line.starts_with("`+")) {
      text += Text("part", line.substr(2, line.size() - 3));
      continue;
    }
    const bool is_optional = line.starts_with('?');
    std::string missing;
    if (const auto filled = FilledLine(is_optional ? " " + line.substr(1) : line, missing)) {
      text += *filled + "\n";
    } else if (!is_optional) {
      throw ExportError(fmt::format("its check needs {}, which was not recorded", missing));
    }
  }
  return text;
}

std::optional<std::string> Templates::FilledLine(const std::string& line, std::string& missing) const {
  std::vector<std::string> pieces = Split(line, '`');
  for (size_t i = 1; i < pieces.size(); i += 2) {
    missing = pieces[i];
    const Section* const term = Find("term", pieces[i]);
    const auto value = term != nullptr ? FilledLine(term->lines.front(), missing) : lookup_(pieces[i]);
    if (!value) return std::nullopt;
    pieces[i] = *value;
  }
  return Join(pieces, "");
}

void Templates::AddHelpers(const std::string& code, std::vector<const Section*>& added,
                           std::string& helpers) const {
  for (const Section& section : sections_) {
    const auto is_used = [&](const std::string& name) { return Uses(code, name); };
    if (section.kind != "helper" || std::count(added.begin(), added.end(), &section) > 0 ||
        std::none_of(section.names.begin(), section.names.end(), is_used)) {
      continue;
    }
    added.push_back(&section);
    const std::string text = Filled(section);
    AddHelpers(text, added, helpers);
    helpers += text;
  }
}

std::string Templates::HelpersFor(const std::string& code) const {
  std::vector<const Section*> added;
  std::string helpers;
  AddHelpers(code, added, helpers);
  return helpers;
}

bool Templates::NeedsFeature(const std::string& names, std::string_view code) const {
  for (const std::string& name : Split(names, ' ')) {
    const Section* const section = Find("feature", name);
    if (section == nullptr) continue;
    return std::ranges::any_of(section->lines,
                               [&](const std::string& text) { return Mentions(code, {text}); });
  }
  return true;
}

std::string Templates::ConditionsFor(const std::string& code) const {
  std::string conditions;
  for (const Section& section : sections_) {
    const auto occurs = [&](const std::string& text) { return code.find(text) != std::string::npos; };
    if (section.kind == "when" && std::any_of(section.names.begin(), section.names.end(), occurs)) {
      conditions += Filled(section);
    }
  }
  return conditions;
}

}  // namespace tilecheck::repro
