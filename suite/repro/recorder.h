#pragma once

#include <atomic>
#include <thread>

#include "backends/calls/observer.h"
#include "suite/repro/argument_writer.h"
#include "suite/repro/d3d11_resources.h"
#include "suite/repro/host_memory.h"

namespace tilecheck::repro {

// Turns the calls that an adapter makes into statements, for as long as it lives.
class Recorder final : public calls::Observer {
 public:
  // A call that asks whether work has finished.
  struct Peek {
    size_t statement;
    std::string answer;
    bool is_status = false;  // Otherwise it is the value of a counter.
  };

  explicit Recorder(StatementList::Sink sink);
  ~Recorder() override;

  [[nodiscard]] StatementList& statements() { return statements_; }
  [[nodiscard]] ByteWriter& byte_writer() { return byte_writer_; }
  [[nodiscard]] HostMemory& memory() { return memory_; }
  [[nodiscard]] const std::vector<Peek>& peeks() const { return peeks_; }

  // `subject` returns the resource that the case is checking at the moment.
  void Follow(std::function<std::string()> subject) {
    subject_ = std::move(subject);
    argument_writer_.StartCase();
  }
  // From here on only mapped memory is followed.
  void Pause() { paused_ = true; }

  void Enter(const calls::Call& call) override;
  void Leave(const calls::Call& call) override;

 private:
  void Record(const calls::Call& call, const calls::Values& values);
  [[nodiscard]] std::string Input(const calls::Call& call, const calls::Values& values, size_t index);
  [[nodiscard]] std::string Output(const calls::Call& call, const calls::Values& values, size_t index);
  void RecordList(const calls::Call& call, const calls::Values& values, std::vector<std::string> arguments);
  void RecordResult(const calls::Call& call, const calls::Values& values);
  void NameOutputs(const calls::Values& values);
  void AddAssumptions(const calls::Call& call, const calls::Values& values);
  void FollowMemory(const calls::Call& call, const calls::Values& values);
  void FollowD3d11Map(const calls::Values& values);

  StatementList statements_;
  ByteWriter byte_writer_{statements_};
  ArgumentWriter argument_writer_{statements_, byte_writer_};
  HostMemory memory_{statements_, byte_writer_};
  D3d11Resources d3d11_resources_;
  std::function<std::string()> subject_;
  std::vector<Peek> peeks_;
  bool paused_ = false;
  bool polling_ = false;  // GetData is being repeated, and is recorded only once.
  std::thread::id thread_ = std::this_thread::get_id();
  std::atomic<bool> other_thread_ = false;

  Statement current_;  // The call in flight, or the last.
  size_t index_ = 0;
  uint64_t listed_ = 0;         // The length that the driver gave for the last list.
  bool created_tiled_ = false;  // Whether the last resource created is tiled.
};

}  // namespace tilecheck::repro
