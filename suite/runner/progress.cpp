#include "suite/runner/progress.h"

#include <fmt/format.h>

#include <cstdio>

#include "support/os.h"

namespace tilecheck {

Progress::Progress(std::function<std::string()> line) {
  printer_ = std::async(std::launch::async, [line = std::move(line), end = end_.get_future()] {
    const bool in_place = os::IsTerminal(stderr);
    const std::chrono::milliseconds pause(in_place ? 100 : 10'000);
    while (end.wait_for(pause) == std::future_status::timeout) {
      std::fputs((in_place ? "\r" + line() : line() + "\n").c_str(), stderr);
    }
    if (in_place) std::fputs(fmt::format("\r{:50}\r", "").c_str(), stderr);
  });
}

}  // namespace tilecheck
