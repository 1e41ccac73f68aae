#pragma once

#include <cstddef>
#include <cstdio>
#include <functional>
#include <iosfwd>
#include <memory>
#include <string>

// Paths are UTF-8. Every failure is an InputError that names the file and the cause.
namespace tilecheck {

[[nodiscard]] std::string ReadFile(const std::string& path, size_t max_bytes);
[[nodiscard]] bool FileExists(const std::string& path);
// With the platform's own separators.
[[nodiscard]] std::string AbsolutePath(const std::string& path);
[[nodiscard]] bool IsEmptyFile(const std::string& path);
[[nodiscard]] bool SameFile(const std::string& a, const std::string& b);

[[nodiscard]] bool IsStandardOutput(const std::string& path);
// A failure shows when the file is written.
void CreateFoldersFor(const std::string& path);
// Checks that ReplaceFileWith could write the path, and leaves it as it is.
void RequireWritable(const std::string& path);
// Readers see the old file or the whole new one. A device or pipe is written in place.
void ReplaceFileWith(const std::string& path, const std::function<void(std::ostream&)>& write);
// Whether the path names a device, a pipe or an open stream.
[[nodiscard]] bool IsStream(const std::string& path);

// A file that only grows.
class AppendedFile {
 public:
  // Keeps the first `kept_bytes` of the file, which must exist.
  AppendedFile(std::string path, size_t kept_bytes);

  void Append(std::string_view text);
  // Returns once all that was appended would outlast a crash of the machine.
  void FlushToDisk();

 private:
  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
};

}  // namespace tilecheck
