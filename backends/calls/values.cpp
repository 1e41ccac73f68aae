#include "backends/calls/values.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace tilecheck::calls {
namespace {

using Kind = Type::Kind;

// Vulkan's header names no counts. An array has a plural name and follows its count, except for these.
bool IsVulkanArray(std::string_view name) {
  constexpr auto kSingular = std::to_array<std::string_view>(
      {"pBindInfo", "pWaitDstStageMask", "pImageInfo", "pBufferInfo", "pTexelBufferView"});
  return name.ends_with('s') || std::find(kSingular.begin(), kSingular.end(), name) != kSingular.end();
}

// Whether it says which member of a union beside it is in use.
bool IsTag(const Field& field) {
  return field.type->kind == Kind::kEnum &&
         (field.name.ends_with("Type") || field.name.ends_with("Dimension") || field.name == "type" ||
          field.name == "source");
}

bool Selects(std::string_view value, const Field& member) {
  if (value.ends_with("_EXT")) value.remove_suffix(4);
  if (member.name == "pAddressRange") return value.ends_with("_BUFFER") && !value.ends_with("_TEXEL_BUFFER");
  const bool has_prefix = member.pointers > 0 && member.name.starts_with('p');
  return Normalised(value).ends_with(Normalised(member.name.substr(has_prefix ? 1 : 0)));
}

void VisitHandles(const Values& beside, const Type& type, std::byte* address,
                  const std::function<void(std::byte*)>& visit) {
  if (type.kind == Kind::kHandle && type.name != "HANDLE") visit(address);
  if (type.kind == Kind::kStruct) ForEachHandle(Values(type, address), visit);
  if (type.kind != Kind::kUnion) return;
  const std::array<void*, 1> member{address};
  ForEachHandle(Values({&beside.ActiveMember(type), 1}, member), visit);
}

}  // namespace

Values::Values(std::span<const Field> fields, std::span<void* const> addresses) : fields_(fields) {
  for (void* address : addresses) addresses_.push_back(static_cast<std::byte*>(address));
}

Values::Values(const Type& structure, void* address) : fields_(structure.fields) {
  for (const Field& field : fields_) addresses_.push_back(static_cast<std::byte*>(address) + field.offset);
}

std::byte* Values::pointer(size_t index) const {
  std::byte* pointer = nullptr;
  std::memcpy(&pointer, address(index), sizeof pointer);
  return pointer;
}

size_t Values::IndexOf(std::string_view name) const {
  return std::find_if(fields_.begin(), fields_.end(), [&](const Field& each) { return each.name == name; }) -
         fields_.begin();
}

uint64_t Values::Number(std::string_view path) const {
  const size_t dot = path.find('.');
  const size_t index = IndexOf(path.substr(0, dot));
  if (index == size()) return 0;
  std::byte* const value = field(index).pointers > 0 ? pointer(index) : address(index);
  if (value == nullptr) return 0;
  return dot == std::string_view::npos ? NumberAt(value, field(index).type->size)
                                       : Values(*field(index).type, value).Number(path.substr(dot + 1));
}

size_t Values::CounterOf(size_t index) const {
  const Field& array = field(index);
  if (!array.length.empty()) return IndexOf(array.length);
  if (array.name == "pRenderTargetDescriptors") return IndexOf("NumRenderTargetDescriptors");
  if (array.name == "address") return IndexOf("size");
  const bool is_bytes = array.type->kind == Kind::kVoid && array.pointers == 1;
  for (size_t i = index; i-- > 0 && (is_bytes || IsVulkanArray(array.name));) {
    if (field(i).name.ends_with(is_bytes ? "ize" : "Count")) return i;
  }
  return size();
}

size_t Values::Length(size_t index) const {
  const Field& array = field(index);
  if (array.extent > 0) return array.extent;
  if (const size_t counter = CounterOf(index); counter < size()) {
    return Number(field(counter).name) * array.unit;
  }
  return std::max<size_t>(
      {1, Number("pAllocateInfo.descriptorSetCount"), Number("pAllocateInfo.commandBufferCount")});
}

const Field& Values::ActiveMember(const Type& of_union) const {
  const Field* named = nullptr;
  for (size_t i = 0; i < size(); ++i) {
    const Field& tag = field(i);
    if (!IsTag(tag)) continue;
    const std::string_view value = NameOfValue(*tag.type, Number(tag.name));
    for (const Field& member : of_union.fields) {
      if (Selects(value, member) && (named == nullptr || member.name.size() > named->name.size()))
        named = &member;
    }
    // A root parameter's CBV, SRV and UAV are all its Descriptor.
    if (named == nullptr && tag.name == "ParameterType") named = &of_union.fields.back();
  }
  if (named != nullptr) return *named;
  // With no tag, the largest member keeps all the bits. On a tie take the last, which for Vulkan's clear
  // colour is the integers.
  const auto bytes = [](const Field& each) { return each.type->size * std::max<size_t>(each.extent, 1); };
  return *std::max_element(of_union.fields.rbegin(), of_union.fields.rend(),
                           [&](const Field& a, const Field& b) { return bytes(a) < bytes(b); });
}

uint64_t NumberAt(const void* address, size_t bytes) {
  uint64_t number = 0;
  std::memcpy(&number, address, std::min(bytes, sizeof number));
  return number;
}

std::string_view NameOfValue(const Type& enumeration, uint64_t value) {
  for (const auto& [name, each] : enumeration.values) {
    if (each == value) return name;
  }
  return {};
}

void ForEachHandle(const Values& values, const std::function<void(std::byte*)>& visit) {
  for (size_t i = 0; i < values.size(); ++i) {
    const Field& field = values.field(i);
    const Kind kind = field.type->kind;
    if (kind != Kind::kHandle && kind != Kind::kStruct && kind != Kind::kUnion) continue;
    if (field.pointers > 1 || (field.pointers == 1 && !field.is_const)) continue;
    std::byte* const first = field.pointers > 0 ? values.pointer(i) : values.address(i);
    const size_t count = field.pointers > 0 ? values.Length(i) : std::max<size_t>(field.extent, 1);
    for (size_t j = 0; first != nullptr && j < count; ++j) {
      VisitHandles(values, *field.type, first + j * field.type->size, visit);
    }
  }
}

}  // namespace tilecheck::calls
