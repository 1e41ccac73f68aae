#pragma once

#include <iosfwd>
#include <string_view>
#include <vector>

namespace tilecheck {

// A page of page/. None of this is escaped, so none of it may come from a report.
struct PageKind {
  std::string_view title;
  std::string_view files;  // The name of its .html and its .js.
  std::vector<std::string_view> styles;
};

// One file that needs no other. Its script finds `json` in the element "report".
void WritePage(std::ostream& out, const PageKind& page, std::string_view json);

}  // namespace tilecheck
