#pragma once

#include <atomic>
#include <thread>

#include "backends/calls/observer.h"
#include "suite/repro/d3d11_resources.h"
#include "suite/repro/host_memory.h"
#include "suite/repro/speller.h"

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

  explicit Recorder(Listing::Sink sink);
  ~Recorder() override;

  [[nodiscard]] Listing& listing() { return listing_; }
  [[nodiscard]] ByteCoder& coder() { return coder_; }
  [[nodiscard]] HostMemory& memory() { return memory_; }
  [[nodiscard]] const std::vector<Peek>& peeks() const { return peeks_; }

  // `resource` names the resource that the case is speaking of.
  void Follow(std::function<std::string()> subject) {
    subject_ = std::move(subject);
    speller_.StartCase();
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
  void AddPremises(const calls::Call& call, const calls::Values& values);
  void FollowMemory(const calls::Call& call, const calls::Values& values);
  void FollowD3d11Map(const calls::Values& values);

  Listing listing_;
  ByteCoder coder_{listing_};
  Speller speller_{listing_, coder_};
  HostMemory memory_{listing_, coder_};
  D3d11Resources d3d11_resources_;
  std::function<std::string()> subject_;
  std::vector<Peek> peeks_;
  bool paused_ = false;
  bool polling_ =
      false;  // GetData has said "not yet". One statement stands for all the calls until it is done.
  std::thread::id thread_ = std::this_thread::get_id();
  std::atomic<bool> other_thread_ = false;

  Statement current_;  // The call in flight, or the last.
  size_t index_ = 0;
  uint64_t listed_ = 0;         // The length that the driver gave for the last list.
  bool created_tiled_ = false;  // The last resource.
};

}  // namespace tilecheck::repro
