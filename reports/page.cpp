#include "reports/page.h"

#include <ostream>
#include <string>

namespace tilecheck {

std::string_view PageFile(std::string_view name);

void WritePage(std::ostream& out, const PageKind& page, std::string_view json) {
  out << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      << "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      << "<title>tilecheck: " << page.title << "</title>\n<style>\n";
  for (const std::string_view style : page.styles) out << PageFile(style);
  const std::string name(page.files);
  out << "</style>\n</head>\n<body>\n<noscript>tilecheck: " << page.title
      << ". The details need JavaScript.</noscript>\n"
      << PageFile(name + ".html") << "<script id=\"report\" type=\"application/json\">\n";
  // A '<' occurs only in strings, and without one no text can end the element.
  for (size_t next = json.find('<'); next != std::string_view::npos; next = json.find('<')) {
    out << json.substr(0, next) << "\\u003c";
    json.remove_prefix(next + 1);
  }
  out << json << "</script>\n<script>\n"
      << PageFile("dom.js") << PageFile(name + ".js") << "</script>\n</body>\n</html>\n";
}

}  // namespace tilecheck
