#include "suite/runner/journal.h"

#include <fmt/format.h>

#include <algorithm>
#include <ostream>
#include <unordered_set>

#include "reports/case_json.h"
#include "support/input_error.h"
#include "support/json_input.h"

namespace tilecheck {
namespace {

constexpr uint64_t kJournalVersion = 1;
constexpr size_t kMaxJournalBytes = size_t{1} << 30;
constexpr unsigned kMostRunsEnded = 2;

// A machine that goes down may leave half a line, or a block of zeros.
std::string_view WholeLines(std::string_view text) {
  text = text.substr(0, text.find('\0'));
  return text.substr(0, text.rfind('\n') + 1);
}

CaseResult ReadResult(const JsonNode& node) {
  node.AllowKeys({"case", "traits"});
  CaseResult result = ReadCase(node["case"], {});
  result.traits = ReadTraits(node["traits"]);
  return result;
}

}  // namespace

Journal::Journal(std::string path, const Json& run) : path_(std::move(path)) {
  if (IsStream(path_))
    throw InputError(fmt::format("{}: a journal must be a file, since it is read back", path_));
  const std::string header =
      JsonObject().Add("schema_version", kJournalVersion).Add("journal", run).Close().text + "\n";
  if (!FileExists(path_) || IsEmptyFile(path_)) {
    ReplaceFileWith(path_, [&](std::ostream& out) { out << header; });
  }
  const std::string text = ReadFile(path_, kMaxJournalBytes);
  const std::string_view lines = WholeLines(text);
  if (lines.substr(0, lines.find('\n')).find("\"journal\"") == std::string_view::npos) {
    throw InputError(fmt::format("{}: this is not a journal; name a new file", path_));
  }
  Read(lines, run);
  file_.emplace(path_, lines.size());
  Append("begin", ToJson(true), false);
}

void Journal::Read(std::string_view text, const Json& run) {
  std::unordered_set<std::string> in_flight;
  const auto blame_those_in_flight = [&] {
    for (const std::string& id : std::exchange(in_flight, {})) ++histories_[id].runs_ended_in_it;
  };
  for (size_t number = 1; !text.empty(); ++number) {
    const std::string line(text.substr(0, text.find('\n')));
    text.remove_prefix(line.size() + 1);
    if (line.find_first_not_of(" \t\r") == std::string::npos) continue;
    const JsonDocument document(line, fmt::format("{}, line {}", path_, number));
    const JsonNode root = document.root();
    if (number == 1) {
      root.RequireSchemaVersion(kJournalVersion);
      RequireSame(root["journal"], run);
      continue;
    }
    root.AllowKeys({"begin", "device", "start", "result", "end"});
    if (root.Find("begin")) {
      blame_those_in_flight();
    } else if (root.Find("device")) {
      device_line_ = line;
    } else if (const auto start = root.Find("start")) {
      for (const std::string& id : start->Strings()) {
        History& history = histories_[id];
        history.started_after_result = history.result.has_value();
        in_flight.insert(id);
      }
    } else if (const auto node = root.Find("result")) {
      CaseResult result = ReadResult(*node);
      in_flight.erase(result.id);
      if (result.HasResult()) histories_[result.id].result = result;
    } else {
      in_flight.clear();
    }
  }
  blame_those_in_flight();
}

void Journal::RequireSame(const JsonNode& found, const Json& wanted) const {
  const JsonDocument document(wanted.text, path_);
  for (const auto& [key, value] : document.root().Members()) {
    if (found[key].String() == value.String()) continue;
    throw InputError(
        fmt::format("{}: the journal is of another run: it has '{}' for {}, and this run has '{}'; delete it "
                    "to start anew",
                    path_, found[key].String(), key, value.String()));
  }
}

Journal::Past Journal::PastOf(const std::string& id) const {
  const auto found = histories_.find(id);
  if (found == histories_.end()) return {};
  const History& history = found->second;
  if (history.result || history.runs_ended_in_it < kMostRunsEnded) {
    return {history.result, history.runs_ended_in_it > 0, history.started_after_result};
  }
  return {
      CaseResult{.id = id,
                 .status = Status::kCrash,
                 .message = "the whole run ended twice while this case was running, the second time alone"},
      true, true};
}

size_t Journal::earlier_results() const {
  return static_cast<size_t>(
      std::ranges::count_if(histories_, [](const auto& each) { return each.second.result.has_value(); }));
}

void Journal::NoteDevice(const DeviceIdentity& device) {
  const Json identity = JsonObject()
                            .Add("name", device.name)
                            .Add("driver", device.driver)
                            .Add("runtime", device.runtime)
                            .Add("capabilities", device.capabilities.text)
                            .Close();
  if (!device_line_.empty()) RequireSame(JsonDocument(device_line_, path_).root()["device"], identity);
  Append("device", identity, false);
}

void Journal::NoteStart(const std::deque<const Case*>& cases) {
  if (!file_) return;
  std::vector<std::string_view> ids;
  ids.reserve(cases.size());
  for (const Case* test : cases) ids.emplace_back(test->id);
  Append("start", ToJson(ids), true);
}

void Journal::NoteResult(const CaseResult& result) {
  if (!file_) return;
  Append("result",
         JsonObject().Add("case", CaseJson(result, {})).Add("traits", WordsOf(result.traits)).Close(), false);
}

void Journal::NoteEnd() { Append("end", ToJson(true), true); }

void Journal::RequireWritten() const {
  if (!error_.empty()) throw InputError(error_);
}

// After an error the run goes on without the journal, since its report may still be written.
void Journal::Append(std::string_view key, const Json& value, bool to_disk) {
  const std::lock_guard lock(mutex_);
  if (!file_ || !error_.empty()) return;
  try {
    file_->Append(JsonObject().Add(key, value).Close().text + "\n");
    if (to_disk) file_->FlushToDisk();
  } catch (const InputError& error) {
    error_ = error.what();
  }
}

}  // namespace tilecheck
