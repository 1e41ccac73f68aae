#pragma once

#include <deque>
#include <mutex>
#include <unordered_map>

#include "suite/harness/case.h"
#include "support/files.h"

namespace tilecheck {

class JsonNode;

// A run's starts and results as they come, so that it can go on after the machine went down. docs/formats.md
// has the format. Threads may share it.
class Journal {
 public:
  // What earlier runs with this journal leave of a case.
  struct Past {
    std::optional<CaseResult> result;
    bool was_in_flight = false;
    bool was_tried_again = false;
  };

  // Keeps nothing.
  Journal() = default;
  // `run` is an object of strings, which an existing journal must share. Throws InputError.
  Journal(std::string path, const Json& run);

  [[nodiscard]] Past PastOf(const std::string& id) const;
  [[nodiscard]] size_t earlier_results() const;

  // Throws InputError if the journal is of another device.
  void NoteDevice(const DeviceIdentity& device);
  // Returns once the note is on the disk.
  void NoteStart(const std::deque<const Case*>& cases);
  void NoteResult(const CaseResult& result);
  // The run ended in good order, so what it cut short is not to blame.
  void NoteEnd();
  // Throws InputError if any write failed.
  void RequireWritten() const;

 private:
  struct History {
    std::optional<CaseResult> result;
    unsigned runs_ended_in_it = 0;
    bool started_after_result = false;
  };

  void Read(std::string_view text, const Json& run);
  void RequireSame(const JsonNode& found, const Json& wanted) const;
  void Append(std::string_view key, const Json& value, bool to_disk);

  std::string path_;
  std::unordered_map<std::string, History> histories_;
  std::string device_line_;

  std::mutex mutex_;  // Guards all below.
  std::optional<AppendedFile> file_;
  std::string error_;
};

}  // namespace tilecheck
