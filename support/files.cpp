#include "support/files.h"

#include <fmt/format.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <system_error>

#include "support/input_error.h"
#include "support/os.h"

namespace tilecheck {
namespace {

namespace fs = std::filesystem;

fs::path FromUtf8(const std::string& path) { return std::u8string(path.begin(), path.end()); }

std::string LastError() { return std::generic_category().message(errno); }

[[noreturn]] void CannotWrite(const std::string& path, const std::string& cause) {
  throw InputError(fmt::format("{}: cannot write: {}", path, cause));
}

// Follows links, so that replacing a file keeps the links to it.
fs::path Resolved(const std::string& path) {
  std::error_code error;
  fs::path target = fs::absolute(FromUtf8(path), error);
  // weakly_canonical stops at a link whose target does not exist yet.
  for (int links = 0; links < 40 && fs::is_symlink(target, error); ++links) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  const fs::path resolved = fs::weakly_canonical(target, error);
  return error ? FromUtf8(path) : resolved;
}

// A file beside the target that takes its place on Commit, and is removed otherwise.
class Replacement {
 public:
  explicit Replacement(const std::string& path) : name_(path), target_(Resolved(path)), draft_(target_) {
    std::error_code ignored;
    if (path.empty() || !FromUtf8(path).has_filename() || fs::is_directory(target_, ignored)) {
      CannotWrite(path, "it names a folder, not a file");
    }
    draft_ += fmt::format(".{}.tmp", os::ProcessId());
    stream_.open(draft_, std::ios::binary);
    if (!stream_) CannotWrite(path, LastError());
  }
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() {
    stream_.close();
    std::error_code ignored;
    fs::remove(draft_, ignored);
  }

  std::ostream& stream() { return stream_; }

  void Commit() {
    stream_.close();
    if (!stream_) CannotWrite(name_, LastError());
    std::error_code error;
    if (const fs::file_status old = fs::status(target_, error); !error) {
      fs::permissions(draft_, old.permissions(), error);
    }
    fs::rename(draft_, target_, error);
    if (error) CannotWrite(name_, error.message());
  }

 private:
  std::string name_;
  fs::path target_;
  fs::path draft_;
  std::ofstream stream_;
};

}  // namespace

std::string ReadFile(const std::string& path, size_t max_bytes) {
  const fs::path file = FromUtf8(path);
  std::error_code error;
  if (fs::is_directory(file, error)) throw InputError(fmt::format("{}: cannot read: it is a folder", path));
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError(fmt::format("{}: cannot read: {}", path, LastError()));

  const auto require_within_limit = [&](uintmax_t bytes) {
    if (bytes > max_bytes) {
      throw InputError(fmt::format("{}: larger than the limit of {} MiB", path, max_bytes >> 20));
    }
  };
  const uintmax_t size = fs::file_size(file, error);
  if (!error) require_within_limit(size);

  std::string text;
  std::string chunk(size_t{1} << 16, '\0');
  while (stream.read(chunk.data(), static_cast<std::streamsize>(chunk.size())).gcount() > 0) {
    text.append(chunk, 0, static_cast<size_t>(stream.gcount()));
    require_within_limit(text.size());  // A pipe has no size to ask for.
  }
  if (stream.bad()) throw InputError(fmt::format("{}: cannot read: {}", path, LastError()));
  return text;
}

bool FileExists(const std::string& path) {
  std::error_code ignored;
  return fs::is_regular_file(FromUtf8(path), ignored);
}

std::string AbsolutePath(const std::string& path) {
  const std::u8string text = Resolved(path).make_preferred().u8string();
  return {text.begin(), text.end()};
}

bool IsEmptyFile(const std::string& path) {
  std::error_code ignored;
  return fs::file_size(FromUtf8(path), ignored) == 0;
}

bool IsStream(const std::string& path) {
  std::error_code ignored;
  // These name an open stream even when it leads to a file, which must then not be replaced.
  return IsStandardOutput(path) || path == "/dev/stderr" || path.starts_with("/dev/fd/") ||
         fs::is_other(FromUtf8(path), ignored);
}

bool SameFile(const std::string& a, const std::string& b) {
  if (IsStandardOutput(a) && IsStandardOutput(b)) return true;
  return !IsStream(a) && Resolved(a) == Resolved(b);
}

bool IsStandardOutput(const std::string& path) { return path == "-" || path == "/dev/stdout"; }

void CreateFoldersFor(const std::string& path) {
  std::error_code ignored;
  fs::create_directories(FromUtf8(path).parent_path(), ignored);
}

void RequireWritable(const std::string& path) {
  if (!IsStream(path)) const Replacement trial(path);
}

void ReplaceFileWith(const std::string& path, const std::function<void(std::ostream&)>& write) {
  if (IsStream(path)) {
    std::ofstream file;
    if (!IsStandardOutput(path)) file.open(FromUtf8(path), std::ios::binary | std::ios::app);
    std::ostream& stream = IsStandardOutput(path) ? std::cout : file;
    write(stream);
    if (!stream.flush()) CannotWrite(path, LastError());
    return;
  }
  Replacement replacement(path);
  write(replacement.stream());
  replacement.Commit();
}

AppendedFile::AppendedFile(std::string path, size_t kept_bytes)
    : path_(std::move(path)), file_(nullptr, std::fclose) {
  std::error_code error;
  fs::resize_file(FromUtf8(path_), kept_bytes, error);
  if (error) CannotWrite(path_, error.message());
  file_.reset(os::OpenForAppending(path_));
  if (!file_) CannotWrite(path_, LastError());
}

void AppendedFile::Append(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_.get()) != text.size() || std::fflush(file_.get()) != 0) {
    CannotWrite(path_, LastError());
  }
}

void AppendedFile::FlushToDisk() {
  if (!os::FlushToDisk(file_.get())) CannotWrite(path_, LastError());
}

}  // namespace tilecheck
