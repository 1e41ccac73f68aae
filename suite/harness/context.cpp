#include "suite/harness/context.h"

#include <algorithm>

#include "support/skip_reasons.h"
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

void Context::NoteStep(std::string_view step) {
  if (!HasWord(notes_.steps, step)) AddWord(notes_.steps, step);
}

void Context::NoteTiling(const ResourceDesc& desc, const Plane& plane) {
  std::erase_if(tilings_, [&](const auto& earlier) { return earlier.first == desc; });
  tilings_.push_back({desc, {plane.shape, plane.standard_mips, plane.packed_mips, plane.packed_tiles}});
}

void Context::Fail(const std::string& message, const SourceLine& where) {
  notes_.symptom = {SymptomKind::kWrongValue, "", where.Text()};
  throw Mismatch(message, where.file, where.line);
}

void Context::Doubt(std::string_view message, const char* file, int line) {
  CountCheck();
  if (result_.status == Status::kPass)
    Conclude(Status::kWarn, message, {SymptomKind::kDoubt, "", SourceLine{file, line}.Text()});
}

void Context::Conclude(Status status, std::string_view message, Symptom symptom) {
  result_.status = status;
  result_.symptom = std::move(symptom);
  result_.message = status == Status::kSkip || !about_ ? std::string(message)
                                                       : fmt::format("{}: {}", Describe(*about_), message);
}

Symptom Context::SymptomOf(const DriverFailure& failure) const {
  if (dynamic_cast<const DeviceLost*>(&failure) != nullptr) return {SymptomKind::kDeviceLost, failure.call};
  if (dynamic_cast<const Refused*>(&failure) != nullptr) return {SymptomKind::kRefused, failure.call};
  if (!failure.call.empty()) return {SymptomKind::kCallFailed, failure.call};
  return notes_.symptom.value_or(Symptom{SymptomKind::kImpossibleValue, "", failure.where.Text()});
}

std::string Context::Traits() const {
  std::string traits;
  if (about_) {
    const auto seen = std::find_if(tilings_.begin(), tilings_.end(),
                                   [&](const auto& each) { return each.first == *about_; });
    traits = TraitsOf(*about_, oracle_, seen == tilings_.end() ? std::nullopt : std::optional(seen->second));
  }
  AddWord(traits, test_.moves_data ? "data" : "query");
  if (!notes_.steps.empty()) AddWord(traits, notes_.steps);
  return traits;
}

void Context::AllowShrinking(std::chrono::steady_clock::duration time,
                             std::function<void(const CaseResult&)> keep) {
  shrink_until_ = std::chrono::steady_clock::now() + time;
  keep_unshrunk_ = std::move(keep);
}

void Context::BeginShrinking(std::string_view message) {
  Conclude(level_ == Level::kFail ? Status::kFail : Status::kWarn, message,
           notes_.symptom.value_or(Symptom{SymptomKind::kWrongData}));
  result_.traits = Traits();
  if (keep_unshrunk_) keep_unshrunk_(result_);
}

CaseResult Context::Run() {
  if (level_ == Level::kOff) {
    return {.status = Status::kSkip,
            .message = test_.rule->IsPartOf(oracle_.profile()) ? "the expectations turn this rule off"
                                                               : NotInProfile(NameOf(oracle_.profile()))};
  }
  try {
    test_.body(*this);
    if (!checked_) Conclude(Status::kSkip, "the device gave nothing to check");
  } catch (const Unsupported& skip) {
    Conclude(Status::kSkip, skip.what());
    result_.blocked = dynamic_cast<const Blocked*>(&skip) != nullptr;
    Show({}, {});
  } catch (const Mismatch& mismatch) {
    Conclude(
        level_ == Level::kFail ? Status::kFail : Status::kWarn, mismatch.what(),
        notes_.symptom.value_or(Symptom{test_.moves_data ? SymptomKind::kWrongData : SymptomKind::kWrongValue,
                                        "", mismatch.where.Text()}));
  } catch (const DeviceLost& loss) {
    Conclude(Status::kFail, loss.what(), SymptomOf(loss));
    tainted_ = true;
  } catch (const DriverFailure& failure) {
    Conclude(Status::kFail, failure.what(), SymptomOf(failure));
  } catch (const std::bad_alloc&) {
    // The suite's own needs are small and bounded.
    Conclude(Status::kFail, "the driver left the process without memory or address space",
             {SymptomKind::kOutOfMemory});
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
  if (result_.status != Status::kSkip) result_.traits = Traits();
  return std::move(result_);
}

Context& RequireTileCommands(Context& context) {
  Require(context.caps().tile_commands, "the API exposes no tile order, start index or tile command");
  return context;
}

}  // namespace tilecheck
