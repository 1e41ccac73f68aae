#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <link.h>
#include <poll.h>
#include <sched.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <system_error>
#include <thread>
#include <utility>

#include "support/os.h"
#include "support/stack_posix.h"

namespace tilecheck::os {
namespace {

std::atomic<bool> interrupted{false};

class Descriptor {
 public:
  Descriptor() = default;
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { Reset(); }

  void Reset(int number = -1) {
    if (number_ >= 0) close(number_);
    number_ = number;
  }
  [[nodiscard]] int get() const { return number_; }

 private:
  int number_ = -1;
};

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
    reader.Reset(ends[0]);
    writer.Reset(ends[1]);
  }

  // Appends one read's worth. Closes the reader at the end of the stream.
  void ReadInto(std::string& text) {
    std::array<char, 1 << 16> buffer;  // NOLINT(*-member-init): filled by read.
    const ssize_t count = read(reader.get(), buffer.data(), buffer.size());
    if (count > 0) text.append(buffer.data(), static_cast<size_t>(count));
    if (count == 0) reader.Reset();
  }

  Descriptor reader;
  Descriptor writer;
};

constexpr int kTraceDescriptor = 3;  // In the child.

struct Unmapper {
  void operator()(TracePage* page) const { munmap(page, sizeof *page); }
};

TracePage* MapTracePage(int file) {
  void* page = mmap(nullptr, sizeof(TracePage), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  return page == MAP_FAILED ? nullptr : static_cast<TracePage*>(page);
}

// The descriptor may be any file that the process inherited, if the parent could make no page.
bool IsTraceFile(int file) {
  struct stat status {};
  return fstat(file, &status) == 0 && status.st_nlink == 0 && status.st_size == sizeof(TracePage);
}

struct SpawnPlan {
  SpawnPlan() {
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
  }
  SpawnPlan(const SpawnPlan&) = delete;
  SpawnPlan& operator=(const SpawnPlan&) = delete;
  ~SpawnPlan() {
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
  }

  posix_spawn_file_actions_t actions{};
  posix_spawnattr_t attributes{};
};

std::string DescribeEnd(const siginfo_t& end) {
  if (end.si_code == CLD_EXITED) return fmt::format("exit code {}", end.si_status);
  constexpr std::array<std::pair<int, const char*>, 7> kSignals{{{SIGSEGV, "SIGSEGV"},
                                                                 {SIGABRT, "SIGABRT"},
                                                                 {SIGBUS, "SIGBUS"},
                                                                 {SIGFPE, "SIGFPE"},
                                                                 {SIGILL, "SIGILL"},
                                                                 {SIGKILL, "SIGKILL"},
                                                                 {SIGTRAP, "SIGTRAP"}}};
  for (const auto& [number, name] : kSignals) {
    if (number == end.si_status) return fmt::format("signal {} ({})", number, name);
  }
  return fmt::format("signal {}", end.si_status);
}

}  // namespace

std::vector<std::string> Arguments(int argc, char** argv) { return {argv, argv + argc}; }

std::string Environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::string ExecutablePath() { return std::filesystem::read_symlink("/proc/self/exe").string(); }

long ProcessId() { return getpid(); }

void CloseDescriptor(int descriptor) { close(descriptor); }

unsigned CoreCount() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? static_cast<unsigned>(CPU_COUNT(&cores)) : 1;
}

bool FlushToDisk(std::FILE* file) {
  return std::fflush(file) == 0 && (fdatasync(fileno(file)) == 0 || errno == EINVAL);
}

std::FILE* OpenForAppending(const std::string& path) { return std::fopen(path.c_str(), "abe"); }

bool IsTerminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

std::string QuoteForShell(const std::string& word) {
  constexpr const char* kPlain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:=,";
  if (!word.empty() && word.find_first_not_of(kPlain) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char letter : word) quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return quoted + "'";
}

std::string AssignmentForShell(const char* name) {
  const std::string value = Environment(name);
  return value.empty() ? "" : fmt::format("{}={} ", name, QuoteForShell(value));
}

