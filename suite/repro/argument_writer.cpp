#include "suite/repro/argument_writer.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cctype>
#include <cmath>
#include <utility>

#include "support/text.h"

namespace tilecheck::repro {
namespace {

using calls::Field;
using calls::NumberAt;
using calls::Type;
using calls::Values;

constexpr size_t kMostInlineBytes = 256;
constexpr uint64_t kLeastAddress = uint64_t{1} << 32;
constexpr uint64_t kAddressReach = uint64_t{1} << 34;

// Vulkan handles of different types may be equal, so the type is part of their key. A Direct3D object has one
// address under all its interfaces, so there it is not.
std::string FamilyOf(const Type& type) { return type.name.starts_with("Vk") ? type.name : ""; }

bool IsZero(const std::byte* address, size_t bytes) {
  return std::all_of(address, address + bytes, [](std::byte each) { return each == std::byte{}; });
}

std::string FloatText(uint32_t bits) {
  const auto value = std::bit_cast<float>(bits);
  if (!std::isfinite(value)) return fmt::format("std::bit_cast<float>({:#x}U)", bits);
  const std::string text = fmt::format("{}", value);
  return text + (text.find_first_of(".e") == std::string::npos ? ".0f" : "f");
}

// An extent, an offset or a box is clearer without its members' names.
bool IsTuple(const Type& type) {
  const bool is_geometry = type.name.starts_with("VkExtent") || type.name.starts_with("VkOffset");
  return is_geometry || type.name == "D3D12_RANGE" || type.name.ends_with("_BOX") ||
         type.name.ends_with("_RECT");
}

// A descriptor write uses only one of its three lists. The others may hold stale pointers.
bool IsIgnored(const Values& write, std::string_view member) {
  const std::string_view type =
      calls::NameOfValue(*write.field(write.IndexOf("descriptorType")).type, write.Number("descriptorType"));
  const std::string_view used = Mentions(type, {"TEXEL_BUFFER"}) ? "pTexelBufferView"
                                : Mentions(type, {"BUFFER"})     ? "pBufferInfo"
                                                                 : "pImageInfo";
  return member != used && Mentions(member, {"pTexelBufferView", "pBufferInfo", "pImageInfo"});
}

bool IsFlat(const Type& type) {
  return type.kind != Type::Kind::kUnion &&
         std::all_of(type.fields.begin(), type.fields.end(),
                     [](const Field& each) { return each.pointers == 0 && IsFlat(*each.type); });
}

}  // namespace

std::string NumberText(const Type& type, uint64_t value) {
  if (const std::string_view name = calls::NameOfValue(type, value);
      !name.empty() && !name.ends_with("MAX_ENUM")) {
    return std::string(name);
  }
  std::vector<std::string> bits;
  uint64_t rest = value;
  const bool is_set =
      type.kind != Type::Kind::kEnum || type.name.ends_with("FLAGS") || type.name.ends_with("STATES");
  for (const auto& [name, bit] : type.values) {
    if (!is_set || !std::has_single_bit(bit) || (rest & bit) == 0) continue;
    bits.push_back(name);
    rest &= ~bit;
  }
  if (rest != 0 && type.kind != Type::Kind::kEnum && !bits.empty())
    bits.push_back(fmt::format("{:#x}", std::exchange(rest, 0)));
  if (rest == 0 && !bits.empty()) return Join(bits, " | ");
  if (type.kind == Type::Kind::kEnum) return fmt::format("{}({})", type.name, value);
  if (type.kind == Type::Kind::kSigned) {
    return type.size == 4 ? std::to_string(static_cast<int32_t>(value))
                          : std::to_string(static_cast<int64_t>(value));
  }
  if (value == UINT64_MAX || (value == UINT32_MAX && type.size == 4))
    return value == UINT32_MAX ? "~0U" : "~0ULL";
  return std::to_string(value) + (value > INT64_MAX ? "U" : "");
}

void ArgumentWriter::NameHandle(const Type& type, uint64_t handle, const std::string& variable) {
  handles_[{FamilyOf(type), handle}] = variable;
}

void ArgumentWriter::NameAddress(const Type& type, uint64_t address, const std::string& variable) {
  addresses_[type.name][address] = variable;
}

std::string ArgumentWriter::Handle(const Type& type, uint64_t handle) {
  if (handle == 0) return type.name.starts_with("Vk") ? "VK_NULL_HANDLE" : "nullptr";
  // A program's opening defines these.
  if (type.name == "VkInstance") return "instance";
  if (type.name == "VkPhysicalDevice") return "gpu";
  if (type.name == "ID3D12Device*" || type.name == "ID3D11Device2*") {
    if (!in_case_) device_ = handle;
    return handle == device_ ? "device" : "peer";
  }
  const auto named = handles_.find({FamilyOf(type), handle});
  if (named == handles_.end()) throw ExportError(fmt::format("no recorded call has made its {}", type.name));
  return named->second;
}

std::optional<std::string> ArgumentWriter::Address(const std::string& type, uint64_t address) const {
  const auto known = addresses_.find(type);
  if (known == addresses_.end()) return std::nullopt;
  auto base = known->second.upper_bound(address);
  if (base == known->second.begin() || address - (--base)->first >= kAddressReach) return std::nullopt;
  return address == base->first ? base->second : fmt::format("{} + {}", base->second, address - base->first);
}

std::string ArgumentWriter::Write(const Values& values, size_t index) {
  const Field& field = values.field(index);
  if (const auto named = members_.find(field.name); named != members_.end()) return named->second;
  if (field.pointers > 0) return Pointer(values, index);
  if (field.extent > 0) return List(values, *field.type, values.address(index), field.extent);
  return Write(values, *field.type, values.address(index));
}

std::string ArgumentWriter::Write(const Values& beside, const Type& type, std::byte* address) {
  const uint64_t number = NumberAt(address, type.size);
  if (const std::optional<std::string> sum = Address(type.name, number)) {
    return type.kind == Type::Kind::kStruct ? "{" + *sum + "}" : *sum;
  }
  switch (type.kind) {
    case Type::Kind::kSigned:
    case Type::Kind::kUnsigned:
    case Type::Kind::kEnum:
      return NumberText(type, number);
    case Type::Kind::kFloat:
      return FloatText(static_cast<uint32_t>(number));
    case Type::Kind::kHandle:
      return Handle(type, number);
    case Type::Kind::kStruct:
      return Structure(type, address);
    case Type::Kind::kUnion: {
      const Field& member = beside.ActiveMember(type);
      const std::array<void*, 1> addresses{address};
      const std::string text =
          fmt::format(".{} = {}", member.name, Write(Values({&member, 1}, addresses), 0));
      return type.name.empty() ? text : "{" + text + "}";
    }
    default:
      throw ExportError(fmt::format("the type {} is not understood", type.name));
  }
}

std::string ArgumentWriter::Structure(const Type& type, std::byte* address) {
  const Values members(type, address);
  if (type.name == "VkShaderModuleCreateInfo") return ShaderModuleInfo(members);
  if (type.name == "VkPipelineShaderStageCreateInfo") AddConstants(members);
  std::vector<std::string> parts;
  for (size_t i = 0; i < members.size(); ++i) {
    const Field& field = members.field(i);
    const size_t bytes =
        (field.pointers > 0 ? sizeof(void*) : field.type->size) * std::max<size_t>(field.extent, 1);
    const bool is_tuple = in_table_ || IsTuple(type);
    if (!is_tuple && IsZero(members.address(i), bytes)) continue;
    if (type.name == "VkWriteDescriptorSet" && IsIgnored(members, field.name)) continue;
    const std::string value = Write(members, i);
    if (is_tuple || field.name.empty()) {
      parts.push_back(value);
    } else if (value != "nullptr" && value != "{}") {
      parts.push_back(fmt::format(".{} = {}", field.name, value));
    }
  }
  return "{" + Join(parts, ", ") + "}";
}

std::string ArgumentWriter::List(const Values& beside, const Type& type, std::byte* first, size_t count) {
  std::vector<std::string> items;
  for (size_t i = 0; i < count; ++i) items.push_back(Write(beside, type, first + i * type.size));
  return "{" + Join(items, ", ") + "}";
}

std::string ArgumentWriter::Pointer(const Values& values, size_t index) {
  const Field& field = values.field(index);
  std::byte* const target = values.pointer(index);
  const size_t count = values.Length(index);
  if (target == nullptr || count == 0) return "nullptr";
  const bool is_counted = values.CounterOf(index) < values.size();
  if (field.type->kind == Type::Kind::kChar && field.pointers == 1)
    return Quoted(reinterpret_cast<const char*>(target));
  if (field.name == "pNext") return NextInChain(target);
  const Type& type = *field.type;
  if (type.kind == Type::Kind::kVoid && target == host_data_.data()) return Data(field, host_data_);
  if (field.pointers > 1 || (type.kind == Type::Kind::kVoid && !is_counted)) {
    throw ExportError(fmt::format("the length of its {} is not known", field.name));
  }
  if (type.kind == Type::Kind::kVoid && !field.is_const) {
    return outputs_[target] =
               statements_.Declare("descriptor", fmt::format("Bytes @({});", count)) + ".data()";
  }
  if (auto output = outputs_.extract(target)) return std::move(output.mapped());
  if (type.kind == Type::Kind::kVoid) return Data(field, {target, count});
  const bool is_structure = type.kind == Type::Kind::kStruct || type.kind == Type::Kind::kUnion;
  const std::string& name = is_structure ? type.name : field.name;
  if (count > 1) {
    in_table_ = count > 2 && type.kind == Type::Kind::kStruct && IsFlat(type);
    const std::string list = List(values, type, target, count);
    std::vector<std::string> columns;
    for (const Field& member : type.fields) columns.push_back(member.name);
    const std::string heading = std::exchange(in_table_, false) ? "// " + Join(columns, ", ") + "\n" : "";
    return statements_.Declare(name, fmt::format("{}{} @[] = {};", heading, type.name, list));
  }
  const std::string value = Write(values, type, target);
  // A Direct3D object needs a variable of the parameter's type, which may be a base of its own.
  if (value.starts_with('$') && type.name.starts_with("Vk") && type.kind == Type::Kind::kHandle)
    return "&" + value;
  return "&" + statements_.Declare(name, fmt::format("{} @ = {};", type.name, value));
}

std::string ArgumentWriter::NextInChain(std::byte* next) {
  const Type& type = declarations_->TypeTagged(static_cast<uint32_t>(NumberAt(next, sizeof(uint32_t))));
  const std::string value = Write(Values(type, next), type, next);
  return "&" + statements_.Declare(type.name, fmt::format("{} @ = {};", type.name, value));
}

std::string ArgumentWriter::DeclareShader(std::span<const std::byte> code) {
  Statement shader{.role = Statement::Role::kShader, .defines = statements_.NewVariable("code")};
  for (size_t at = 0; at < code.size(); at += 4)
    shader.words.push_back(static_cast<uint32_t>(NumberAt(&code[at], code.size() - at)));
  statements_.Add(shader);
  return shader.defines;
}

// The size is an expression, since the module may be cut down.
std::string ArgumentWriter::ShaderModuleInfo(const Values& info) {
  return fmt::format(
      "{{.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = 4 * {0}.size(), .pCode = "
      "{0}.data()}}",
      DeclareShader({info.pointer(info.IndexOf("pCode")), info.Number("codeSize")}));
}

void ArgumentWriter::AddConstants(const Values& stage) {
  Statement constants{.role = Statement::Role::kConstants, .about = Write(stage, stage.IndexOf("module"))};
  if (const size_t index = stage.IndexOf("pSpecializationInfo"); stage.pointer(index) != nullptr) {
    const Values info(*stage.field(index).type, stage.pointer(index));
    const size_t entries = info.IndexOf("pMapEntries");
    const Type& type = *info.field(entries).type;
    for (size_t i = 0; i < info.Length(entries); ++i) {
      const Values entry(type, info.pointer(entries) + i * type.size);
      if (entry.Number("size") != 4) throw ExportError("a specialisation constant is not one word");
      const std::byte* const value = info.pointer(info.IndexOf("pData")) + entry.Number("offset");
      constants.words.push_back(static_cast<uint32_t>(entry.Number("constantID")));
      constants.words.push_back(static_cast<uint32_t>(NumberAt(value, 4)));
    }
  }
  statements_.Add(constants);
}

std::string ArgumentWriter::Data(const Field& field, std::span<const std::byte> bytes) {
  if (field.name.starts_with("pShaderBytecode") || field.name.starts_with("pBlob"))
    return DeclareShader(bytes) + ".data()";
  if (bytes.size() > kMostInlineBytes) {
    const std::vector<ByteWriter::Need> needs(bytes.size(), ByteWriter::Need::kMust);
    const std::string code = byte_writer_.Code("Put(@.data(),", 0, bytes, needs);
    return statements_.Declare(field.name, fmt::format("Bytes @({});\n{}", bytes.size(), code)) + ".data()";
  }
  std::vector<std::string> words;
  for (size_t at = 0; at < bytes.size(); at += 4) {
    const uint64_t pair = NumberAt(&bytes[at], bytes.size() - at);
    if (const auto sum = pair < kLeastAddress ? std::nullopt : Address("VkDeviceAddress", pair)) {
      words.push_back(fmt::format("uint32_t({0}), uint32_t(({0}) >> 32)", *sum));
      at += 4;
    } else {
      const auto word = static_cast<uint32_t>(pair);
      words.push_back(word > 0xffff ? fmt::format("{:#x}", word) : std::to_string(word));
    }
  }
  return statements_.Declare(field.name, fmt::format("const uint32_t @[] = {{{}}};", Join(words, ", ")));
}

}  // namespace tilecheck::repro
