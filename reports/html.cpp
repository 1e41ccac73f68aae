#include "reports/html.h"

#include <sstream>

#include "reports/page.h"
#include "reports/report_json.h"

namespace tilecheck {

void WriteHtml(std::ostream& out, const Report& report) {
  std::ostringstream json;
  WriteReportJson(json, report);
  WritePage(out, {.title = NameOf(VerdictOf(report)), .files = "page", .styles = {"page.css"}},
            std::move(json).str());
}

}  // namespace tilecheck
