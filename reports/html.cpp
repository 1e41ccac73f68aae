#include "reports/html.h"

#include <ostream>
#include <sstream>

#include "reports/report_json.h"

namespace tilecheck {

std::string_view PageFile(std::string_view name);

void WriteHtml(std::ostream& out, const Report& report) {
  std::ostringstream json;
  WriteReportJson(json, report);
  const std::string text = std::move(json).str();

  out << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      << "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      << "<title>tilecheck: " << NameOf(VerdictOf(report)) << "</title>\n<style>\n"
      << PageFile("page.css") << "</style>\n</head>\n<body>\n<noscript>Verdict: " << NameOf(VerdictOf(report))
      << ". The details need JavaScript.</noscript>\n"
      << PageFile("page.html") << "<script id=\"report\" type=\"application/json\">\n";
  // A '<' occurs only in strings, and without one no text can end the element.
  std::string_view rest = text;
  for (size_t next = rest.find('<'); next != std::string_view::npos; next = rest.find('<')) {
    out << rest.substr(0, next) << "\\u003c";
    rest.remove_prefix(next + 1);
  }
  out << rest << "</script>\n<script>\n" << PageFile("page.js") << "</script>\n</body>\n</html>\n";
}

}  // namespace tilecheck
