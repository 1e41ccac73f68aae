#pragma once

#include "backends/calls/values.h"
#include "suite/repro/byte_writer.h"

namespace tilecheck::repro {

// Writes the inputs of calls as C++, and declares what they point to. Throws ExportError.
class ArgumentWriter {
 public:
  ArgumentWriter(StatementList& statements, ByteWriter& byte_writer)
      : statements_(statements), byte_writer_(byte_writer) {}

  void Use(calls::Declarations& declarations) { declarations_ = &declarations; }
  // Any new Direct3D device after this is one that the case has opened, and is called `peer`.
  void StartCase() { in_case_ = true; }
  void NameHandle(const calls::Type& type, uint64_t handle, const std::string& variable);
  // Later values of the type that lie a little above `address` are written as `variable + offset`.
  void NameAddress(const calls::Type& type, uint64_t address, const std::string& variable);
  // For bytes that only the driver can produce, such as a descriptor. The next call that reads them is given
  // `pointer`, and not a copy of the bytes.
  void NameOutput(const std::byte* address, const std::string& pointer) { outputs_[address] = pointer; }
  // The data behind a `void*` of the next call, where no argument gives its length.
  void SetHostData(std::span<const std::byte> data) { host_data_ = data; }
  // Later members of this name are written as the expression. It is for values that look like plain numbers
  // but differ from run to run, such as a file descriptor.
  void NameMember(const std::string& member, const std::string& expression) { members_[member] = expression; }

  [[nodiscard]] std::string Write(const calls::Values& values, size_t index);
  // One value of the type. For a union, `beside` holds the tag that says which member is in use.
  [[nodiscard]] std::string Write(const calls::Values& beside, const calls::Type& type, std::byte* address);

 private:
  [[nodiscard]] std::string Handle(const calls::Type& type, uint64_t handle);
  [[nodiscard]] std::optional<std::string> Address(const std::string& type, uint64_t address) const;
  [[nodiscard]] std::string Structure(const calls::Type& type, std::byte* address);
  [[nodiscard]] std::string List(const calls::Values& beside, const calls::Type& type, std::byte* first,
                                 size_t count);
  [[nodiscard]] std::string Pointer(const calls::Values& values, size_t index);
  [[nodiscard]] std::string NextInChain(std::byte* next);
  [[nodiscard]] std::string DeclareShader(std::span<const std::byte> code);
  [[nodiscard]] std::string ShaderModuleInfo(const calls::Values& info);
  void AddConstants(const calls::Values& stage);
  [[nodiscard]] std::string Data(const calls::Field& field, std::span<const std::byte> bytes);

  StatementList& statements_;
  ByteWriter& byte_writer_;
  calls::Declarations* declarations_ = nullptr;
  std::span<const std::byte> host_data_;
  bool in_case_ = false;
  uint64_t device_ = 0;
  bool in_table_ = false;  // In a table, members are written without their names.
  std::map<std::pair<std::string, uint64_t>, std::string> handles_;
  std::map<std::string, std::map<uint64_t, std::string>> addresses_;
  std::map<std::string, std::string> members_;
  std::map<const std::byte*, std::string> outputs_;
};

// A value of an enumeration, a set of flags, or a plain number.
[[nodiscard]] std::string NumberText(const calls::Type& type, uint64_t value);

}  // namespace tilecheck::repro
