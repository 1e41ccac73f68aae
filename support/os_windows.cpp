#include <windows.h>

#include <fcntl.h>
#include <fmt/format.h>
#include <io.h>
#include <shellapi.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>
#include <system_error>
#include <thread>

#include "support/os.h"
#include "support/trace_page.h"

namespace tilecheck::os {
namespace {

constexpr DWORD kLongestPath = 32768;
std::atomic<bool> interrupted{false};

struct HandleCloser {
  void operator()(HANDLE handle) const { CloseHandle(handle); }
};
using Handle = std::unique_ptr<void, HandleCloser>;

[[noreturn]] void ThrowLastError(const std::string& what) {
  throw std::system_error(static_cast<int>(GetLastError()), std::system_category(), what);
}

std::wstring Widen(const std::string& text) {
  std::wstring wide(text.size(), L'\0');
  const int size = static_cast<int>(text.size());
  wide.resize(static_cast<size_t>(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size)));
  return wide;
}

std::wstring ModulePath(HMODULE module) {
  std::wstring path(kLongestPath, L'\0');
  path.resize(GetModuleFileNameW(module, path.data(), kLongestPath));
  return path;
}

HMODULE ModuleAt(const void* address) {
  constexpr DWORD kFlags =
      GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
  HMODULE module = nullptr;
  if (address != nullptr) GetModuleHandleExW(kFlags, static_cast<LPCWSTR>(address), &module);
  return module;
}

// The system's own texts for these blame the named file for a missing import, or have a blank to fill in.
std::string LoadErrorText(DWORD code) {
  if (code == ERROR_MOD_NOT_FOUND) return "it, or a library that it needs, was not found";
  if (code == ERROR_PROC_NOT_FOUND) return "a library that it needs lacks a function";
  if (code == ERROR_BAD_EXE_FORMAT) return "it is not a library for this kind of processor, or none at all";
  return fmt::format("{} (error {})", std::system_category().message(static_cast<int>(code)), code);
}

// With a folder, the library's own imports are looked for there too. That takes a full path, with
// backslashes.
HMODULE Load(const std::string& path) {
  std::wstring wide = Widen(path);
  const bool has_folder = wide.find_first_of(L"/\\") != std::wstring::npos;
  if (has_folder) {
    std::wstring full(kLongestPath, L'\0');
    full.resize(GetFullPathNameW(wide.c_str(), kLongestPath, full.data(), nullptr));
    wide = std::move(full);
  }
  HMODULE module = LoadLibraryExW(wide.c_str(), nullptr, has_folder ? LOAD_WITH_ALTERED_SEARCH_PATH : 0);
  if (module != nullptr) return module;
  const std::string cause = LoadErrorText(GetLastError());
  throw std::runtime_error(fmt::format("{}: {}", path, cause));
}

struct Pipe {
  Pipe() {
    HANDLE read_end = nullptr;
    HANDLE write_end = nullptr;
    if (CreatePipe(&read_end, &write_end, nullptr, 1 << 16) == 0) ThrowLastError("CreatePipe");
    reader.reset(read_end);
    writer.reset(write_end);
  }

  // Anonymous pipes cannot be waited on, so this reads only what is there.
  bool ReadInto(std::string& text) const {
    DWORD count = 0;
    if (PeekNamedPipe(reader.get(), nullptr, 0, nullptr, &count, nullptr) == 0 || count == 0) return false;
    std::string chunk(count, '\0');
    if (ReadFile(reader.get(), chunk.data(), count, &count, nullptr) == 0) return false;
    text.append(chunk, 0, count);
    return true;
  }

