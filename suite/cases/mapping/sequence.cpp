// map.random: seeded sequences of steps, checked against the page model and shrunk when they fail.
#include <algorithm>

#include "backends/parts/pool.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/random.h"
#include "suite/harness/repro_observer.h"
#include "support/text.h"

namespace tilecheck {
namespace {

constexpr size_t kHeaps = 2;
constexpr uint32_t kTilesInCommon = 6;  // In each heap. Few, so that tiles often meet.
constexpr size_t kMostReplays = 300;

enum class Action { kMap, kUnmap, kAlias, kWrite, kFill, kRead };

// Its numbers are taken modulo what there is, so any subset of a sequence is a sequence too.
struct Step {
  Action action;
  uint32_t tiled;
  uint32_t page;
  uint32_t other;
};

// Two like resources, or one where the device has no aliasing.
class Player {
 public:
  Player(Context& context, const ResourceSpec& spec) : gpu_(context), aliasing_(context.caps().aliasing) {
    resources_.push_back(&spec.Aliased(aliasing_).CreateInPages(gpu_, "A"));
    if (aliasing_) resources_.push_back(&gpu_.Create(resources_[0]->desc(), "B"));
    pages_ = resources_[0]->grid.AllPages();
    // Tails are not promised to alias, so each has a run of its own in each heap.
    const uint64_t tails = resources_[0]->grid.TileCount(resources_[0]->grid.Tails());
    for (HeapTile& heap : heaps_)
      heap = gpu_.CreateHeap(kTilesInCommon + resources_.size() * tails, resources_);
    // A change of pool unmaps everything, which would leave little to compare.
    if (context.device().Find<PoolPart>() != nullptr) heaps_.fill(heaps_.front());
  }

  [[nodiscard]] const std::vector<std::string>& log() const { return log_; }

  void Play(std::span<const Step> steps) {
    for (const Step& step : steps) Play(step);
    for (TiledResource* tiled : resources_) gpu_.Verify(*tiled, pages_, "at the end, in " + tiled->name);
  }

 private:
  void Play(const Step& step) {
    TiledResource& tiled = *resources_[step.tiled % resources_.size()];
    const Page& page = pages_[step.page % pages_.size()];
    const std::string name = fmt::format("{} of {}", tiled.grid.NameOf(page), tiled.name);
    if (step.action == Action::kRead) {
      log_.push_back("read " + tiled.name);
      return gpu_.Verify(tiled, pages_, "in " + tiled.name);
    }
    if (step.action == Action::kWrite || step.action == Action::kFill) {
      if (!gpu_.model().IsMapped(tiled, page) &&
          gpu_.context().caps().unmapped == UnmappedAccess::kForbidden) {
        return;
      }
      log_.push_back((step.action == Action::kWrite ? "write " : "fill ") + name);
      return step.action == Action::kWrite
                 ? gpu_.Write(tiled, {&page, 1})
                 : gpu_.Fill(tiled, {&page, 1}, ClearValue(tiled.desc(), step.other));
    }
    const HeapTile heap_tile = Destination(step, tiled, page);
    if (heap_tile.pool != nullptr && !aliasing_ && IsTaken(heap_tile)) return;
    log_.push_back(heap_tile.pool == nullptr ? "unmap " + name
                                             : fmt::format("map {} to tile {} of heap {}", name,
                                                           heap_tile.tile, heap_tile.pool->number));
    gpu_.Map(tiled, {&page, 1}, heap_tile);
  }

  HeapTile Destination(const Step& step, const TiledResource& tiled, const Page& page) {
    if (step.action == Action::kUnmap) return {};
    const HeapTile heap = heaps_[step.other % kHeaps];
    if (page.packed) {
      const Pages tails = tiled.grid.Tails();
      const auto before = std::span(tails.begin(), std::find(tails.begin(), tails.end(), page));
      return heap + kTilesInCommon + (&tiled == resources_[0] ? 0 : tiled.grid.TileCount(tails)) +
             tiled.grid.TileCount(before);
    }
    // The same place in the other resource is what every profile promises to alias.
    const HeapTile twin = gpu_.model().HeapTileOf(*resources_[(step.tiled + 1) % resources_.size()], page);
    return step.action == Action::kAlias && twin.pool != nullptr
               ? twin
               : heap + step.other / kHeaps % kTilesInCommon;
  }

