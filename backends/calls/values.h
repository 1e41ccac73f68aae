#pragma once

#include <functional>

#include "backends/calls/declarations.h"

// Reads the arguments of a call, by their declarations.
namespace tilecheck::calls {

// The arguments of a call, or the members of a structure.
class Values {
 public:
  Values(std::span<const Field> fields, std::span<void* const> addresses);
  Values(const Type& structure, void* address);

  [[nodiscard]] size_t size() const { return fields_.size(); }
  [[nodiscard]] const Field& field(size_t index) const { return fields_[index]; }
  [[nodiscard]] std::byte* address(size_t index) const { return addresses_[index]; }
  [[nodiscard]] std::byte* pointer(size_t index) const;
  // size() if there is none.
  [[nodiscard]] size_t IndexOf(std::string_view name) const;
  // The value of an integer or handle, through any pointers and, with dots in the path, structures. 0 if
  // there is none.
  [[nodiscard]] uint64_t Number(std::string_view path) const;

  // The field that counts what a pointer points to; size() if it points to one thing.
  [[nodiscard]] size_t CounterOf(size_t index) const;
  // How many things a pointer points to. For `void`, bytes.
  [[nodiscard]] size_t Length(size_t index) const;
  // The member of a union that is in use, going by the enumerations beside it.
  [[nodiscard]] const Field& ActiveMember(const Type& of_union) const;

 private:
  std::span<const Field> fields_;
  std::vector<std::byte*> addresses_;
};

[[nodiscard]] uint64_t NumberAt(const void* address, size_t bytes);
// Empty if the value has no name.
[[nodiscard]] std::string_view NameOfValue(const Type& enumeration, uint64_t value);
// Visits the address of every object of the API that the values hold or point to, but not those of outputs.
void ForEachHandle(const Values& values, const std::function<void(std::byte*)>& visit);

}  // namespace tilecheck::calls
