#include "suite/repro/device_creation.h"

#include <fmt/format.h>

#include <array>
#include <cstring>

namespace tilecheck::repro {
namespace {

using calls::Type;
using calls::Values;

// The adapter's form for the features of an extension that is newer than its headers.
struct NewerFeatures {
  uint32_t type;
  std::byte* next;
  std::array<uint32_t, 4> flags;
};

std::string DeclareVariable(StatementList& statements, std::string_view name,
                            const std::string& declaration) {
  std::string variable = statements.NewVariable(name);
  statements.Add({.text = Replaced(declaration, "@", variable), .defines = variable});
  return variable;
}

void AddFeature(StatementList& statements, const std::string& list, const std::string& names,
                const std::string& code) {
  statements.Add({.role = Statement::Role::kFeature, .text = code, .about = list, .feature = names});
}

// The members of a feature structure that are set, as C++ names them.
std::vector<std::string> EnabledMembers(const Type& type, std::byte* address) {
  std::vector<std::string> members;
  if (type.kind == Type::Kind::kUnknown) {
    NewerFeatures features{};
    std::memcpy(&features, address, sizeof features);
    for (size_t i = 0; i < features.flags.size(); ++i) {
      if (features.flags.at(i) != 0) members.push_back(fmt::format("flags[{}]", i));
    }
  }
  for (const calls::Field& field : type.fields) {
    if (field.type->name == "VkBool32" && Values(type, address).Number(field.name) != 0)
      members.push_back(field.name);
  }
  return members;
}

std::string DeclareFeatures(const Values& info, calls::Declarations& declarations,
                            StatementList& statements) {
  std::string chain = DeclareVariable(statements, "feature_chain", "void* @ = nullptr;");
  NewerFeatures link{.next = info.pointer(info.IndexOf("pNext"))};
  while (std::byte* const address = link.next) {
    std::memcpy(&link, address, offsetof(NewerFeatures, flags));
    const Type& type = declarations.TypeTagged(link.type);
    const std::string structure =
        fmt::format("Chained<{}>({}, {})", type.kind == Type::Kind::kUnknown ? "NewerFeatures" : type.name,
                    chain, NumberText(declarations.TypeNamed("VkStructureType"), link.type));
    for (const std::string& member : EnabledMembers(type, address)) {
      AddFeature(statements, chain, fmt::format("{} {}", member, link.type),
                 fmt::format("{}.{} = VK_TRUE;", structure, member));
    }
  }
  return chain;
}

std::string DeclareExtensions(const Values& info, StatementList& statements) {
  std::string list = DeclareVariable(statements, "extensions", "std::vector<const char*> @;");
  auto* const names = reinterpret_cast<const char**>(info.pointer(info.IndexOf("ppEnabledExtensionNames")));
  for (const char* name : std::span(names, info.Number("enabledExtensionCount")))
    AddFeature(statements, list, name, fmt::format("{}.push_back({});", list, Quoted(name)));
  return list;
}

std::string DeclareQueues(const Values& info, ArgumentWriter& argument_writer, StatementList& statements) {
  std::string list = DeclareVariable(statements, "queue_infos", "std::vector<VkDeviceQueueCreateInfo> @;");
  const size_t index = info.IndexOf("pQueueCreateInfos");
  const Type& type = *info.field(index).type;
  for (size_t i = 0; i < info.Length(index); ++i) {
    const std::string queue = argument_writer.Write(info, type, info.pointer(index) + i * type.size);
    AddFeature(statements, list, i == 0 ? "first_queue" : "more_queues",
               fmt::format("{}.push_back({});", list, queue));
  }
  return list;
}

}  // namespace

std::string DeclareDeviceInfo(const Values& info, calls::Declarations& declarations,
                              ArgumentWriter& argument_writer, StatementList& statements) {
  const std::string chain = DeclareFeatures(info, declarations, statements);
  const std::string extensions = DeclareExtensions(info, statements);
  const std::string queues = DeclareQueues(info, argument_writer, statements);
  // The program's opening asks the device for `features`, as the adapter does.
  return DeclareVariable(
      statements, "device_info",
      fmt::format("VkDeviceCreateInfo @ = {{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, .pNext = {0}, "
                  ".queueCreateInfoCount = uint32_t({1}.size()), .pQueueCreateInfos = {1}.data(), "
                  ".enabledExtensionCount = uint32_t({2}.size()), .ppEnabledExtensionNames = {2}.data(), "
                  ".pEnabledFeatures = &features}};",
                  chain, queues, extensions));
}

}  // namespace tilecheck::repro