  Handle reader;
  Handle writer;
};

struct Unmapper {
  void operator()(TracePage* page) const { UnmapViewOfFile(page); }
};

std::wstring TracePageName(DWORD process) { return Widen(fmt::format("Local\\tilecheck-trace-{}", process)); }

TracePage* MapTracePage(const Handle& mapping) {
  if (!mapping) return nullptr;
  return static_cast<TracePage*>(MapViewOfFile(mapping.get(), FILE_MAP_WRITE, 0, 0, sizeof(TracePage)));
}

HANDLE Inheritable(const Handle& handle) {
  SetHandleInformation(handle.get(), HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
  return handle.get();
}

bool IsWine() { return GetProcAddress(GetModuleHandleW(L"ntdll.dll"), "wine_get_version") != nullptr; }

TracePage* own_trace = nullptr;

// Notes where the fault is, and ends the process at once: Wine would start a debugger, and so hang.
LONG WINAPI OnFatalException(EXCEPTION_POINTERS* pointers) {
  const EXCEPTION_RECORD& exception = *pointers->ExceptionRecord;
  // GCC's C++ exceptions pass here on their way to std::terminate, which prints them.
  constexpr DWORD kGccThrow = 0x20474343;
  if (exception.ExceptionCode == kGccThrow) return EXCEPTION_CONTINUE_EXECUTION;
  HMODULE module = ModuleAt(exception.ExceptionAddress);
  static std::array<char, 1024> name;  // The stack may be what ran out.
  if (own_trace != nullptr && module != nullptr) {
    const std::string_view path(name.data(),
                                GetModuleFileNameA(module, name.data(), static_cast<DWORD>(name.size())));
    own_trace->frames[0].module.Set(path.substr(path.rfind('\\') + 1));
    own_trace->frames[0].offset =
        reinterpret_cast<uintptr_t>(exception.ExceptionAddress) - reinterpret_cast<uintptr_t>(module);
    own_trace->depth = 1;
  }
  TerminateProcess(GetCurrentProcess(), exception.ExceptionCode);
  return EXCEPTION_EXECUTE_HANDLER;
}

BOOL WINAPI OnConsoleEvent(DWORD event) {
  // A second Ctrl-C ends the program: with --jobs 0 a hung driver never lets the first be seen.
  return (event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT) && !interrupted.exchange(true) ? TRUE : FALSE;
}

}  // namespace

std::string Narrow(std::wstring_view wide) {
  std::string text(3 * wide.size(), '\0');
  text.resize(
      static_cast<size_t>(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()),
                                              text.data(), static_cast<int>(text.size()), nullptr, nullptr)));
  return text;
}

std::vector<std::string> Arguments(int /*argc*/, char** /*argv*/) {
  int count = 0;
  const std::unique_ptr<LPWSTR, decltype(&LocalFree)> words(CommandLineToArgvW(GetCommandLineW(), &count),
                                                            LocalFree);
  std::vector<std::string> arguments;
  for (int i = 0; i < count; ++i) arguments.push_back(Narrow(words.get()[i]));
  return arguments;
}

std::string Environment(const char* name) {
  std::wstring value(kLongestPath, L'\0');
  value.resize(GetEnvironmentVariableW(Widen(name).c_str(), value.data(), kLongestPath));
  return Narrow(value);
}

std::string ExecutablePath() { return Narrow(ModulePath(nullptr)); }

long ProcessId() { return static_cast<long>(GetCurrentProcessId()); }

void CloseDescriptor(int descriptor) { _close(descriptor); }

unsigned CoreCount() { return std::max(1U, std::thread::hardware_concurrency()); }

bool FlushToDisk(std::FILE* file) { return std::fflush(file) == 0 && _commit(_fileno(file)) == 0; }

std::FILE* OpenForAppending(const std::string& path) { return _wfopen(Widen(path).c_str(), L"abN"); }

bool IsTerminal(std::FILE* stream) { return _isatty(_fileno(stream)) != 0; }

// The inverse of CommandLineToArgvW: backslashes are doubled only before a quote.
std::string QuoteForShell(const std::string& word) {
  if (!word.empty() && word.find_first_of(" \t\"&|<>^*?") == std::string::npos) return word;
  std::string quoted = "\"";
  size_t backslashes = 0;
  for (const char letter : word) {
    if (letter == '"') quoted.append(backslashes + 1, '\\');
    backslashes = letter == '\\' ? backslashes + 1 : 0;
    quoted += letter;
  }
  return quoted.append(backslashes, '\\') + '"';
}

