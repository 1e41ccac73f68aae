#include "suite/harness/page_model.h"

#include "suite/harness/witness.h"

namespace tilecheck {

void PageModel::Map(const Subject& subject, const TileCoord& tile, const Slot& slot) {
  Slot& entry = table_[{&subject, tile}];
  if (entry.pool != nullptr && entry != slot) (slot.pool != nullptr ? has_remapped_ : has_unmapped_) = true;
  entry = slot;
  if (subject.desc().usage == Usage::kTarget) contents_.erase(slot);
}

void PageModel::LeaveOtherPools(const Subject& subject, const Pool& pool) {
  std::erase_if(
      table_, [&](const auto& entry) { return entry.first.first == &subject && entry.second.pool != &pool; });
}

Slot PageModel::SlotOf(const Subject& subject, const TileCoord& tile) const {
  const auto entry = table_.find({&subject, tile});
  return entry == table_.end() ? Slot{} : entry->second;
}

Pattern PageModel::Write(const Subject& subject, const Page& page, const std::optional<Texel>& fill) {
  const Pattern pattern{key_, static_cast<uint32_t>(journal_.size()), fill};
  journal_.push_back({&subject, page, pattern, SlotOf(subject, page)});
  for (const TileCoord& tile : TilesIn(subject.grid.RegionOf(page))) {
    const Slot slot = SlotOf(subject, tile);
    if (slot.pool == nullptr) NoteUnmappedAccess();
    if (slot.pool != nullptr) contents_[slot] = {pattern.write, tile.at[0] - page.at[0]};
  }
  return pattern;
}

const PageModel::Entry* PageModel::Contents(const Subject& subject, const Page& page) const {
  const Entry* writer = nullptr;
  for (const TileCoord& tile : TilesIn(subject.grid.RegionOf(page))) {
    const auto written = contents_.find(SlotOf(subject, tile));
    if (written == contents_.end() || written->second.part != tile.at[0] - page.at[0]) return nullptr;
    if (writer != nullptr && writer->pattern.write != written->second.write) return nullptr;
    writer = &journal_[written->second.write];
  }
  return writer != nullptr && Inherits(*writer, subject, page) ? writer : nullptr;
}

bool PageModel::Inherits(const Entry& writer, const Subject& reader, const Page& page) const {
  if (writer.subject == &reader && writer.page == page) return true;
  const TileGrid& from = writer.subject->grid;
  const bool is_uniform = writer.pattern.fill && from.IsWhole(writer.page);
  const bool same_box = from.BoxesOf(writer.page).front().size == reader.grid.BoxesOf(page).front().size;
  if (inheritance_.anything) return is_uniform || same_box;

  const ResourceDesc& a = from.desc();
  const ResourceDesc& b = reader.desc();
  if (!a.aliased || !b.aliased || a.format != b.format || a.dimension != b.dimension || a.usage != b.usage ||
      a.usage == Usage::kTarget || writer.page.packed || page.packed || from.shape() != reader.grid.shape()) {
    return false;
  }
  if (a.IsBuffer()) return inheritance_.buffers && (is_uniform || same_box);
  return (inheritance_.identical && a == b && writer.page == page) || (inheritance_.moved && same_box) ||
         (inheritance_.uniform && is_uniform);
}

}  // namespace tilecheck
