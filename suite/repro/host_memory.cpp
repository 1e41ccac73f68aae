#include "suite/repro/host_memory.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace tilecheck::repro {
namespace {

// New memory is filled with this, so that a write of zeros is noticed.
constexpr std::byte kUnwritten{0xcd};
constexpr size_t kStep = 4096;

size_t UsedBytes(std::span<const std::byte> memory) {
  static const std::vector<std::byte> kBlank(kStep, kUnwritten);
  size_t used = memory.size();
  while (used >= kStep && std::memcmp(&memory[used - kStep], kBlank.data(), kStep) == 0) used -= kStep;
  return used;
}

}  // namespace

void HostMemory::Allocated(uint64_t object, size_t bytes) {
  objects_[object] = {{bytes, submissions_, next_ordinals_[{bytes, submissions_}]++}};
}

void HostMemory::Mapped(uint64_t object, std::byte* memory, size_t offset, size_t bytes,
                        const std::string& variable) {
  Object& each = objects_[object];
  each.mapped = {memory, std::min(bytes, each.identity.bytes - std::min(offset, each.identity.bytes))};
  each.variable = variable;
  if (std::exchange(each.fresh, false) && each.identity.earlier_submissions == submissions_) {
    std::memset(memory, std::to_integer<int>(kUnwritten), each.mapped.size());
  }
  CopyOrPaint(each);
}

void HostMemory::Unmapped(uint64_t object) {
  const auto found = objects_.find(object);
  if (found == objects_.end()) return;
  Flush(found->second);
  found->second.mapped = {};
}

void HostMemory::Flush(Object& object) {
  if (paint_ || object.mapped.empty() ||
      std::memcmp(object.mapped.data(), object.shadow.data(), object.mapped.size()) == 0) {
    return;
  }
  const std::span<const std::byte> used = object.mapped.first(UsedBytes(object.mapped));
  std::vector<ByteWriter::Need> needs(used.size());
  for (size_t i = 0; i < used.size(); ++i) {
    needs[i] = used[i] != object.shadow[i] ? ByteWriter::Need::kMust : ByteWriter::Need::kFree;
  }
  Statement writes{Statement::Role::kAction};
  try {
    writes.text = byte_writer_.Code("Put(" + object.variable + ",", 0, used, needs);
  } catch (const ExportError& error) {
    writes.error = error.what();
  }
  statements_.Add(writes);
  object.shadow.assign(object.mapped.begin(), object.mapped.end());
}

void HostMemory::Submitting() {
  // While work runs, a change may be the device's.
  if (running_ == 0) {
    for (auto& [handle, object] : objects_) Flush(object);
  }
  ++running_;
  ++submissions_;
}

void HostMemory::Waited(bool for_a_whole_submission) {
  if (running_ == 1 && for_a_whole_submission) running_ = 0;
  std::erase_if(places_, [&](const auto& place) { return !paint_ && place.first.first == submissions_; });
  // Every run must assign serial numbers in the same order, so the order cannot be that of the handles.
  std::multimap<Identity, Object*> in_order;
  for (auto& [handle, object] : objects_) in_order.emplace(object.identity, &object);
  for (const auto& [identity, object] : in_order) CopyOrPaint(*object);
}

void HostMemory::CopyOrPaint(Object& object) {
  if (object.mapped.empty()) return;
  const View view{submissions_, object.identity};
  size_t& used = used_[object.identity];
  if (!paint_) {
    object.shadow.assign(object.mapped.begin(), object.mapped.end());
    used = std::max(used, UsedBytes(object.mapped));
    places_.try_emplace(view, Place{statements_.size() - 1, object.variable, 0});
    return;
  }
  const size_t end = std::min(used, object.mapped.size());
  if (end == 0) return;
  painted_[next_serial_] = view;
  const Paint paint = *paint_;
  std::byte* const memory = object.mapped.data();
  for (size_t at = 0; paint.by_words && at + 4 <= end; at += 4) {
    const auto bit = static_cast<uint32_t>(next_serial_++ >> paint.digit & 1);
    std::memcpy(memory + at, &bit, sizeof bit);
  }
  for (size_t at = 0; !paint.by_words && at < end; ++at) {
    memory[at] = static_cast<std::byte>(next_serial_++ >> 8 * paint.digit);
  }
}

void HostMemory::StartRun(const std::optional<Paint>& paint) {
  paint_ = paint;
  submissions_ = 0;
  running_ = 0;
  next_ordinals_.clear();
  painted_.clear();
  next_serial_ = 1;  // 0 stands for a byte that the case did not read from mapped memory.
}

HostMemory::Place HostMemory::PlaceOf(uint64_t serial) const {
  auto painted = painted_.upper_bound(serial);
  const auto place = painted == painted_.begin() ? places_.end() : places_.find((--painted)->second);
  if (!paint_ || place == places_.end() || serial >= next_serial_) {
    throw ExportError("what the case compares is not a plain copy of mapped memory");
  }
  return {place->second.statement, place->second.variable,
          (serial - painted->first) * (paint_->by_words ? 4 : 1)};
}

}  // namespace tilecheck::repro
