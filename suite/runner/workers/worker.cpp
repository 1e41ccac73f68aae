#include "suite/runner/workers/worker.h"

#include <algorithm>
#include <iostream>

#include "suite/cases/catalog.h"
#include "support/trace_page.h"

namespace tilecheck {
namespace {

constexpr size_t kKeptOutputBytes = 2048;
constexpr size_t kKeptOutputLines = 12;
constexpr std::chrono::milliseconds kPollTime{20};

std::vector<std::string> AsWorker(std::vector<std::string> arguments) {
  arguments.front() = kWorkerFlag;
  return arguments;
}

CrashSite SiteOf(const TracePage& page) {
  CrashSite site{page.call.Get()};
  for (size_t i = 0; i < std::min<size_t>(page.depth, page.frames.size()); ++i) {
    const TracePage::Frame& frame = page.frames[i];
    site.stack.push_back({frame.module.Get(), frame.offset, frame.symbol.Get()});
  }
  return site;
}

// A worker may end after one case, so it lists only the families of rules that it is asked for.
class CaseFinder {
 public:
  CaseFinder(const Expectations& expectations, Depth depth) : expectations_(expectations), depth_(depth) {}

  const Case& Find(const std::string& id) {
    const auto [family, is_new] = families_.try_emplace(id.substr(0, id.find('.')));
    std::vector<Case>& cases = family->second;
    if (is_new) cases = SelectCases(expectations_, {depth_, {family->first + ".*"}});
    const auto found = std::ranges::lower_bound(cases, id, {}, &Case::id);
    if (found == cases.end() || found->id != id) throw std::logic_error("the worker has no case " + id);
    return *found;
  }

 private:
  const Expectations& expectations_;
  Depth depth_;
  std::map<std::string, std::vector<Case>> families_;
};

}  // namespace

Worker::Worker(const std::vector<std::string>& arguments, std::chrono::duration<double> timeout,
               std::function<bool()> stopping)
    : process_(AsWorker(arguments)), timeout_(timeout), stopping_(std::move(stopping)) {}

void Worker::Request(std::string_view lines) {
  printed_.clear();
  process_.Send(lines);
}

void Worker::Request(std::span<const size_t> numbers) {
  std::string lines;
  for (const size_t number : numbers) lines.append(std::to_string(number)).append("\n");
  Request(lines);
}

void Worker::Await(const std::function<void(std::string_view)>& decode) {
  using Clock = std::chrono::steady_clock;
  Clock::time_point last = Clock::now();
  Clock::duration waited{};
  size_t end = 0;
  while ((end = messages_.find('\n', consumed_)) == std::string::npos) {
    messages_.erase(0, std::exchange(consumed_, 0));
    if (stopping_()) throw Cancelled{};
    // A far longer step means that this process was paused, and likely the worker with it.
    const Clock::time_point now = Clock::now();
    waited += std::min<Clock::duration>(now - std::exchange(last, now), 10 * kPollTime);
    if (waited > timeout_) Lose(Status::kTimeout, fmt::format("no answer after {:g} s", timeout_.count()));
    if (const std::optional<std::string> how = process_.Poll(kPollTime, messages_, printed_)) {
      Lose(Status::kCrash, "the worker ended with " + *how, how->ends_with("(SIGKILL)"));
    }
    if (printed_.size() > kKeptOutputBytes) printed_.erase(0, printed_.size() - kKeptOutputBytes);
  }
  try {
    decode(std::string_view(messages_).substr(consumed_, end - consumed_));
  } catch (const std::runtime_error& error) {
    Lose(Status::kCrash, error.what());
  }
  consumed_ = end + 1;
}

Opening Worker::AwaitOpening() {
  try {
    return Receive<Opening>();
  } catch (WorkerLost& lost) {
    lost.result.message.insert(0, kWhileOpening);
    throw;
  }
}

std::string Worker::LastOutput() {
  static_cast<void>(process_.Poll({}, messages_, printed_));
  size_t start = printed_.size();
  for (size_t lines = 0; start > 0 && printed_.size() - start < kKeptOutputBytes; --start) {
    if (printed_[start - 1] == '\n' && ++lines > kKeptOutputLines) break;
  }
  return printed_.substr(start);
}

void Worker::Lose(Status status, std::string message, bool was_killed) {
  CaseResult result{.status = status, .message = std::move(message), .output = LastOutput()};
  result.site = SiteOf(process_.LastTrace());
  if (const std::string& call = result.site.call; !call.empty()) {
    result.message += status == Status::kTimeout ? ": " + call + " did not return" : " in " + call;
  }
  throw WorkerLost{std::move(result), was_killed};
}

void ServeCases(const Options& options, os::ParentChannel& channel) {
  const Expectations expectations = LoadExpectations(options.expectations);
  CaseFinder cases(expectations, options.selection.depth);
  Session session(options, expectations);
  channel.Send(Encode(session.opening()));
  const std::function send = [&](const Outcome& outcome) { channel.Send(Encode(outcome)); };
  std::ios::sync_with_stdio(false);
  for (std::string line; std::getline(std::cin, line);) {
    std::optional<RoundTrip> control;
    if (line.find('\t') != std::string::npos) Decode(line, control.emplace());
    const Outcome outcome = control ? session.Run(*control) : session.Run(cases.Find(line), send);
    send(outcome);
    if (!outcome.tainted) continue;
    // Runs nothing more, and tears nothing down: the parent ends this process.
    while (std::getline(std::cin, line)) continue;
  }
}

}  // namespace tilecheck
