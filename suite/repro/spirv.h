#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

// Makes a shader fit for reading, with Khronos's spirv-opt and spirv-cross if they are on the PATH.
namespace tilecheck::repro::spirv {

using Module = std::vector<uint32_t>;

[[nodiscard]] bool IsModule(const std::vector<uint32_t>& words);
// Fixes the specialisation constants at these values, and removes the code that they rule out. The accesses
// that remain are unchanged. Empty if spirv-opt is missing or refuses.
[[nodiscard]] Module Specialised(Module module, const std::map<uint32_t, uint32_t>& constants);
// Removes the debug names. Returns the module unchanged if spirv-opt is missing.
[[nodiscard]] Module Stripped(const Module& module);
// Empty if spirv-cross is missing or refuses.
[[nodiscard]] std::string Glsl(const Module& module);
// The names of its capabilities and execution modes that need a device feature which a program may leave out.
[[nodiscard]] std::string OptionalFeaturesOf(const Module& module);

}  // namespace tilecheck::repro::spirv