std::string AssignmentForShell(const char* /*name*/) { return ""; }

void CatchInterrupts() { SetConsoleCtrlHandler(OnConsoleEvent, TRUE); }

bool Interrupted() { return interrupted; }

SharedLibrary::SharedLibrary(const std::string& path) {
  HMODULE module = Load(path);
  handle_.reset(module, FreeLibrary);
  // Pinned: graphics runtimes leave threads behind.
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN, ModulePath(module).c_str(), &module);
}

SharedLibrary::Symbol SharedLibrary::FindSymbol(const char* name) const {
  return reinterpret_cast<Symbol>(GetProcAddress(static_cast<HMODULE>(handle_.get()), name));
}

std::optional<SharedLibrary> SharedLibrary::Holding(const void* address) {
  HMODULE module = ModuleAt(address);
  if (module == nullptr) return std::nullopt;
  return SharedLibrary(Narrow(ModulePath(module)));
}

std::optional<SharedLibrary> SharedLibrary::Loaded(const std::string& name) {
  return Holding(GetModuleHandleW(Widen(name).c_str()));
}

std::optional<uint32_t> SharedLibrary::ExportedNumber(const std::string& path, const char* name) {
  const std::shared_ptr<void> module(Load(path), FreeLibrary);
  const auto* number =
      reinterpret_cast<const uint32_t*>(GetProcAddress(static_cast<HMODULE>(module.get()), name));
  return number != nullptr ? std::optional(*number) : std::nullopt;
}

std::string SharedLibrary::Path() const { return Narrow(ModulePath(static_cast<HMODULE>(handle_.get()))); }

std::string SharedLibrary::Version() const {
  const std::wstring path = ModulePath(static_cast<HMODULE>(handle_.get()));
  std::vector<BYTE> block(GetFileVersionInfoSizeW(path.c_str(), nullptr));
  void* value = nullptr;
  UINT size = 0;
  if (block.empty() ||
      GetFileVersionInfoW(path.c_str(), 0, static_cast<DWORD>(block.size()), block.data()) == 0 ||
      VerQueryValueW(block.data(), L"\\", &value, &size) == 0 || size < sizeof(VS_FIXEDFILEINFO)) {
    return "";
  }
  const auto& info = *static_cast<const VS_FIXEDFILEINFO*>(value);
  return fmt::format("{}.{}.{}.{}", HIWORD(info.dwFileVersionMS), LOWORD(info.dwFileVersionMS),
                     HIWORD(info.dwFileVersionLS), LOWORD(info.dwFileVersionLS));
}

struct ChildProcess::State {
  Pipe input;
  Pipe messages;
  Pipe printed;
  Handle job;
  Handle process;
  Handle trace_mapping;
  std::unique_ptr<TracePage, Unmapper> trace;
};

ChildProcess::ChildProcess(const std::vector<std::string>& arguments, const std::string& tool)
    : state_(std::make_unique<State>()) {
  std::string command = QuoteForShell(tool.empty() ? ExecutablePath() : tool);
  for (const std::string& word : arguments) command += " " + QuoteForShell(word);
  std::wstring wide_command = Widen(command);

  state_->job.reset(CreateJobObjectW(nullptr, nullptr));
  if (!state_->job) ThrowLastError("CreateJobObject");
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags =
      JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
  SetInformationJobObject(state_->job.get(), JobObjectExtendedLimitInformation, &limits, sizeof limits);

  // One at a time, or a child would inherit the pipes of another.
  static std::mutex inheritance;
  const std::lock_guard lock(inheritance);
  STARTUPINFOW startup{};
  startup.cb = sizeof startup;
  startup.dwFlags = STARTF_USESTDHANDLES;
  startup.hStdInput = Inheritable(state_->input.reader);
  startup.hStdOutput = Inheritable(state_->messages.writer);
  startup.hStdError = Inheritable(state_->printed.writer);
  PROCESS_INFORMATION started{};
  if (CreateProcessW(tool.empty() ? ModulePath(nullptr).c_str() : nullptr, wide_command.data(), nullptr,
                     nullptr, TRUE, CREATE_SUSPENDED | CREATE_NEW_PROCESS_GROUP, nullptr, nullptr, &startup,
                     &started) == 0) {
    ThrowLastError("cannot start a worker");
  }
  state_->process.reset(started.hProcess);
  const Handle thread(started.hThread);
  AssignProcessToJobObject(state_->job.get(), started.hProcess);
  state_->trace_mapping.reset(CreateFileMappingW(INVALID_HANDLE_VALUE, nullptr, PAGE_READWRITE, 0,
                                                 sizeof(TracePage),
                                                 TracePageName(started.dwProcessId).c_str()));
  state_->trace.reset(MapTracePage(state_->trace_mapping));
  ResumeThread(thread.get());
  state_->input.reader.reset();
  state_->messages.writer.reset();
  state_->printed.writer.reset();
}

