tilecheck_library(
  tilecheck_reports
  baseline.cpp
  baseline_update.cpp
  compare/comparison.cpp
  compare/digest.cpp
  compare/html.cpp
  compare/text.cpp
  crash_site.cpp
  diff.cpp
  editions.cpp
  evidence.cpp
  findings/findings.cpp
  findings/grouping.cpp
  findings/sentence.cpp
  findings/trigger.cpp
  findings/vocabulary.cpp
  gate.cpp
  globs.cpp
  html.cpp
  junit.cpp
  merge.cpp
  page.cpp
  patterns.cpp
  report.cpp
  report_json.cpp
  summary.cpp)
target_link_libraries(tilecheck_reports PUBLIC tilecheck_support)
tilecheck_embed(tilecheck_reports EditionFile editions/1.json)
tilecheck_embed(tilecheck_reports PageFile page/compare.css page/compare.html page/compare.js page/dom.js
                page/page.css page/page.html page/page.js)