  bool IsTaken(const HeapTile& heap_tile) {
    return std::any_of(pages_.begin(), pages_.end(), [&](const Page& page) {
      return gpu_.model().HeapTileOf(*resources_[0], page) == heap_tile;
    });
  }

  CheckedGpu gpu_;
  bool aliasing_;
  std::vector<TiledResource*> resources_;
  Pages pages_;
  std::array<HeapTile, kHeaps> heaps_;
  std::vector<std::string> log_;
};

std::vector<Step> RandomSteps(uint64_t seed, size_t count) {
  constexpr std::array kActions{Action::kMap,   Action::kMap,   Action::kMap,  Action::kUnmap, Action::kAlias,
                                Action::kWrite, Action::kWrite, Action::kFill, Action::kRead};
  Random random(seed);
  std::vector<Step> steps;
  while (steps.size() < count) {
    Step step{kActions[random.Below(kActions.size())], random.Below(2), random.Below(1 << 20),
              random.Below(1 << 20)};
    // Most steps go back to a recent place: a mapping matters only once it is written, changed and read.
    if (!steps.empty() && random.Below(3) != 0) {
      step.page = steps[steps.size() - 1 - random.Below(std::min<size_t>(steps.size(), 4))].page;
    }
    steps.push_back(step);
  }
  return steps;
}

struct FailedReplay {
  std::string message;  // The mismatch, and the steps that led to it.
  Context::Notes notes;
};

std::optional<FailedReplay> Replay(Context& context, const ResourceSpec& spec, std::span<const Step> steps) {
  context.notes() = {};
  Player player(context, spec);
  try {
    player.Play(steps);
    return std::nullopt;
  } catch (const Mismatch& mismatch) {
    return FailedReplay{fmt::format("{}\nseed {}, shrunk to {} steps:\n  {}", mismatch.what(),
                                    context.run_seed(), player.log().size(), Join(player.log(), "\n  ")),
                        context.notes()};
  }
}

void CheckSequence(Context& context, const ResourceSpec& spec, size_t length) {
  std::vector<Step> steps = RandomSteps(context.NextSeed(), length);
  std::optional<FailedReplay> failure = Replay(context, spec, steps);
  if (!failure) return;
  if (CurrentObserver() != nullptr) throw Mismatch(failure->message);  // `repro` shrinks it instead.
  context.BeginShrinking(failure->message);
  // Drops ever smaller runs of steps, from the end, for as long as the rest still fails.
  size_t replays = 0;
  for (size_t run = steps.size() / 2; run > 0; run /= 2) {
    for (size_t end = steps.size(); end >= run && replays < kMostReplays && context.HasTimeToShrink();
         end -= run, ++replays) {
      std::vector<Step> fewer = steps;
      fewer.erase(fewer.begin() + static_cast<ptrdiff_t>(end - run),
                  fewer.begin() + static_cast<ptrdiff_t>(end));
      if (std::optional<FailedReplay> again = Replay(context, spec, fewer)) {
        steps = std::move(fewer);
        failure = std::move(again);
      }
    }
  }
  context.notes() = failure->notes;
  throw Mismatch(failure->message);
}

}  // namespace

void AddSequenceCases(CaseList& list) {
  EachResource(list, {kFlat, kUnevenChain, kArray, kArrayChain, kWholeVolume, kRow})
      .Cross("run", {0, 1, 2, 3, 4, 5})
      .AtDepth([](const ResourceSpec& spec, int run) {
        return run == 0 ? CheapOrWide(spec) : DefaultIf(spec.IsCheap() && run < 3);
      })
      .Data("map.random", [](Context& context, const ResourceSpec& spec, int run) {
        CheckSequence(context, spec, run < 3 ? 120 : 800);
      });
}

}  // namespace tilecheck
