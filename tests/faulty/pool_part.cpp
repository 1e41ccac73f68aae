#include "tests/faulty/parts.h"
#include "tests/faulty/pool_call.h"

namespace tilecheck::faulty {
namespace {

struct Recorded final : pool::Recording {
  pool::Commands commands;
  uint32_t executions = 0;
};

class Contexts final : public PoolPart {
 public:
  Contexts(const Fault& fault, Device& real) : fault_(fault), real_(real) {}

  uint32_t EarlierTier() override {
    return fault_.earlier_tier.value_or(real_.Get<PoolPart>().EarlierTier());
  }

  void Run(const pool::Commands& commands) override {
    real_.Get<PoolPart>().Run(Changed(PoolCall::Step::kRun, commands, 0));
  }

  std::unique_ptr<pool::Recording> Record(const pool::Commands& commands) override {
    auto recorded = std::make_unique<Recorded>();
    recorded->commands = Changed(PoolCall::Step::kRecord, commands, 0);
    return recorded;
  }

  void Execute(pool::Recording& recording) override {
    auto& recorded = static_cast<Recorded&>(recording);
    real_.Get<PoolPart>().Run(Changed(PoolCall::Step::kExecute, recorded.commands, recorded.executions++));
  }

 private:
  [[nodiscard]] pool::Commands Changed(PoolCall::Step step, pool::Commands commands,
                                       uint32_t executions) const {
    PoolCall call{real_, step, commands, executions};
    Apply(fault_.pool, call);
    return commands;
  }

  const Fault& fault_;
  Device& real_;
};

}  // namespace

void AddPoolPart(Parts& parts, const Fault& fault, Device& real) {
  if (real.Find<PoolPart>() != nullptr) parts.Add<PoolPart, Contexts>(fault, real);
}

}  // namespace tilecheck::faulty
