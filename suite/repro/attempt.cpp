#include "suite/repro/attempt.h"

#include <algorithm>
#include <utility>

#include "suite/repro/facts.h"
#include "support/text.h"

namespace tilecheck::repro {
namespace {

constexpr size_t kMostKept = 64;

// Ends a run from inside a comparison. No case catches it, since it is no std::exception.
struct Found {
  std::vector<std::byte> bytes;
};

std::string KeyOf(const std::optional<ResourceDesc>& desc) {
  if (!desc) return "";
  return fmt::format("{} {} {} {} {}", Describe(*desc), NameOf(desc->option), static_cast<int>(desc->usage),
                     static_cast<int>(desc->layout), static_cast<int>(desc->sparsity));
}

// Removes the data values from a failure's description, so that it stays equal as the case shrinks. Leaving
// out a step changes the data of later ones. A value is in hexadecimal, has a decimal point, or follows
// "gives".
std::string WithoutValues(const std::string& blame) {
  std::vector<std::string> words = Split(blame.substr(0, blame.find(" gives ")), ' ');
  std::erase_if(words, [](const std::string& word) {
    const size_t point = word.find('.');
    return Mentions(word, {"0x"}) ||
           (point < word.size() - 1 && word[point + 1] >= '0' && word[point + 1] <= '9');
  });
  return Join(words, " ");
}

class ScopedObserver {
 public:
  explicit ScopedObserver(ReproObserver* observer) : outer_(std::exchange(CurrentObserver(), observer)) {}
  ScopedObserver(const ScopedObserver&) = delete;
  ScopedObserver& operator=(const ScopedObserver&) = delete;
  ~ScopedObserver() { CurrentObserver() = outer_; }

