#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tilecheck {
struct TracePage;
}

// Every call to the operating system. All text is UTF-8.
namespace tilecheck::os {

[[nodiscard]] std::vector<std::string> Arguments(int argc, char** argv);
// Empty if the variable is not set.
[[nodiscard]] std::string Environment(const char* name);
[[nodiscard]] std::string ExecutablePath();
[[nodiscard]] long ProcessId();
// The cores that this process may use.
[[nodiscard]] unsigned CoreCount();
void CloseDescriptor(int descriptor);
// Returns once what was written to the file would outlast a crash of the machine. False on an error.
[[nodiscard]] bool FlushToDisk(std::FILE* file);
// Null on an error, with the cause in errno. Child processes do not inherit the file.
[[nodiscard]] std::FILE* OpenForAppending(const std::string& path);
[[nodiscard]] bool IsTerminal(std::FILE* stream);
// One word of a command line, for the platform's shell.
[[nodiscard]] std::string QuoteForShell(const std::string& word);

// "NAME=value ", to put before a command. Empty if the variable is not set, or the shell has no such form.
[[nodiscard]] std::string AssignmentForShell(const char* name);

#ifdef _WIN32
[[nodiscard]] std::string Narrow(std::wstring_view wide);
#endif

// From here on Ctrl-C, SIGTERM and SIGHUP set Interrupted(), and leave a few seconds to finish.
void CatchInterrupts();
[[nodiscard]] bool Interrupted();

class SharedLibrary {
 public:
  // Throws std::runtime_error with the loader's reason.
  explicit SharedLibrary(const std::string& path);
  // The library that holds this address, if any does.
  [[nodiscard]] static std::optional<SharedLibrary> Holding(const void* address);
  // The library of this name, if the process has it already.
  [[nodiscard]] static std::optional<SharedLibrary> Loaded(const std::string& name);
  // An exported 32-bit variable. This leaves no library loaded, and throws as the constructor does.
  [[nodiscard]] static std::optional<uint32_t> ExportedNumber(const std::string& path, const char* name);

  template <typename Function>
  [[nodiscard]] Function Find(const char* name) const {
    return reinterpret_cast<Function>(FindSymbol(name));
  }
  [[nodiscard]] std::string Path() const;
  // The file version of a Windows library; empty elsewhere.
  [[nodiscard]] std::string Version() const;

 private:
  using Symbol = void (*)();
  [[nodiscard]] Symbol FindSymbol(const char* name) const;

  std::shared_ptr<void> handle_;
};

// A process that is stuck in a driver's kernel call may never end, and is then left behind.
inline constexpr std::chrono::milliseconds kLongestWaitForEnd{3000};

// Another instance of this program, or a tool from the PATH. It dies with this object, and with the thread
// that started it.
class ChildProcess {
 public:
  // Throws std::system_error.
  explicit ChildProcess(const std::vector<std::string>& arguments, const std::string& tool = "");
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  // Text for a child that has ended is dropped; Poll reports the end.
  void Send(std::string_view text);
  void EndInput();
  // Appends what the child sent through its ParentChannel, and what it printed. Waits at most `patience`.
  // Once the child has ended and all is read, returns how it ended.
  [[nodiscard]] std::optional<std::string> Poll(std::chrono::milliseconds patience, std::string& messages,
                                                std::string& printed);
  // Where the child was when it ended. One that still runs is ended, for the sake of its stack.
  [[nodiscard]] TracePage LastTrace();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// The child's end. Takes over standard output, so that whatever a driver prints goes to standard error. From
// here on the parent can see this thread's CallMarks, and on Linux the stack of a crash.
class ParentChannel {
 public:
  ParentChannel();
  void Send(std::string_view text);

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream_;
};

}  // namespace tilecheck::os
