#include "backends/calls/declarations.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdlib>

namespace tilecheck::calls {
namespace {

using Kind = Type::Kind;

struct Basic {
  Kind kind;
  size_t size;
  std::string_view names;
};

constexpr auto kBasics = std::to_array<Basic>({
    {Kind::kVoid, 1, " void "},
    {Kind::kChar, 1, " char "},
    {Kind::kUnsigned, 1, " uint8_t UINT8 BYTE "},
    {Kind::kUnsigned, 2, " uint16_t UINT16 "},
    {Kind::kUnsigned, 4, " uint32_t UINT UINT32 DWORD ULONG "},
    {Kind::kUnsigned, 8, " uint64_t UINT64 "},
    {Kind::kUnsigned, sizeof(size_t), " size_t SIZE_T "},
    {Kind::kSigned, 4, " int int32_t INT LONG BOOL WINBOOL HRESULT "},
    {Kind::kSigned, 8, " int64_t INT64 "},
    {Kind::kFloat, 4, " float FLOAT "},
    {Kind::kHandle, sizeof(void*), " HANDLE "},
    {Kind::kIid, sizeof(void*), " REFIID "},
});

bool IsWordLetter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

bool IsInterface(std::string_view name) {
  return name.starts_with("ID3D") || name.starts_with("IDXGI") || name.starts_with("IUnknown");
}

size_t RoundUp(size_t value, size_t to) { return (value + to - 1) / to * to; }

}  // namespace

class Declarations::Reader {
 public:
  Reader(Declarations& owner, std::string_view text) : owner_(owner), text_(text) {}

  void Read(Type& type) {
    const std::string_view keyword = Next();
    if (keyword == "handle") {
      type = {Kind::kHandle, type.name, sizeof(uint64_t), alignof(uint64_t)};
    } else if (keyword == "alias") {
      ReadAlias(type);
    } else if (keyword == "enum") {
      ReadValues(type);
    } else if (keyword == "struct" || keyword == "union") {
      ReadMembers(type, keyword == "union");
    }
  }

  Function ReadFunction() {
    Function function{ReadField(), {}};
    while (Next() != ")" && !text_.empty()) {
      Field& parameter = function.parameters.emplace_back(ReadField());
      if (parameter.extent > 0) ++parameter.pointers;
    }
    return function;
  }

 private:
  std::string_view Peek() {
    while (text_.starts_with(' ')) text_.remove_prefix(1);
    const auto word = std::find_if_not(text_.begin(), text_.end(), IsWordLetter) - text_.begin();
    return text_.substr(0, std::max<size_t>(word, 1));
  }
  std::string_view Next() {
    const std::string_view token = Peek();
    text_.remove_prefix(token.size());
    return token;
  }
  bool Take(std::string_view token) { return Peek() == token && !Next().empty(); }
  void SkipPast(std::string_view token) {
    while (!text_.empty() && Next() != token) continue;
  }

  void ReadAlias(Type& type) {
    const std::string name = type.name;
    const std::string target(Next());
    type = owner_.TypeNamed(target);
    type.name = name;
    const size_t flags = name.rfind("Flags");
    if (target == "VkFlags" && flags != std::string::npos) {
      type.values = owner_.TypeNamed(std::string(name).replace(flags, 5, "FlagBits")).values;
    }
  }

  // The headers' values are sums and unions of numbers and earlier names.
  void ReadValues(Type& type) {
    type = {Kind::kEnum, type.name, sizeof(int), alignof(int)};
    SkipPast("{");
    for (uint64_t next = 0; !text_.empty() && Peek() != "}"; Take(",")) {
      const std::string name(Next());
      uint64_t value = Take("=") ? 0 : next;
      for (std::string_view sign = "+"; !text_.empty() && Peek() != "," && Peek() != "}";) {
        const std::string token(Next());
        if (token == "(" || token == ")") continue;
        if (!IsWordLetter(token[0])) {
          sign = token == "|" ? "|" : token == "-" ? "-" : token == "<" ? "<" : "+";
          continue;
        }
        const auto named = std::find_if(type.values.begin(), type.values.end(),
                                        [&](const auto& each) { return each.first == token; });
        const uint64_t term =
            named != type.values.end() ? named->second : std::strtoull(token.c_str(), nullptr, 0);
        value = sign == "|"   ? value | term
                : sign == "-" ? value - term
                : sign == "<" ? value << term
                              : value + term;
      }
      type.values.emplace_back(name, value & UINT32_MAX);
      next = value + 1;
    }
  }