void CatchInterrupts() {
  std::signal(SIGPIPE, SIG_IGN);
  struct sigaction action {};
  action.sa_flags = SA_RESTART;
  action.sa_handler = [](int /*signal*/) {
    // With --jobs 0 a hung driver never lets the flag be seen, and the alarm then ends the program.
    constexpr unsigned kSecondsToFinish = 10;
    if (!interrupted.exchange(true)) alarm(kSecondsToFinish);
  };
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);  // nohup's choice stands.
}

bool Interrupted() { return interrupted; }

// RTLD_NODELETE: graphics runtimes leave threads and exit handlers behind.
SharedLibrary::SharedLibrary(const std::string& path) {
  void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
  if (handle == nullptr) throw std::runtime_error(dlerror());
  handle_.reset(handle, dlclose);
}

SharedLibrary::Symbol SharedLibrary::FindSymbol(const char* name) const {
  return reinterpret_cast<Symbol>(dlsym(handle_.get(), name));
}

std::optional<SharedLibrary> SharedLibrary::Holding(const void* address) {
  Dl_info info{};
  void* module = nullptr;
  // The program itself has no name here.
  if (dladdr1(address, &info, &module, RTLD_DL_LINKMAP) == 0 ||
      *static_cast<link_map*>(module)->l_name == '\0') {
    return std::nullopt;
  }
  return SharedLibrary(info.dli_fname);
}

std::optional<SharedLibrary> SharedLibrary::Loaded(const std::string& name) {
  const std::unique_ptr<void, int (*)(void*)> handle(dlopen(name.c_str(), RTLD_NOW | RTLD_NOLOAD), dlclose);
  return handle ? std::optional(SharedLibrary(name)) : std::nullopt;
}

std::optional<uint32_t> SharedLibrary::ExportedNumber(const std::string& path, const char* name) {
  const std::unique_ptr<void, int (*)(void*)> handle(dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL), dlclose);
  if (!handle) throw std::runtime_error(dlerror());
  const auto* number = static_cast<const uint32_t*>(dlsym(handle.get(), name));
  return number != nullptr ? std::optional(*number) : std::nullopt;
}

std::string SharedLibrary::Path() const {
  link_map* module = nullptr;
  return dlinfo(handle_.get(), RTLD_DI_LINKMAP, static_cast<void*>(&module)) == 0 ? module->l_name : "";
}

std::string SharedLibrary::Version() const { return ""; }  // NOLINT(*-to-static): Windows needs the handle.

struct ChildProcess::State {
  Pipe input;
  Pipe messages;
  Pipe printed;
  std::unique_ptr<TracePage, Unmapper> trace;
  pid_t id = 0;
  bool is_answering = false;  // A message has come since the last request.

  // WNOWAIT keeps the id reserved until the destructor has killed the group.
  [[nodiscard]] std::optional<siginfo_t> End() const {
    siginfo_t end{};
    waitid(P_PID, static_cast<id_t>(id), &end, WEXITED | WNOHANG | WNOWAIT);
    return end.si_pid == 0 ? std::nullopt : std::optional(end);
  }
};

