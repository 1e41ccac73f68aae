#include "support/call_mark.h"

#include <utility>

#include "support/trace_page.h"

namespace tilecheck {
namespace {

struct Marks {
  TracePage* page = nullptr;
  std::string_view current;
};
thread_local Marks marks;

std::string_view Show(std::string_view call) {
  if (marks.page != nullptr) marks.page->call.Set(call);
  return std::exchange(marks.current, call);
}

}  // namespace

void ShowCallsIn(TracePage& page) { marks.page = &page; }

CallMark::CallMark(std::string_view call) noexcept : outer_(Show(call)) {}

CallMark::~CallMark() { Show(outer_); }

}  // namespace tilecheck
