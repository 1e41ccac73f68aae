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

// A step that is left out draws no seed, and so changes the data of those after it. Places and counts are
// whole numbers; data is given in hexadecimal, with a point, or after "gives".
std::string WithoutValues(const std::string& blame) {
  std::vector<std::string> words = Split(blame.substr(0, blame.find(" gives ")), ' ');
  std::erase_if(words, [](const std::string& word) {
    const size_t point = word.find('.');
    return Mentions(word, {"0x"}) ||
           (point < word.size() - 1 && word[point + 1] >= '0' && word[point + 1] <= '9');
  });
  return Join(words, " ");
}

class Witnessing {
 public:
  explicit Witnessing(ReproObserver* observer) : outer_(std::exchange(CurrentObserver(), observer)) {}
  Witnessing(const Witnessing&) = delete;
  Witnessing& operator=(const Witnessing&) = delete;
  ~Witnessing() { CurrentObserver() = outer_; }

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
  verdict.needs_strict = verdict.kind == Verdict::Kind::kEvidence && exhibit_.of_unmapped_tile &&
                         context.caps().unmapped == UnmappedAccess::kStrict;
  return verdict;
}

Verdict Attempt::RunBody(Context& context) {
  const Witnessing witnessing(this);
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
  if (again_) return {};
  const auto is_named = [&](const Exhibit& each) {
    return !each.blame.empty() && message.find(each.blame) != std::string::npos;
  };
  auto cause = std::find_if(failed_.begin(), failed_.end(), is_named);
  // A case may have caught the model's Mismatch, where there is another legal outcome.
  if (cause == failed_.end() && !failed_.empty() && failed_.front().blame.empty()) cause = failed_.begin();
  if (cause == failed_.end()) {
    return {.kind = otherwise,
            .key = message,
            .may_shrink = otherwise == Verdict::Kind::kFailure,
            .message = message};
  }
  exhibit_ = std::move(*cause);
  const bool follows_model = !exhibit_.blame.empty();
  return {.kind = Verdict::Kind::kEvidence,
          .key = follows_model ? WithoutValues(exhibit_.blame) : message,
          .may_shrink = true,
          .parts_only = !follows_model,
          .message = message};
}

std::vector<std::byte> Attempt::FoundAgain() {
  again_ = true;
  Context context = setting_.new_context();
  try {
    static_cast<void>(RunBody(context));
  } catch (Found& found) {
    if (found.bytes.size() == exhibit_.found.size()) return std::move(found.bytes);
  }
  throw Inexpressible("the case takes another course when it reads other data");
}

bool Attempt::Judge(const DataComparison& comparison, bool holds) {
  const size_t ordinal = comparisons_++;
  if (recorder_ != nullptr) recorder_->memory().Idle();
  if (again_) {
    if (ordinal == exhibit_.ordinal) throw Found{{comparison.found.begin(), comparison.found.end()}};
    return results_.at(ordinal);
  }
  results_.push_back(holds);
  const bool unmapped = std::exchange(at_unmapped_tile_, false);
  if (!holds && failed_.size() < kMostKept) {
    failed_.push_back({comparison.kind,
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
  if (!again_ && !failed_.empty() && failed_.back().ordinal + 1 == comparisons_)
    failed_.back().blame = description;
}

bool Attempt::Keeps(Note::Kind kind, const std::string& name) {
  const auto item = static_cast<Item>(StableHash(name));
  // Pages may be thousands, and show nothing of how far the case has come.
  const bool is_news = setting_.left_out.empty() || kind == Note::Kind::kPart || kind == Note::Kind::kStep;
  if (seen_.insert(item).second && is_news) setting_.send({kind, item});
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
  if (recorder_ == nullptr || again_) return;
  const Witnessing nobody(nullptr);  // The coder generates the pattern too.
  recorder_->memory().Idle();
  recorder_->coder().NotePattern(pattern, desc, bytes);
}

void Attempt::NoteVariant(const Pattern& pattern, const ResourceDesc& desc, std::span<const std::byte> data) {
  if (recorder_ != nullptr && !again_) recorder_->coder().NoteVariant(pattern, desc, data);
}

void Attempt::Narrate(const std::string& step) {
  if (recorder_ == nullptr) return;
  recorder_->memory().Idle();
  if (!again_) recorder_->listing().Add({Statement::Role::kComment, "// " + step});
}

}  // namespace tilecheck::repro
