#include "suite/runner/selection.h"

#include <fmt/format.h>

#include <algorithm>

#include "suite/cases/catalog.h"
#include "support/encoding.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {
namespace {

constexpr size_t kMaxListBytes = size_t{32} << 20;
constexpr size_t kMostNamed = 10;

std::string HintFor(const std::string& filter, const Expectations& expectations, const Selection& selection) {
  const Depth depth = selection.depth;
  if (filter.starts_with('!') || filter.starts_with('-')) return "; to leave cases out, use --exclude";
  if (selection.only && !SelectCases(expectations, {depth, {filter}}).empty()) {
    return fmt::format(" with --only {}", NameOf(*selection.only));
  }
  for (const Depth deeper : {Depth::kDefault, Depth::kFull}) {
    if (deeper > depth && !SelectCases(expectations, {deeper, {filter}}).empty()) {
      return fmt::format(" at this depth; it needs --depth {}", NameOf(deeper));
    }
  }
  const std::vector<Case> cases = SelectCases(expectations, {depth, {}});
  std::vector<std::string> globs;
  for (const Rule& rule : expectations.rules) {
    if (rule.binds == Binds::kDriver) {
      globs.insert(globs.end(), {rule.id + ".*", rule.id.substr(0, rule.id.find('.')) + ".*"});
    }
  }
  std::vector<std::string_view> candidates(globs.begin(), globs.end());
  for (const Case& test : cases) candidates.emplace_back(test.id);
  const auto is_under = [&](const Case& test) { return test.id.starts_with(filter + "."); };
  return std::any_of(cases.begin(), cases.end(), is_under) ? fmt::format("; did you mean '{}.*'?", filter)
                                                           : Suggestion(filter, candidates);
}

std::vector<std::string> ReadList(const std::string& path) {
  std::string text = DecodeToUtf8(ReadFile(path, kMaxListBytes), path);
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  std::vector<std::string> entries;
  size_t number = 0;
  for (const std::string& line : Split(text, '\n')) {
    constexpr std::string_view kBlank = " \t\r";
    ++number;
    const size_t start = line.find_first_not_of(kBlank);
    if (start == std::string::npos || line[start] == '#') continue;
    const std::string& entry = entries.emplace_back(line, start, line.find_last_not_of(kBlank) + 1 - start);
    // It would match nothing, and a case that was meant to be left out would run.
    if (entry.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.*?#") != std::string::npos) {
      throw InputError(
          fmt::format("{}:{}: '{}' is no id or glob: those take only a-z, 0-9, _, ., *, ? and #, and a "
                      "comment needs a line of its own",
                      path, number, entry.substr(0, 200)));
    }
  }
  return entries;
}

// Marks the cases that match, and gives the globs that match none.
std::vector<std::string> Mark(std::span<const std::string> globs, std::span<const Case> cases,
                              std::vector<bool>& marks) {
  std::vector<std::string> unmatched;
  for (const std::string& glob : globs) {
    const std::string_view prefix = LiteralPrefix(glob);
    bool matches = false;
    for (auto test = std::ranges::lower_bound(cases, prefix, std::less<>(), &Case::id);
         test != cases.end() && test->id.starts_with(prefix); ++test) {
      if (GlobMatches(glob, test->id)) matches = marks[static_cast<size_t>(test - cases.begin())] = true;
    }
    if (!matches) unmatched.push_back(glob);
  }
  return unmatched;
}

class Chooser {
 public:
  Chooser(const Options& options, const Expectations& expectations)
      : options_(options), expectations_(expectations) {
    Selection selection = options.selection;
    if (!options.case_lists.empty()) selection.filters.clear();
    cases_ = SelectCases(expectations, selection);
    wanted_.resize(cases_.size(), selection.filters.empty() && options.case_lists.empty());
    excluded_.resize(cases_.size());
  }

  ChosenCases Choose() && {
    Include();
    Exclude();
    // Neighbours in id order cost about the same, so dealing them out in turn evens the shards' time too.
    size_t number = 0;
    for (size_t i = 0; i < cases_.size(); ++i) {
      if (wanted_[i] && !excluded_[i] && number++ % options_.shard_count == options_.shard - 1) {
        chosen_.cases.push_back(std::move(cases_[i]));
      }
    }
    return std::move(chosen_);
  }

 private:
  void Include() {
    chosen_.filters = options_.selection.filters;
    if (const auto unmatched = Mark(chosen_.filters, cases_, wanted_); !unmatched.empty()) {
      throw InputError(fmt::format("--filter '{}' matches no case{}", unmatched.front(),
                                   HintFor(unmatched.front(), expectations_, options_.selection)));
    }
    for (const std::string& path : options_.case_lists) {
      const std::vector<std::string> entries = ReadList(path);
      const std::vector<std::string> unmatched = Mark(entries, cases_, wanted_);
      if (!unmatched.empty())
        WarnOf(path, unmatched, HintFor(unmatched.front(), expectations_, options_.selection));
      chosen_.filters.insert(chosen_.filters.end(), entries.begin(), entries.end());
    }
  }

  void Exclude() {
    chosen_.excluded = options_.excludes;
    if (const auto unknown = Unknown(Mark(options_.excludes, cases_, excluded_)); !unknown.empty()) {
      throw InputError(fmt::format("--exclude '{}' matches no case{}", unknown.front(),
                                   HintFor(unknown.front(), expectations_, {})));
    }
    for (const std::string& path : options_.exclude_lists) {
      const std::vector<std::string> entries = ReadList(path);
      const std::vector<std::string> unknown = Unknown(Mark(entries, cases_, excluded_));
      if (!unknown.empty()) WarnOf(path, unknown, HintFor(unknown.front(), expectations_, {}));
      chosen_.excluded.insert(chosen_.excluded.end(), entries.begin(), entries.end());
    }
  }

  // An exclusion may well name cases that this run would not have had anyway.
  [[nodiscard]] std::vector<std::string> Unknown(const std::vector<std::string>& globs) const {
    if (globs.empty()) return {};
    const std::vector<Case> all = SelectCases(
        expectations_, {Depth::kFull, globs.size() <= kMostNamed ? globs : std::vector<std::string>()});
    std::vector<bool> marks(all.size());
    return Mark(globs, all, marks);
  }

  void WarnOf(const std::string& path, const std::vector<std::string>& globs, const std::string& hint) {
    std::string text = fmt::format("{}: '{}' matches no case{}", path, globs.front(), hint);
    if (globs.size() > 1)
      text += fmt::format(" (nor does {})", JoinSome(std::span(globs).subspan(1), kMostNamed));
    chosen_.warnings.push_back(std::move(text));
  }

  const Options& options_;
  const Expectations& expectations_;
  std::vector<Case> cases_;
  std::vector<bool> wanted_;
  std::vector<bool> excluded_;
  ChosenCases chosen_;
};

}  // namespace

ChosenCases ChooseCases(const Options& options, const Expectations& expectations) {
  return Chooser(options, expectations).Choose();
}

}  // namespace tilecheck
