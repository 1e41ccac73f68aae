// The worker's half of `repro`.
#include <iostream>

#include "suite/repro/command.h"
#include "suite/repro/data_check.h"

namespace tilecheck {
namespace {

using repro::Mode;
using repro::Note;

bool ReadRequest(Mode& mode, std::set<repro::Item>& left_out) {
  size_t number = 0;
  size_t count = 0;
  std::cin >> number >> count;
  mode = static_cast<Mode>(number);
  left_out.clear();
  for (; count > 0 && std::cin >> number; --count) left_out.insert(number);
  return !std::cin.fail();
}

repro::Verdict Try(const repro::Attempt::Setting& setting, repro::Recorder* recorder) {
  repro::Attempt attempt(setting, recorder);
  repro::Verdict verdict = attempt.Run();
  if (recorder == nullptr || verdict.kind != repro::Verdict::Kind::kComparison) return verdict;
  try {
    AddDataCheck(attempt, *recorder, verdict);
  } catch (const repro::ExportError& error) {
    verdict.error = error.what();
  }
  return verdict;
}

}  // namespace

void ServeRepro(const Options& options, os::ParentChannel& channel) {
  const Expectations expectations = LoadExpectations(options.expectations);
  const Case test = CaseNamed(options, expectations);
  const auto send = [&](const Note& note) { channel.Send(Encode(note)); };
  Mode mode{};
  std::set<repro::Item> left_out;
  if (!ReadRequest(mode, left_out)) return;

  // The Opening must be sent first, so the statements recorded while the device opens are held back.
  std::vector<Note> early;
  bool is_open = false;
  std::optional<repro::Recorder> recorder;
  if (mode == Mode::kRecord) {
    recorder.emplace([&](size_t index, const repro::Statement& statement) {
      const Note note{Note::Kind::kStatement, index, statement};
      is_open ? send(note) : early.push_back(note);
    });
  }
  Session session(options, expectations);
  channel.Send(Encode(session.opening()));
  is_open = true;
  for (const Note& note : early) send(note);
  const auto new_context = [&] { return Context(session.device(), session.oracle(), test, options.seed); };
  do {
    if (!session.opening().unsupported.empty()) continue;
    if (mode == Mode::kPlain) {
      channel.Send(Encode(session.Run(test)));
    } else {
      send({.verdict = Try({test, new_context, left_out, send}, recorder ? &*recorder : nullptr)});
    }
  } while (ReadRequest(mode, left_out));
}

}  // namespace tilecheck