  void ReadMembers(Type& type, bool is_union) {
    SkipPast("{");
    bool understood = true;
    while (!text_.empty() && !Take("}")) {
      Field field = ReadField();
      // What is left before the semicolon is a bit field, or an array whose size is a macro.
      if (!Take(";")) {
        understood = false;
        SkipPast(";");
      }
      understood = understood && (field.pointers > 0 || field.type->kind != Kind::kUnknown);
      const size_t alignment = field.pointers > 0 ? alignof(void*) : field.type->alignment;
      const size_t size = field.pointers > 0 ? sizeof(void*) : field.type->size;
      field.offset = is_union ? 0 : RoundUp(type.size, alignment);
      type.size = std::max(type.size, field.offset + size * std::max<size_t>(field.extent, 1));
      type.alignment = std::max(type.alignment, alignment);
      type.fields.push_back(std::move(field));
    }
    type.size = RoundUp(type.size, type.alignment);
    type.kind = !understood ? Kind::kUnknown : is_union ? Kind::kUnion : Kind::kStruct;
  }

  // Direct3D's annotations, such as _In_reads_(NumRanges).
  void ReadAnnotations(Field& field) {
    while (Peek().starts_with('_') && Peek().ends_with('_')) {
      Next();
      for (int depth = Take("(") ? 1 : 0; depth > 0 && !text_.empty();) {
        const std::string_view token = Next();
        depth += token == "(" ? 1 : token == ")" ? -1 : 0;
        if (token == "sizeof") field.unit = sizeof(uint32_t);
        if (field.length.empty() && std::isalpha(static_cast<unsigned char>(token[0])) != 0)
          field.length = token;
      }
    }
  }

  Field ReadField() {
    Field field;
    ReadAnnotations(field);
    field.is_const = Take("const");
    const bool is_union = Take("union");
    if ((is_union || Take("struct")) && Peek() == "{") {
      Type& nested = owner_.types_["{" + std::to_string(owner_.types_.size())];
      ReadMembers(nested, is_union);
      field.type = &nested;
    } else {
      std::string name(Next());
      if (name == "LPCSTR" || name == "LPCWSTR") field = {.pointers = 1, .is_const = true};
      if (IsInterface(name) && Take("*")) name += '*';
      field.type = &owner_.TypeNamed(name == "LPCSTR" ? "char" : name);
    }
    for (; Peek() == "*" || Peek() == "const"; Next()) {
      field.pointers += Peek() == "*" ? 1 : 0;
      field.is_const = field.is_const || Peek() == "const";
    }
    if (!Peek().empty() && IsWordLetter(Peek()[0])) field.name = Next();
    if (Take("[")) {
      field.extent = std::strtoul(std::string(Next()).c_str(), nullptr, 0);
      if (field.extent > 0) Take("]");
    }
    return field;
  }

  Declarations& owner_;
  std::string_view text_;
};

std::string_view Declarations::TextOf(std::string_view name) const {
  if (name == "RECT") return "struct { LONG left; LONG top; LONG right; LONG bottom; }";
  const auto found =
      std::find_if(all_.begin(), all_.end(), [&](const Declaration& each) { return each.name == name; });
  return found == all_.end() ? "" : found->text;
}

const Type& Declarations::TypeNamed(const std::string& name) {
  const std::lock_guard lock(mutex_);
  const auto [entry, is_new] = types_.try_emplace(name);
  Type& type = entry->second;
  if (!is_new) return type;
  type.name = name;
  if (IsInterface(name)) return type = {Kind::kHandle, name, sizeof(void*), alignof(void*)};
  for (const Basic& basic : kBasics) {
    if (basic.names.find(' ' + name + ' ') != std::string_view::npos) {
      return type = {basic.kind, name, basic.size, basic.size};
    }
  }
  Reader(*this, TextOf(name)).Read(type);
  if (annotator_ != nullptr) annotator_(*this, name, type.fields);
  return type;
}

const Type& Declarations::FlagsOf(const Type& integer, const std::string& enumeration) {
  const std::lock_guard lock(mutex_);
  const auto [entry, is_new] = types_.try_emplace(integer.name + " of " + enumeration, integer);
  if (is_new) entry->second.values = TypeNamed(enumeration).values;
  return entry->second;
}

const Function& Declarations::FunctionNamed(std::string_view name) {
  const std::lock_guard lock(mutex_);
  const auto [entry, is_new] = functions_.try_emplace(name);
  if (!is_new) return entry->second;
  entry->second = Reader(*this, TextOf(name)).ReadFunction();
  if (annotator_ != nullptr) annotator_(*this, name, entry->second.parameters);
  return entry->second;
}

const Type& Declarations::TypeTagged(uint32_t structure_type) {
  for (const auto& [name, value] : TypeNamed("VkStructureType").values) {
    if (value != structure_type) continue;
    const std::string wanted = "vk" + Normalised(name).substr(Normalised("VkStructureType").size());
    for (const Declaration& each : all_) {
      if (each.name.size() == wanted.size() && Normalised(each.name) == wanted) {
        return TypeNamed(std::string(each.name));
      }
    }
  }
  return TypeNamed("the structure of sType " + std::to_string(structure_type));
}

std::string Normalised(std::string_view name) {
  std::string normalised;
  for (const char letter : name) {
    if (letter != '_') normalised += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return normalised;
}

}  // namespace tilecheck::calls
