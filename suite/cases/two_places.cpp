#include "suite/cases/two_places.h"

namespace tilecheck {
namespace {

// A device with sparse binding alone makes the same promises, for a buffer that stays wholly bound.
ResourceDesc DescOf(Context& context, const Recipe& recipe) {
  const Capabilities& caps = context.caps();
  if (recipe.form.dimension != Dimension::kBuffer || caps.buffers || !caps.opaque_binding || recipe.aliased)
    return recipe.Desc(context);
  ResourceDesc desc = BufferDesc(recipe.form.tiles[0] * 65536);
  desc.sparsity = Sparsity::kWhole;
  return desc;
}

}  // namespace

std::vector<Recipe> QueuedResources() {
  const Format* widest = &FormatNamed("r32g32b32a32_uint");
  return {{kWholeRow, BufferDesc(1).format},
          {kFourTiles, widest},
          {kShortChain, widest},
          {kArray, widest},
          {kShortVolume, widest}};
}

Depth DepthOfQueued(const Recipe& recipe, bool with_tail) {
  if (recipe.form.slices > 1 || recipe.form.dimension == Dimension::k3D) return Depth::kFull;
  if (recipe.form.mips > 1) return DefaultIf(with_tail);
  return QuickIf(recipe.form.dimension == Dimension::kBuffer);
}

Subject& CreateFor(Lab& lab, const Recipe& recipe, std::initializer_list<QueueKind> queues,
                   std::string name) {
  ResourceDesc desc = DescOf(lab.context(), recipe);
  for (const QueueKind kind : queues) {
    for (const QueueInfo& queue : lab.context().device().Get<QueuePart>().Queues()) {
      if (queue.kind == kind && queue.needs_sharing) desc.option = Option::kConcurrent;
    }
  }
  Subject& subject = lab.Create(desc, std::move(name));
  Require(subject.grid.AllPages().size() >= 2, "the device packs the mips that this case maps by tiles");
  return subject;
}

TwoPlaces::TwoPlaces(Lab& lab, Subject& mapped)
    : subject(mapped),
      pages(mapped.grid.AllPages()),
      old_place(lab.CreateHeap(mapped.grid.TileCount(pages), {&mapped})),
      new_place(lab.CreateHeap(mapped.grid.TileCount(pages), {&mapped})) {
  for (const Slot& place : {new_place, old_place}) {
    lab.Map(subject, pages, place);
    lab.Write(subject, pages);
  }
  lab.VerifySetUp(subject, pages, "before any work was queued");
}

Slot TwoPlaces::SlotOf(size_t page, const Slot& place) const {
  return place + subject.grid.TileCount(std::span(pages).first(page));
}

Work TwoPlaces::MoveTo(const Slot& place, size_t first, size_t stride) const {
  Work work;
  return Move(work, place, first, stride);
}

Work& TwoPlaces::Move(Work& work, const Slot& place, size_t first, size_t stride) const {
  if (place.pool == nullptr) RequireHoles();
  for (size_t i = first; i < pages.size(); i += stride) work.Map(subject, {pages[i]}, SlotOf(i, place));
  return work;
}

void TwoPlaces::RequireHoles() const {
  Require(subject.desc().sparsity == Sparsity::kTiled,
          "without residency, a resource must stay wholly bound");
}

Pages TwoPlaces::Every(size_t first, size_t stride) const {
  Pages some;
  for (size_t i = first; i < pages.size(); i += stride) some.push_back(pages[i]);
  return some;
}

void TwoPlaces::VerifyAll(Lab& lab) const {
  lab.Verify(subject, pages, "after the queues were idle");
  for (const Slot& place : {old_place, new_place}) {
    lab.Map(subject, pages, place);
    lab.Verify(subject, pages,
               fmt::format("after the queues were idle, and it was mapped to heap {}", place.pool->number));
  }
}

}  // namespace tilecheck
