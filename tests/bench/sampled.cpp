// tilecheck on Vulkan, with a profiler that knows when the suite is inside a call of the driver. Each process
// appends a byte to the file TILECHECK_SAMPLES for each millisecond of CPU time that its main thread spends
// anywhere else.
#include <fcntl.h>
#include <unistd.h>
#include <volk.h>

#include <atomic>
#include <csignal>
#include <ctime>
#include <fstream>

#include "suite/runner/commands/commands.h"
#include "support/os.h"

namespace {

std::atomic<bool> in_driver = false;
int samples = -1;

struct InDriver {
  InDriver() { in_driver = true; }
  InDriver(const InDriver&) = delete;
  InDriver& operator=(const InDriver&) = delete;
  ~InDriver() { in_driver = false; }
};

// Puts a wrapper in the place of one of volk's function pointers.
template <auto& kPointer, typename Result, typename... Args>
void Wrap(Result (*real)(Args...)) {
  static Result (*wrapped)(Args...) = nullptr;
  wrapped = real;
  kPointer = [](Args... args) {
    const InDriver mark;
    return wrapped(args...);
  };
}

// The kernel delivers a timer no oftener than its tick, and counts the periods in between as overruns.
void OnTick(int /*signal*/, siginfo_t* info, void* /*context*/) {
  for (int i = 0; i <= info->si_overrun && !in_driver; ++i) {
    if (write(samples, ".", 1) != 1) _exit(1);
  }
}

void StartSampling() {
  samples = open(tilecheck::os::Environment("TILECHECK_SAMPLES").c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  struct sigaction action {};
  action.sa_sigaction = OnTick;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaction(SIGPROF, &action, nullptr);
  sigevent event{};
  event.sigev_notify = SIGEV_THREAD_ID;
  event.sigev_signo = SIGPROF;
  event._sigev_un._tid = gettid();
  timer_t timer{};
  // From the thread's start, so that loading the program counts.
  const itimerspec period{{0, 1'000'000}, {0, 1'000'000}};
  if (timer_create(CLOCK_THREAD_CPUTIME_ID, &event, &timer) != 0 ||
      timer_settime(timer, TIMER_ABSTIME, &period, nullptr) != 0) {
    _exit(1);
  }
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> arguments = tilecheck::os::Arguments(argc, argv);
  tilecheck::Backend backend = tilecheck::VulkanBackend();
  backend.open = [open = backend.open](const tilecheck::DeviceOptions& options) {
    const InDriver mark;
    std::unique_ptr<tilecheck::Device> device = open(options);
#define WRAP(name) Wrap<name>(name);
#include "vulkan_functions.inc"
    return device;
  };
  if (arguments.at(1) == "--worker") {
    StartSampling();
    return tilecheck::Main(arguments, {&backend, 1});
  }
  // All of the parent's time is the suite's.
  const int code = tilecheck::Main(arguments, {&backend, 1});
  std::ofstream(tilecheck::os::Environment("TILECHECK_SAMPLES"), std::ios::app)
      << std::string(std::clock() / (CLOCKS_PER_SEC / 1000), '.');
  return code;
}
