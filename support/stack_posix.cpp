// The stack is walked by the compiler's own unwinder, which needs no frame pointers and no debug information.
#include "support/stack_posix.h"

#include <dlfcn.h>
#include <link.h>
#include <unistd.h>
#include <unwind.h>

#include <atomic>

namespace tilecheck::os {
namespace {

constexpr std::array kFatalSignals{SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, kStackSignal};
// The unwinder and dladdr take the loader's locks, which another thread may hold for ever.
constexpr unsigned kSecondsToUnwind = 2;

TracePage* trace = nullptr;
std::array<struct sigaction, NSIG> earlier_actions;
std::atomic<pid_t> dying_thread = 0;
std::atomic<int> fatal_signal = 0;

void NameFrame(uintptr_t address, TracePage::Frame& frame) {
  Dl_info info{};
  void* module = nullptr;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the unwinder gives numbers.
  if (dladdr1(reinterpret_cast<void*>(address), &info, &module, RTLD_DL_LINKMAP) == 0) return;
  const std::string_view path = info.dli_fname;
  frame.module.Set(path.substr(path.rfind('/') + 1));
  frame.offset = address - static_cast<link_map*>(module)->l_addr;
  if (info.dli_sname != nullptr) frame.symbol.Set(info.dli_sname);
}

// Each frame is kept as it is found: the walk may fault on the next.
_Unwind_Reason_Code AddFrame(_Unwind_Context* context, void* /*unused*/) {
  int interrupted = 0;
  const uintptr_t address = _Unwind_GetIPInfo(context, &interrupted);
  const bool is_handler_or_end = interrupted == 0 && (trace->depth == 0 || address == 0);
  if (is_handler_or_end) return _URC_NO_REASON;
  if (trace->depth >= trace->frames.size()) return _URC_END_OF_STACK;
  // A return address is one past its call, and so may be in the next line or function.
  NameFrame(interrupted != 0 ? address : address - 1, trace->frames[trace->depth]);
  ++trace->depth;
  return _URC_NO_REASON;
}

void EndByFirstSignal(int /*signal*/) {
  std::signal(fatal_signal, SIG_DFL);
  std::raise(fatal_signal);
}

void OnFatalSignal(int signal, siginfo_t* info, void* /*context*/) {
  pid_t first = 0;
  if (!dying_thread.compare_exchange_strong(first, gettid())) {
    if (first == gettid()) return EndByFirstSignal(signal);
    // A driver's threads often fault together. The first ends the process.
    for (;;) pause();
  }
  fatal_signal = signal;
  std::signal(SIGALRM, EndByFirstSignal);
  alarm(kSecondsToUnwind);
  _Unwind_Backtrace(AddFrame, nullptr);
  alarm(0);
  // A sanitizer's handler, or a core dump, then sees the fault itself, which repeats on return.
  sigaction(signal, &earlier_actions[signal], nullptr);
  const bool repeats = info->si_code > 0 && signal != SIGTRAP;
  if (!repeats) std::raise(signal);
  dying_thread = 0;
}

}  // namespace

void RecordFatalStacksIn(TracePage& page) {
  trace = &page;
  // Its first use loads and sets up what a handler could not.
  _Unwind_Backtrace([](_Unwind_Context*, void*) { return _URC_END_OF_STACK; }, nullptr);

  stack_t spare{};
  if (sigaltstack(nullptr, &spare) == 0 && (spare.ss_flags & SS_DISABLE) != 0) {
    static std::array<char, size_t{1} << 17> bytes;
    spare = {.ss_sp = bytes.data(), .ss_flags = 0, .ss_size = bytes.size()};
    sigaltstack(&spare, nullptr);
  }
  struct sigaction action {};
  action.sa_sigaction = OnFatalSignal;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
  for (const int signal : kFatalSignals) sigaction(signal, &action, &earlier_actions[signal]);
}

}  // namespace tilecheck::os
