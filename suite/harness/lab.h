#pragma once

#include <deque>
#include <map>

#include "suite/harness/page_model.h"

namespace tilecheck {

// How a transfer is cut into boxes. All but kPage take whole subresources.
enum class Cut {
  kPage,
  kSubresource,
  kAskew,  // Boxes that start inside a tile, and cross into others.
};

// The subresources that the boxes lie in, whole or split on each axis at an odd number of elements.
[[nodiscard]] std::vector<Box> Recut(const ResourceDesc& desc, std::span<const Box> boxes, Cut cut);

// One way to reach a resource's data.
struct Way {
  Route route = Route::kCopy;
  Cut cut = Cut::kPage;
  bool clears = false;
};

// The first write that a target needs after it is mapped.
inline constexpr Way kInitialiseTarget{Route::kTarget, Cut::kSubresource, true};

// Consecutive heap tiles, from `slot`, for a region.
struct Binding {
  TileRegion region;
  Slot slot;
};

// Maps, writes and reads through the device, and mirrors each step in a page model that says what a read must
// give.
class Lab {
 public:
  explicit Lab(Context& context);

  [[nodiscard]] Context& context() const { return context_; }
  [[nodiscard]] PageModel& model() { return model_; }

  [[nodiscard]] Subject& Create(const ResourceDesc& desc, std::string name = "the texture");
  // The first tile of a new heap. Its tiles are as large as the first user's.
  [[nodiscard]] Slot CreateHeap(uint64_t tiles, const std::vector<Subject*>& users);

  // Notes the bindings in the model, and gives what the device must be told.
  [[nodiscard]] std::vector<Mapping> Note(const Subject& subject, std::span<const Binding> bindings);
  // Each of these is one call of the device.
  void Map(Subject& subject, std::span<const Binding> bindings);
  // Gives the pages consecutive tiles, or with an empty slot, unmaps them.
  void Map(Subject& subject, std::span<const Page> pages, Slot first);
  void Unmap(Subject& subject, std::span<const Page> pages) { Map(subject, pages, {}); }

  // Gives each page data of its own.
  void Write(Subject& subject, std::span<const Page> pages, const Way& way = {});
  void Fill(Subject& subject, std::span<const Page> pages, const Texel& value, const Way& way = {});

  // Reads the pages and throws Mismatch if one differs from the model; `step` says what came before.
  // Those with undefined contents are not compared, and unmapped ones are not read where that is forbidden.
  void Verify(Subject& subject, std::span<const Page> pages, std::string_view step, const Way& way = {});
  // For a step that the case's rule does not cover, and that must work whatever the rule's level.
  void VerifySetUp(Subject& subject, std::span<const Page> pages, std::string_view step);
  // The same comparison, of tight data that the case has read by itself.
  void Compare(const Subject& subject, std::span<const Page> pages, std::span<std::byte> actual,
               std::string_view step);
  [[nodiscard]] std::vector<std::byte> Read(Subject& subject, std::span<const Page> pages,
                                            const Way& way = {});

 private:
  void FillAll(Subject& subject, std::span<const Page> pages, const Texel& value, const Way& way);
  void NoteMappingSteps();
  void NoteTransferSteps(const std::string& direction, const Subject& subject, std::span<const Page> pages,
                         const Way& way);
  void NoteWrite(const Subject& subject, const Way& way);
  void NoteRead(const Subject& subject, const Way& way);

  Context& context_;
  PageModel model_;
  std::deque<Pool> pools_;  // Before the subjects, which they must outlive.
  std::deque<Subject> subjects_;
  std::map<const Subject*, Trial> last_writes_;
};

}  // namespace tilecheck
