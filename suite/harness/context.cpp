#include "suite/harness/context.h"

#include "support/text.h"

namespace tilecheck {

Context::Context(Device& device, const Oracle& oracle, const Case& test, uint64_t seed)
    : device_(device),
      oracle_(oracle),
      test_(test),
      run_seed_(seed),
      level_(test.rule->level.In(oracle.profile())) {
  result_.status = Status::kPass;
}

uint64_t Context::NextSeed() {
  return StableHash(fmt::format("{} {} {}", run_seed_, ++seeds_drawn_, test_.id));
}

void Context::Show(Json expected, Json actual) {
  result_.expected = std::move(expected);
  result_.actual = std::move(actual);
}

void Context::Doubt(std::string_view message) {
  CountCheck();
  if (result_.status == Status::kPass) Conclude(Status::kWarn, message);
}

void Context::Conclude(Status status, std::string_view message) {
  result_.status = status;
  result_.message = status == Status::kSkip || !subject_
                        ? std::string(message)
                        : fmt::format("{}: {}", Describe(*subject_), message);
}

CaseResult Context::Run() {
  if (level_ == Level::kOff) {
    return {.status = Status::kSkip,
            .message = fmt::format("the rule is not part of the {} profile", NameOf(oracle_.profile()))};
  }
  try {
    test_.body(*this);
    if (!checked_) Conclude(Status::kSkip, "the device gave nothing to check");
  } catch (const Unsupported& skip) {
    Conclude(Status::kSkip, skip.what());
    Show({}, {});
  } catch (const Mismatch& mismatch) {
    Conclude(level_ == Level::kFail ? Status::kFail : Status::kWarn, mismatch.what());
  } catch (const DeviceLost& loss) {
    Conclude(Status::kFail, loss.what());
    tainted_ = true;
  } catch (const DriverFailure& failure) {
    Conclude(Status::kFail, failure.what());
  } catch (const std::bad_alloc&) {
    // The suite's own needs are small and bounded.
    Conclude(Status::kFail, "the driver left the process without memory or address space");
    tainted_ = true;
  } catch (const std::exception& error) {
    Conclude(Status::kError, error.what());
    tainted_ = true;
  }
  const std::vector<std::string> errors = device_.TakeValidationErrors();
  if (!errors.empty()) {
    // What follows from a driver's wrong answer is the driver's fault, and must not hide it.
    if (result_.status == Status::kFail) {
      result_.message += "\nvalidation: " + errors.front();
    } else {
      Conclude(Status::kError,
               fmt::format("{} validation errors, the first: {}", errors.size(), errors.front()));
    }
  }
  tainted_ = tainted_ || (test_.isolated && result_.status == Status::kFail);
  return std::move(result_);
}

Context& RequireTileCommands(Context& context) {
  Require(context.caps().tile_commands, "the API exposes no tile order, start index or tile command");
  return context;
}

}  // namespace tilecheck