ChildProcess::ChildProcess(const std::vector<std::string>& arguments, const std::string& tool)
    : state_(std::make_unique<State>()) {
  std::signal(SIGPIPE, SIG_IGN);
  std::vector<std::string> words{tool.empty() ? ExecutablePath() : tool};
  words.insert(words.end(), arguments.begin(), arguments.end());
  std::vector<char*> argv(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) argv[i] = words[i].data();

  Descriptor trace;
  trace.Reset(memfd_create("trace", MFD_CLOEXEC));
  if (trace.get() < 0 && errno == EMFILE)
    throw std::system_error(errno, std::generic_category(), "memfd_create");
  if (ftruncate(trace.get(), sizeof(TracePage)) == 0) state_->trace.reset(MapTracePage(trace.get()));

  SpawnPlan plan;
  posix_spawn_file_actions_adddup2(&plan.actions, state_->input.reader.get(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&plan.actions, state_->messages.writer.get(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&plan.actions, state_->printed.writer.get(), STDERR_FILENO);
  if (state_->trace) posix_spawn_file_actions_adddup2(&plan.actions, trace.get(), kTraceDescriptor);
  // A group of its own: Ctrl-C reaches only the parent, and one kill ends whatever the driver started.
  posix_spawnattr_setflags(&plan.attributes, POSIX_SPAWN_SETPGROUP);
  // By the link, not the path: the file may have been rebuilt since this run began.
  const char* const file = tool.empty() ? "/proc/self/exe" : tool.c_str();
  const int error = posix_spawnp(&state_->id, file, &plan.actions, &plan.attributes, argv.data(), environ);
  if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start a worker");
  state_->input.reader.Reset();
  state_->messages.writer.Reset();
  state_->printed.writer.Reset();
}

ChildProcess::~ChildProcess() {
  kill(-state_->id, SIGKILL);
  const auto deadline = std::chrono::steady_clock::now() + kLongestWaitForEnd;
  while (waitpid(state_->id, nullptr, WNOHANG) == 0 && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::microseconds(500));
  }
}

void ChildProcess::Send(std::string_view text) {
  state_->is_answering = false;
  while (!text.empty()) {
    const ssize_t count = write(state_->input.writer.get(), text.data(), text.size());
    if (count <= 0) return;
    text.remove_prefix(static_cast<size_t>(count));
  }
}

void ChildProcess::EndInput() { state_->input.writer.Reset(); }

std::optional<std::string> ChildProcess::Poll(std::chrono::milliseconds patience, std::string& messages,
                                              std::string& printed) {
  // Lets a batch's answers gather: waking this process for each costs the child as much as a query does.
  if (std::exchange(state_->is_answering, false) && patience.count() > 0) {
    std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  std::array<pollfd, 2> streams{
      {{state_->messages.reader.get(), POLLIN, 0}, {state_->printed.reader.get(), POLLIN, 0}}};
  const bool closed = streams[0].fd < 0 && streams[1].fd < 0;
  if (poll(streams.data(), streams.size(), closed ? 1 : static_cast<int>(patience.count())) > 0) {
    state_->is_answering = streams[0].revents != 0;
    if (state_->is_answering) state_->messages.ReadInto(messages);
    if (streams[1].revents != 0) state_->printed.ReadInto(printed);
    return std::nullopt;
  }
  const std::optional<siginfo_t> end = state_->End();
  if (!end || poll(streams.data(), streams.size(), 0) > 0) return std::nullopt;
  return DescribeEnd(*end);
}

TracePage ChildProcess::LastTrace() {
  if (!state_->trace) return {};
  // First, since the signal may make a sleeping call return.
  const auto call = state_->trace->call;
  tgkill(state_->id, state_->id, kStackSignal);
  // A call that is stuck in the kernel never sees the signal.
  for (int tries = 0; tries < 200 && !state_->End(); ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  TracePage page = *state_->trace;
  page.call = call;
  return page;
}

ParentChannel::ParentChannel()
    : stream_(fdopen(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, kTraceDescriptor + 1), "w"), std::fclose) {
  if (!stream_) throw std::system_error(errno, std::generic_category(), "cannot reach the parent");
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  // Never unmapped: a driver may crash in its exit handlers.
  if (TracePage* page = IsTraceFile(kTraceDescriptor) ? MapTracePage(kTraceDescriptor) : nullptr) {
    close(kTraceDescriptor);
    ShowCallsIn(*page);
    RecordFatalStacksIn(*page);
  }
  // A signal to the whole job is for the parent: a worker that died of it would look like a crash of the
  // driver.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, SIG_IGN);
  dup2(STDERR_FILENO, STDOUT_FILENO);
  std::setvbuf(stdout, nullptr, _IONBF, 0);
}

void ParentChannel::Send(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stream_.get());
  std::fflush(stream_.get());
}

}  // namespace tilecheck::os
