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

Outcome Serve(Session& session, const std::vector<Case>& cases, const std::string& request) {
  if (request.find('\t') == std::string::npos) return session.Run(cases.at(std::stoul(request)));
  RoundTrip control;
  Decode(request, control);
  return session.Run(control);
}

}  // namespace

Worker::Worker(const std::vector<std::string>& arguments, std::chrono::duration<double> timeout,
               std::function<bool()> stopping)
    : process_(AsWorker(arguments)), timeout_(timeout), stopping_(std::move(stopping)) {}

void Worker::Request(std::span<const size_t> numbers) {
  std::string lines;
  for (const size_t number : numbers) lines.append(std::to_string(number)).append("\n");
  printed_.clear();
  process_.Send(lines);
}

void Worker::Request(const RoundTrip& control) {
  printed_.clear();
  process_.Send(Encode(control));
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
      Lose(Status::kCrash, "the worker ended with " + *how);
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

void Worker::Lose(Status status, std::string message) {
  CaseResult result{.status = status, .message = std::move(message), .output = LastOutput()};
  result.site = SiteOf(process_.LastTrace());
  if (const std::string& call = result.site.call; !call.empty()) {
    result.message += status == Status::kTimeout ? ": " + call + " did not return" : " in " + call;
  }
  throw WorkerLost{std::move(result)};
}

CaseResult RunControlIn(std::unique_ptr<Worker>& worker, const RoundTrip& control,
                        const std::function<std::unique_ptr<Worker>()>& start) {
  const bool suspect = worker && worker->suspect();
  CaseResult result;
  try {
    if (!worker) worker = start();
    worker->Request(control);
    auto outcome = worker->Receive<Outcome>();
    if (!outcome.tainted) return std::move(outcome.result);
    result = std::move(outcome.result);
  } catch (WorkerLost& lost) {
    result = std::move(lost.result);
  }
  worker.reset();
  return suspect ? RunControlIn(worker, control, start) : result;
}

void ServeCases(const Options& options, os::ParentChannel& channel) {
  const Expectations expectations = LoadExpectations(options.expectations);
  const std::vector<Case> cases = SelectCases(expectations, options.selection);
  Session session(options, expectations);
  channel.Send(Encode(session.opening()));
  std::ios::sync_with_stdio(false);
  for (std::string line; std::getline(std::cin, line);) {
    const Outcome outcome = Serve(session, cases, line);
    channel.Send(Encode(outcome));
    if (!outcome.tainted) continue;
    // Runs nothing more, and tears nothing down: the parent ends this process.
    while (std::getline(std::cin, line)) continue;
  }
}

}  // namespace tilecheck