ChildProcess::~ChildProcess() {
  TerminateProcess(state_->process.get(), 1);
  WaitForSingleObject(state_->process.get(), static_cast<DWORD>(kLongestWaitForEnd.count()));
}

void ChildProcess::Send(std::string_view text) {
  DWORD written = 0;
  WriteFile(state_->input.writer.get(), text.data(), static_cast<DWORD>(text.size()), &written, nullptr);
}

void ChildProcess::EndInput() { state_->input.writer.reset(); }

std::optional<std::string> ChildProcess::Poll(std::chrono::milliseconds patience, std::string& messages,
                                              std::string& printed) {
  const auto deadline = std::chrono::steady_clock::now() + patience;
  for (DWORD pause = 0;; pause = 1) {
    const bool ended = WaitForSingleObject(state_->process.get(), pause) == WAIT_OBJECT_0;
    const bool sent = state_->messages.ReadInto(messages);
    if (state_->printed.ReadInto(printed) || sent) return std::nullopt;
    if (ended) break;
    if (std::chrono::steady_clock::now() >= deadline) return std::nullopt;
  }
  DWORD code = 0;
  GetExitCodeProcess(state_->process.get(), &code);
  // Wine's server never learns the status of a process that a signal ended, and gives 0.
  if (code == 0 && IsWine())
    return "exit code 0, which under Wine is also how a crash on a Unix driver's thread looks";
  return code >= 0x80000000 ? fmt::format("exception 0x{:08X}", code) : fmt::format("exit code {}", code);
}

TracePage ChildProcess::LastTrace() { return state_->trace ? *state_->trace : TracePage{}; }

ParentChannel::ParentChannel() : stream_(_fdopen(_dup(_fileno(stdout)), "wb"), std::fclose) {
  if (!stream_) throw std::system_error(errno, std::generic_category(), "cannot reach the parent");
  _setmode(_fileno(stream_.get()), _O_BINARY);
  _dup2(_fileno(stderr), _fileno(stdout));
  SetStdHandle(STD_OUTPUT_HANDLE, GetStdHandle(STD_ERROR_HANDLE));
  std::setvbuf(stdout, nullptr, _IONBF, 0);
  std::setvbuf(stderr, nullptr, _IONBF, 0);
  // A dialog box would turn a crash into a hang, and Ctrl-Break is for the parent.
  SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
  CatchInterrupts();
  // Never unmapped: a driver may crash in its exit handlers.
  const Handle mapping(OpenFileMappingW(FILE_MAP_WRITE, FALSE, TracePageName(GetCurrentProcessId()).c_str()));
  own_trace = MapTracePage(mapping);
  if (own_trace != nullptr) ShowCallsIn(*own_trace);
  SetUnhandledExceptionFilter(OnFatalException);
}

void ParentChannel::Send(std::string_view text) {
  std::fwrite(text.data(), 1, text.size(), stream_.get());
  std::fflush(stream_.get());
}

}  // namespace tilecheck::os
