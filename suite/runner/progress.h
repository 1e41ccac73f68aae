#pragma once

#include <functional>
#include <future>
#include <string>

namespace tilecheck {

// While it lives, shows a line on standard error: in place on a terminal, and elsewhere every 10 seconds.
class Progress {
 public:
  // `line` is called on another thread.
  explicit Progress(std::function<std::string()> line);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { end_.set_value(); }

 private:
  std::promise<void> end_;
  std::future<void> printer_;
};

}  // namespace tilecheck
