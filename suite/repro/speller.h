#pragma once

#include "backends/calls/values.h"
#include "suite/repro/byte_coder.h"

namespace tilecheck::repro {

// Writes the inputs of calls as C++, and declares in the listing what they point to. Throws Inexpressible.
class Speller {
 public:
  Speller(Listing& listing, ByteCoder& coder) : listing_(listing), coder_(coder) {}

  void Use(calls::Declarations& declarations) { declarations_ = &declarations; }
  // From here on, another Direct3D device than the last is a second one, which the case has opened.
  void StartCase() { in_case_ = true; }
  void NameHandle(const calls::Type& type, uint64_t handle, const std::string& variable);
  // From here on, values of the type a little above `address` are spelt as a sum with the variable.
  void NameAddress(const calls::Type& type, uint64_t address, const std::string& variable);
  // The driver writes something of its own there, such as a descriptor. The next call that takes those bytes
  // as data is given the pointer.
  void NameOutput(const std::byte* address, const std::string& pointer) { outputs_[address] = pointer; }
  // Gives the length of the data at a `void*` of the next call, if no argument counts it.
  void Measure(std::span<const std::byte> data) { measured_ = data; }
  // For what only its member's name tells from a number: from here on, it is spelt as the expression.
  void NameMember(const std::string& member, const std::string& expression) { members_[member] = expression; }

  [[nodiscard]] std::string Spell(const calls::Values& values, size_t index);
  // One thing of the type. `beside` says which member of a union is in use.
  [[nodiscard]] std::string Spell(const calls::Values& beside, const calls::Type& type, std::byte* address);

 private:
  [[nodiscard]] std::string Handle(const calls::Type& type, uint64_t handle);
  [[nodiscard]] std::optional<std::string> Address(const std::string& type, uint64_t address) const;
  [[nodiscard]] std::string Structure(const calls::Type& type, std::byte* address);
  [[nodiscard]] std::string List(const calls::Values& beside, const calls::Type& type, std::byte* first,
                                 size_t count);
  [[nodiscard]] std::string Pointer(const calls::Values& values, size_t index);
  [[nodiscard]] std::string Link(std::byte* next);
  [[nodiscard]] std::string DeclareShader(std::span<const std::byte> code);
  [[nodiscard]] std::string ShaderModuleInfo(const calls::Values& info);
  void AddConstants(const calls::Values& stage);
  [[nodiscard]] std::string Data(const calls::Field& field, std::span<const std::byte> bytes);

  Listing& listing_;
  ByteCoder& coder_;
  calls::Declarations* declarations_ = nullptr;
  std::span<const std::byte> measured_;
  bool in_case_ = false;
  uint64_t device_ = 0;
  bool in_table_ = false;  // Then members go without their names.
  std::map<std::pair<std::string, uint64_t>, std::string> handles_;
  std::map<std::string, std::map<uint64_t, std::string>> addresses_;
  std::map<std::string, std::string> members_;
  std::map<const std::byte*, std::string> outputs_;
};

// A value of an enumeration, a set of flags, or a plain number.
[[nodiscard]] std::string SpellNumber(const calls::Type& type, uint64_t value);

}  // namespace tilecheck::repro
