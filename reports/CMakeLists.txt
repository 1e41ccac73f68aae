tilecheck_library(
  tilecheck_reports
  case_json.cpp
  compare/comparison.cpp
  compare/digest.cpp
  compare/html.cpp
  compare/text.cpp
  crash_site.cpp
  diff.cpp
  evidence.cpp
  findings/findings.cpp
  findings/grouping.cpp
  findings/sentence.cpp
  findings/trigger.cpp
  findings/vocabulary.cpp
  gate/baseline.cpp
  gate/baseline_update.cpp
  gate/gate.cpp
  gate/migration.cpp
  gate/id_pattern.cpp
  html.cpp
  junit.cpp
  merge.cpp
  page.cpp
  report.cpp
  report_json.cpp
  scope.cpp
  summary.cpp)
target_link_libraries(tilecheck_reports PUBLIC tilecheck_support)
tilecheck_embed(tilecheck_reports PageFile page/compare.css page/compare.html page/compare.js page/dom.js
                page/page.css page/page.html page/page.js)
