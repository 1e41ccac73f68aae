#include "suite/harness/witness.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "support/text.h"

namespace tilecheck {
namespace {

bool Judged(const Evidence& evidence, bool holds) {
  return CurrentWitness() != nullptr ? CurrentWitness()->Judge(evidence, holds) : holds;
}

template <typename Number>
bool NumberIn(Evidence::Kind kind, const Number& found, std::span<const Interval> allowed) {
  const auto has = [&](const Interval& each) { return found >= each.low && found <= each.high; };
  return Judged({kind, std::as_bytes(std::span(&found, 1)), {}, allowed},
                std::any_of(allowed.begin(), allowed.end(), has));
}

std::string Listed(std::vector<std::string> items) {
  constexpr size_t kMostListed = 3;
  if (items.size() > kMostListed + 1) {
    items[kMostListed] = fmt::format("and {} more", items.size() - kMostListed);
    items.resize(kMostListed + 1);
  }
  return Join(items, "; ");
}

}  // namespace

Witness*& CurrentWitness() {
  static Witness* witness = nullptr;
  return witness;
}

bool SameBytes(std::span<const std::byte> expected, std::span<const std::byte> found) {
  bool holds = expected.empty();
  for (size_t at = 0; !holds && at + expected.size() <= found.size(); at += expected.size()) {
    holds = std::memcmp(expected.data(), &found[at], expected.size()) == 0;
  }
  return Judged({Evidence::Kind::kBytes, found, expected, {}}, holds);
}

bool WordIn(uint32_t found, std::span<const Interval> allowed) {
  return NumberIn(Evidence::Kind::kWord, found, allowed);
}

bool FloatIn(float found, std::span<const Interval> allowed) {
  return NumberIn(Evidence::Kind::kFloat, found, allowed);
}

bool WordIs(uint32_t expected, uint32_t found) {
  const Interval only{static_cast<double>(expected), static_cast<double>(expected)};
  return WordIn(found, {&only, 1});
}

bool PeekIs(bool expected, bool found, uint64_t value, size_t later_peeks) {
  const auto bound = static_cast<double>(value);
  const Interval allowed = expected ? Interval{bound, HUGE_VAL} : Interval{0, bound - 1};
  return Judged({Evidence::Kind::kPeek, {}, {}, {&allowed, 1}, later_peeks}, expected == found);
}

void NoteUnmappedAccess() {
  if (CurrentWitness() != nullptr) CurrentWitness()->NoteUnmappedAccess();
}

const std::string& BlameByModel(const std::string& description) {
  if (CurrentWitness() != nullptr) CurrentWitness()->Blame(description);
  return description;
}

bool Keeps(std::string_view kind, size_t number) {
  return CurrentWitness() == nullptr || CurrentWitness()->Keeps(fmt::format("{} {}", kind, number));
}

void Narrate(const std::string& step) {
  if (CurrentWitness() != nullptr) CurrentWitness()->Narrate(step);
}

void BlameRule(std::string_view rule) {
  if (CurrentWitness() != nullptr) CurrentWitness()->BlameRule(rule);
}

bool KeepsStep() { return CurrentWitness() == nullptr || CurrentWitness()->KeepsStep(); }

std::span<const Binding> Trimmed(const Subject& subject, std::span<const Binding> bindings,
                                 std::vector<Binding>& kept) {
  Witness* const witness = CurrentWitness();
  if (witness == nullptr) return bindings;
  if (!witness->KeepsStep()) return {};
  std::vector<std::string> names;
  for (const Binding& binding : bindings) {
    const Pages tiles = TilesIn(binding.region);
    const auto keeps = [&](const Page& tile) { return witness->KeepsPage(subject, tile); };
    if (std::count_if(tiles.begin(), tiles.end(), keeps) == 0) continue;
    kept.push_back(binding);
    const Slot& slot = binding.slot;
    names.push_back(fmt::format(
        "{}{} to {}", subject.grid.NameOf(tiles.front()),
        tiles.size() > 1 ? fmt::format(" ({} tiles)", tiles.size()) : "",
        slot.pool == nullptr ? "nothing" : fmt::format("tile {} of heap {}", slot.tile, slot.pool->number)));
  }
  if (!kept.empty()) witness->Narrate(fmt::format("Map {}: {}.", subject.name, Listed(names)));
  return kept;
}

std::span<const Page> Trimmed(const PageModel& model, const Subject& subject, std::span<const Page> pages,
                              Access access, const Way& way, Pages& kept) {
  Witness* const witness = CurrentWitness();
  if (witness == nullptr) return pages;
  const bool is_whole = way.cut != Cut::kPage;
  const bool initialises = subject.desc().usage == Usage::kTarget && access == Access::kWrite && is_whole;
  if (!initialises && !witness->KeepsStep()) return {};
  Pages wanted;
  std::copy_if(pages.begin(), pages.end(), std::back_inserter(wanted), [&](const Page& page) {
    return witness->KeepsPage(subject, page) &&
           (access == Access::kRead || initialises || witness->KeepsWrites(subject, page));
  });
  // A way that takes whole subresources touches all their pages.
  std::copy_if(pages.begin(), pages.end(), std::back_inserter(kept), [&](const Page& page) {
    return std::any_of(wanted.begin(), wanted.end(), [&](const Page& each) {
      return is_whole ? each.slice == page.slice && each.mip == page.mip : each == page;
    });
  });
  std::vector<std::string> names;
  for (const Page& page : kept) {
    if (is_whole && !model.IsMapped(subject, page)) witness->NoteUnmappedAccess();
    names.push_back(subject.grid.NameOf(page));
  }
  if (!kept.empty()) {
    const std::string_view verb = access == Access::kRead ? "Read" : way.clears ? "Clear" : "Write";
    witness->Narrate(fmt::format("{} {} by {}: {}.", verb, subject.name, NameOf(way.route), Listed(names)));
  }
  return kept;
}

}  // namespace tilecheck