 private:
  ReproObserver* outer_;
};

}  // namespace

Verdict Attempt::Run() {
  Context context = setting_.new_context();
  if (recorder_ != nullptr) recorder_->Follow([&context] { return KeyOf(context.about()); });
  Verdict verdict = RunBody(context);
  verdict.unmapped_accesses = unmapped_accesses_;
  if (recorder_ == nullptr) return verdict;
  recorder_->Pause();
  recorder_->Follow(nullptr);
  verdict.subject = KeyOf(context.about());
  verdict.inner_rule = inner_rule_;
  verdict.blamed_query = blamed_query_;
  if (const std::optional<ResourceDesc>& desc = context.about()) {
    verdict.facts = FactsOf(context, inner_rule_.empty() ? setting_.test.rule->id : inner_rule_, *desc);
    if (!verdict.message.empty()) verdict.message = fmt::format("{}: {}", Describe(*desc), verdict.message);
  }
  verdict.needs_strict = verdict.kind == Verdict::Kind::kComparison && failure_.of_unmapped_tile &&
                         context.caps().unmapped == UnmappedAccess::kStrict;
  return verdict;
}

Verdict Attempt::RunBody(Context& context) {
  const ScopedObserver observing(this);
  steps_ = 0;
  comparisons_ = 0;
  try {
    setting_.test.body(context);
  } catch (const Mismatch& mismatch) {
    return Classify(mismatch.what(), Verdict::Kind::kMismatch);
  } catch (const DeviceLost& loss) {
    return {.kind = Verdict::Kind::kLost, .key = loss.what(), .may_shrink = true, .message = loss.what()};
  } catch (const DriverFailure& failure) {
    return Classify(failure.what(), Verdict::Kind::kFailure);
  } catch (const std::bad_alloc&) {
    return {.kind = Verdict::Kind::kExhausted};
  } catch (const std::exception& error) {
    return {.message = error.what()};
  }
  return {};
}

Verdict Attempt::Classify(const std::string& message, Verdict::Kind otherwise) {
  if (is_repeat_) return {};
  const auto is_named = [&](const FailedComparison& each) {
    return !each.blame.empty() && message.find(each.blame) != std::string::npos;
  };
  auto cause = std::find_if(failures_.begin(), failures_.end(), is_named);
  // A case may have caught the model's Mismatch, where there is another legal outcome.
  if (cause == failures_.end() && !failures_.empty() && failures_.front().blame.empty())
    cause = failures_.begin();
  if (cause == failures_.end()) {
    return {.kind = otherwise,
            .key = message,
            .may_shrink = otherwise == Verdict::Kind::kFailure,
            .message = message};
  }
  failure_ = std::move(*cause);
  const bool follows_model = !failure_.blame.empty();
  return {.kind = Verdict::Kind::kComparison,
          .key = follows_model ? WithoutValues(failure_.blame) : message,
          .may_shrink = true,
          .parts_only = !follows_model,
          .message = message};
}

std::vector<std::byte> Attempt::FoundAgain() {
  is_repeat_ = true;
  Context context = setting_.new_context();
  try {
    static_cast<void>(RunBody(context));
  } catch (Found& found) {
    if (found.bytes.size() == failure_.found.size()) return std::move(found.bytes);
  }
  throw ExportError("the case takes another course when it reads other data");
}

bool Attempt::Judge(const DataComparison& comparison, bool holds) {
  const size_t ordinal = comparisons_++;
  if (recorder_ != nullptr) recorder_->memory().Idle();
  if (is_repeat_) {
    if (ordinal == failure_.ordinal) throw Found{{comparison.found.begin(), comparison.found.end()}};
    return results_.at(ordinal);
  }
  results_.push_back(holds);
  const bool unmapped = std::exchange(at_unmapped_tile_, false);
  if (!holds && failures_.size() < kMostKept) {
    failures_.push_back({comparison.kind,
                         ordinal,
                         {comparison.found.begin(), comparison.found.end()},
                         {comparison.expected.begin(), comparison.expected.end()},
                         {comparison.allowed.begin(), comparison.allowed.end()},
                         comparison.later_peeks,
                         unmapped});
  }
  return holds;
}

void Attempt::Blame(std::string_view description) {
  if (!is_repeat_ && !failures_.empty() && failures_.back().ordinal + 1 == comparisons_)
    failures_.back().blame = description;
}

bool Attempt::Keeps(Note::Kind kind, const std::string& name) {
  const auto item = static_cast<Item>(StableHash(name));
  // Only the first run reports pages, which may be thousands. Parts and steps show how far a later run got.
  const bool is_reported =
      setting_.left_out.empty() || kind == Note::Kind::kPart || kind == Note::Kind::kStep;
  if (seen_.insert(item).second && is_reported) setting_.send({kind, item});
  return !setting_.left_out.contains(item);
}

bool Attempt::KeepsStep() {
  at_unmapped_tile_ = false;
  if (recorder_ != nullptr) recorder_->memory().Idle();
  return Keeps(Note::Kind::kStep, fmt::format("step {}", steps_++));
}

bool Attempt::KeepsPage(const TiledResource& tiled, const Page& page) {
  return Keeps(Note::Kind::kPage, tiled.name + tiled.grid.NameOf(page));
}

bool Attempt::KeepsWrites(const TiledResource& tiled, const Page& page) {
  return Keeps(Note::Kind::kWrites, "writes of " + tiled.name + tiled.grid.NameOf(page));
}

void Attempt::NoteUnmappedAccess() {
  at_unmapped_tile_ = true;
  ++unmapped_accesses_;
}

void Attempt::NotePattern(const Pattern& pattern, const ResourceDesc& desc, size_t bytes) {
  at_unmapped_tile_ = false;
  if (recorder_ == nullptr || is_repeat_) return;
  const ScopedObserver unobserved(
      nullptr);  // The writer generates the pattern, and must not be told of that.
  recorder_->memory().Idle();
  recorder_->byte_writer().NotePattern(pattern, desc, bytes);
}

void Attempt::NoteVariant(const Pattern& pattern, const ResourceDesc& desc, std::span<const std::byte> data) {
  if (recorder_ != nullptr && !is_repeat_) recorder_->byte_writer().NoteVariant(pattern, desc, data);
}

void Attempt::Narrate(const std::string& step) {
  if (recorder_ == nullptr) return;
  recorder_->memory().Idle();
  if (!is_repeat_) recorder_->statements().Add({Statement::Role::kComment, "// " + step});
}

}  // namespace tilecheck::repro
