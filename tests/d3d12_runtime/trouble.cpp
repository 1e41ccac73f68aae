// TILECHECK_FAKE_TROUBLE is KIND:METHOD, such as "crash:CopyTiles".
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <thread>

#include "support/files.h"
#include "support/os.h"
#include "tests/d3d12_runtime/objects.h"

namespace fake {
namespace {

// A file, so that the next process finds the device gone too.
std::string Tombstone() { return tilecheck::os::Environment("TILECHECK_TEST_FOLDER") + "/unplugged"; }

// True in five processes of six, counted in a file, as if it hung on where memory lies.
bool IsUnlucky() {
  static const bool unlucky = [] {
    const std::string tally = tilecheck::os::Environment("TILECHECK_TEST_FOLDER") + "/processes";
    std::ofstream(tally, std::ios::app).put('.');
    return std::filesystem::file_size(tally) % 6 != 0;
  }();
  return unlucky;
}

const std::string& Trouble() {
  static const std::string trouble = tilecheck::os::Environment("TILECHECK_FAKE_TROUBLE");
  return trouble;
}

}  // namespace

bool IsGoneForGood() { return Trouble().starts_with("unplug:") && tilecheck::FileExists(Tombstone()); }

void MakeTroubleIn(std::string_view method) {
  const std::string_view trouble = Trouble();
  const size_t colon = trouble.find(':');
  if (colon == std::string_view::npos || trouble.substr(colon + 1) != method) return;
  const std::string_view kind = trouble.substr(0, colon);
  if (kind == "crash" || (kind == "often_crash" && IsUnlucky())) std::raise(SIGSEGV);
#ifdef SIGBUS
  if (kind == "bus_error") std::raise(SIGBUS);
#endif
  if (kind == "exit") std::_Exit(0);
  if (kind == "hang") std::this_thread::sleep_for(std::chrono::hours(1));
  if (kind == "unplug") std::ofstream(Tombstone()).put('\n');
  if (kind == "unplug" || kind == "remove") throw tilecheck::DeviceLost("as the test asked");
  if (kind != "complain") return;
  Global().log.Add("the first error");
  for (int i = 0; i < 2 * D3D12_INFO_QUEUE_DEFAULT_MESSAGE_COUNT_LIMIT; ++i) {
    Global().log.Add("a warning", D3D12_MESSAGE_SEVERITY_WARNING);
    Global().log.Add("a later error");
  }
}

}  // namespace fake
