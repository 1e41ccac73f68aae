#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The types and functions of an API, read from the text that cmake/Declarations.cmake takes from its headers.
namespace tilecheck::calls {

struct Type;

// A member, a parameter or a result.
struct Field {
  std::string name;  // Empty for a nameless union.
  const Type* type = nullptr;
  int pointers = 0;  // The one pointer of a COM interface belongs to its type, and does not count.
  bool is_const = false;
  size_t extent = 0;   // Of an array; 0 for anything else.
  std::string length;  // The field that counts what this one points to, where the header says so.
  size_t unit = 1;     // What that count must be multiplied by.
  size_t offset = 0;
};

struct Type {
  enum class Kind {
    kUnknown,
    kVoid,
    kChar,
    kSigned,
    kUnsigned,
    kFloat,
    kEnum,
    kHandle,
    kIid,
    kStruct,
    kUnion
  };

  Kind kind = Kind::kUnknown;
  std::string name;
  size_t size = 0;
  size_t alignment = 1;
  std::vector<Field> fields;
  std::vector<std::pair<std::string, uint64_t>> values;  // Of an enumeration, or of flags.
};

struct Function {
  Field result;
  std::vector<Field> parameters;
};

struct Declaration {
  std::string_view name;
  std::string_view text;
};

// Reads each declaration when it is first asked for.
class Declarations {
 public:
  using InterfaceNamer = const char* (*)(const void* iid);
  // Adds what the headers do not say of the parameters of a function, or the members of a structure.
  using Annotator = void (*)(Declarations&, std::string_view owner, std::span<Field> fields);

  explicit Declarations(std::span<const Declaration> all, InterfaceNamer namer = nullptr,
                        Annotator annotator = nullptr)
      : all_(all), namer_(namer), annotator_(annotator) {}

  // Empty for an interface without hooks.
  [[nodiscard]] std::string InterfaceNamedBy(const void* iid) const { return namer_(iid); }

  // Of Kind::kUnknown if the headers lack it, or use a part of C that is not read here.
  [[nodiscard]] const Type& TypeNamed(const std::string& name);
  [[nodiscard]] const Function& FunctionNamed(std::string_view name);
  // An integer type whose bits have the names of an enumeration.
  [[nodiscard]] const Type& FlagsOf(const Type& integer, const std::string& enumeration);
  // The Vulkan structure that has this sType.
  [[nodiscard]] const Type& TypeTagged(uint32_t structure_type);

 private:
  class Reader;
  [[nodiscard]] std::string_view TextOf(std::string_view name) const;

  std::span<const Declaration> all_;
  InterfaceNamer namer_;
  Annotator annotator_;
  std::recursive_mutex mutex_;
  std::map<std::string, Type> types_;
  std::map<std::string_view, Function> functions_;
};

// Lower case, with no underscores: the APIs spell one name in several styles.
[[nodiscard]] std::string Normalised(std::string_view name);

}  // namespace tilecheck::calls
