#include "suite/repro/recorder.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "backends/junk.h"
#include "suite/repro/assumptions.h"
#include "suite/repro/device_creation.h"
#include "support/text.h"

namespace tilecheck::repro {
namespace {

using calls::Call;
using calls::Field;
using calls::NumberAt;
using calls::Type;
using calls::Values;
using Role = Statement::Role;

constexpr uint64_t kLongestList = 16;  // The adapter and the program's Enumerate have this limit too.
constexpr size_t kSpareEntries = 32;   // For a driver that writes more than it was asked for.

bool IsOutput(const Field& field) { return field.pointers > 0 && !field.is_const; }

// Such a Vulkan query is made twice: for the length of a list, and then for its entries.
bool AsksForList(const Values& values) {
  const size_t count = values.size();
  return count > 1 && IsOutput(values.field(count - 1)) && IsOutput(values.field(count - 2)) &&
         values.field(count - 2).name.ends_with("Count");
}

// A wait with a timeout of 0 only asks whether the work is done.
bool IsPeek(const Call& call, const Values& values) {
  return call.name == "vkGetFenceStatus" ||
         (call.name.starts_with("vkWait") && values.Number("timeout") == 0);
}

bool IsPoll(const Call& call) { return call.name.ends_with("::GetData"); }

bool IsD3d11(const Call& call, std::string_view method) {
  return call.name.starts_with("ID3D11") && call.name.ends_with(method);
}

Values ArgumentsOf(const Call& call) {
  return {call.declarations().FunctionNamed(call.name).parameters, call.arguments};
}

std::string Invocation(std::string_view name, std::span<const std::string> arguments) {
  if (const size_t scope = name.find("::"); scope != std::string_view::npos) {
    // Runtimes disagree on how these return their structure.
    if (name.ends_with("ForHeapStart"))
      return fmt::format("StartFor{}({})", name.substr(scope + 5, 3), arguments[0]);
    return fmt::format("{}->{}({})", arguments[0], name.substr(scope + 2), Join(arguments.subspan(1), ", "));
  }
  const bool is_extension = name.ends_with("KHR") || name.ends_with("EXT");
  return fmt::format("{}({})", is_extension ? fmt::format("EXTENSION({})", name) : std::string(name),
                     Join(arguments, ", "));
}

// The sType of a Vulkan structure; empty for any other type.
std::string TagOf(const Call& call, const Type& type) {
  if (type.fields.empty() || type.fields.front().name != "sType") return "";
  const std::string wanted = "vkstructuretype" + calls::Normalised(type.name).substr(2);
  for (const auto& [name, value] : call.declarations().TypeNamed("VkStructureType").values) {
    if (calls::Normalised(name) == wanted) return name;
  }
  return "";
}

// CheckFeatureSupport takes a `void*`, whose type follows from the feature.
const Type& TypeOfOutput(const Call& call, const Values& values, size_t index) {
  const Field& field = values.field(index);
  if (field.name != "pFeatureSupportData") return *field.type;
  const std::string feature(calls::NameOfValue(*values.field(index - 1).type, values.Number("Feature")));
  return call.declarations().TypeNamed(
      Replaced(feature, feature.substr(0, 5) + "_FEATURE_", feature.substr(0, 5) + "_FEATURE_DATA_"));
}

}  // namespace

Recorder::Recorder(StatementList::Sink sink) : statements_(std::move(sink)) { calls::Observe(this); }

Recorder::~Recorder() { calls::Observe(nullptr); }

void Recorder::Enter(const Call& call) {
  if (std::this_thread::get_id() != thread_) {
    other_thread_ = true;
    return;
  }
  const Values values = ArgumentsOf(call);
  if (Mentions(call.name, {"vkQueueSubmit", "vkQueueBindSparse", "::ExecuteCommandLists"}))
    memory_.Submitting();
  if (call.name == "vkUnmapMemory" || call.name == "vkFreeMemory") memory_.Unmapped(values.Number("memory"));
  if (call.name == "ID3D12Resource::Unmap") memory_.Unmapped(values.Number("This"));
  if (IsD3d11(call, "::Unmap")) memory_.Unmapped(values.Number("pResource"));
  if (paused_ || polling_) return;
  if (other_thread_.exchange(false)) {
    statements_.Add({.role = Role::kAction, .error = "the adapter calls the API from a second thread"});
  }
  if (AsksForList(values) && values.pointer(values.size() - 1) != nullptr && current_.call == call.name)
    return;

  const bool asks =
      IsPeek(call, values) ||
      (!IsPoll(call) && Mentions(call.name, {"vkGet", "vkEnumerate", "::Get", "::Check", "::Query"}));
  const bool releases = Mentions(call.name, {"vkDestroy", "vkFree", "::Release"});
  current_ = {.role = asks       ? Role::kValue
                      : releases ? Role::kRelease
                                 : Role::kAction,
              .call = std::string(call.name),
              .subject = subject_ ? subject_() : "",
              .during_case = subject_ != nullptr};
  try {
    argument_writer_.Use(call.declarations());
    argument_writer_.SetHostData(d3d11_resources_.DataOf(call, values));
    Record(call, values);
  } catch (const ExportError& error) {
    current_.error = fmt::format("{} cannot be recorded: {}", call.name, error.what());
  }
  index_ = statements_.Add(current_);
}

void Recorder::Record(const Call& call, const Values& values) {
  if (call.name == "vkAllocateMemory") {
    argument_writer_.NameMember("pHostPointer", fmt::format("operator new({}, std::align_val_t{{65536}})",
                                                            values.Number("pAllocateInfo.allocationSize")));
  }
  const bool is_list = AsksForList(values);
  std::vector<std::string> arguments;
  for (size_t i = 0; i < values.size() - (is_list ? 2 : 0); ++i) {
    const Field& field = values.field(i);
    if (field.type->kind == Type::Kind::kIid) continue;
    const bool is_output = IsOutput(field) && values.pointer(i) != nullptr;
    arguments.push_back(is_output ? Output(call, values, i) : Input(call, values, i));
    current_.arguments.try_emplace(field.name,
                                   arguments.back().substr(arguments.back().starts_with('&') ? 1 : 0));
  }
  if (is_list) return RecordList(call, values, std::move(arguments));
  current_.text = Invocation(call.name, arguments);
  if (IsPoll(call)) current_.text = fmt::format("Await({})", current_.text);
  if (current_.role == Role::kRelease) {
    const std::vector<std::string> variables = VariablesIn(current_.text);
    current_.about = variables.empty() ? "" : variables.back();
  }
  const Type& result = *call.declarations().FunctionNamed(call.name).result.type;
  current_.returns_status = (result.name == "VkResult" || result.name == "HRESULT") && !IsPeek(call, values);
  if (current_.role == Role::kValue && result.kind != Type::Kind::kVoid && !current_.returns_status) {
    const std::string variable =
        statements_.NewVariable(call.name.ends_with("ForHeapStart") ? "start" : "answer");
    current_.defines += variable + " ";
    current_.arguments["return"] = variable;
    current_.text = fmt::format("const auto {} = {}", variable, current_.text);
  }
}

std::string Recorder::Input(const Call& call, const Values& values, size_t index) {
  const Type& type = *values.field(index).type;
  if (type.name != "VkDeviceCreateInfo") return argument_writer_.Write(values, index);
  return "&" +
         DeclareDeviceInfo({type, values.pointer(index)}, call.declarations(), argument_writer_, statements_);
}

std::string Recorder::Output(const Call& call, const Values& values, size_t index) {
  const Field& field = values.field(index);
  const Type& type = TypeOfOutput(call, values, index);
  const auto declare = [&](std::string_view after, const std::string& declaration) {
    std::string variable = current_.arguments[field.name] = statements_.NewVariable(after);
    statements_.Add({.text = Replaced(declaration, "@", variable), .defines = variable});
    current_.defines += variable + " ";
    return variable;
  };
  if (index > 0 && values.field(index - 1).type->kind == Type::Kind::kIid) {
    current_.role = Role::kValue;
    const std::string name = call.declarations().InterfaceNamedBy(values.address(index - 1));
    if (name.empty()) throw ExportError("it makes an object of an interface that has no hooks");
    return fmt::format("IID_{}, (void**)&{}", name, declare(name, name + "* @ = nullptr;"));
  }
  if (field.pointers > 1) return "&" + declare("mapped", "void* @ = nullptr;");
  const size_t length = values.Length(index);
  if (type.kind == Type::Kind::kHandle) {
    current_.role = Role::kValue;
    if (length > 1) return declare(type.name, fmt::format("{} @[{}]{{}};", type.name, length));
    return "&" + declare(type.name, type.name + " @{};");
  }
  if (&type == field.type && values.CounterOf(index) < values.size()) {
    const std::string& entry = type.kind == Type::Kind::kVoid ? "uint8_t" : type.name;
    std::string pointer =
        declare(field.name, fmt::format("std::vector @({}, Junk<{}>());", length + kSpareEntries, entry)) +
        ".data()";
    if (call.name == "vkGetDescriptorEXT") argument_writer_.NameOutput(values.pointer(index), pointer);
    return pointer;
  }
  std::byte* const value = values.pointer(index);
  const std::string_view after = type.kind == Type::Kind::kStruct ? type.name : field.name;
  if (type.size > 0 && value[type.size - 1] == static_cast<std::byte>(kJunkByte)) {
    return "&" + declare(after, fmt::format("auto @ = Junk<{}>({});", type.name, TagOf(call, type)));
  }
  const std::string first = current_.arguments[field.name + "_before"] =
      argument_writer_.Write(values, type, value);
  return "&" + declare(after, fmt::format("{} @ = {};", type.name, first));
}

void Recorder::RecordList(const Call& call, const Values& values, std::vector<std::string> arguments) {
  const Type& entry = *values.field(values.size() - 1).type;
  const std::string function = Invocation(call.name, {});
  arguments.insert(arguments.begin(), function.substr(0, function.size() - 2));
  const std::string ask = current_.arguments["ask"] = Join(arguments, ", ");
  const std::string blank = current_.arguments["blank"] =
      fmt::format("Junk<{}>({})", entry.name, TagOf(call, entry));
  current_.defines = current_.arguments["list"] = statements_.NewVariable("records");
  current_.text = fmt::format("const auto {} = Enumerate({}, {})", current_.defines, blank, ask);
}

void Recorder::Leave(const Call& call) {
  if (std::this_thread::get_id() != thread_) return;
  const Values values = ArgumentsOf(call);
  if (!paused_ && current_.error.empty()) {
    RecordResult(call, values);
    if (!current_.failed) {
      NameOutputs(values);
      AddAssumptions(call, values);
    }
  }
  FollowMemory(call, values);
}

void Recorder::RecordResult(const Call& call, const Values& values) {
  const Type& type = *call.declarations().FunctionNamed(call.name).result.type;
  const uint64_t result = call.result != nullptr ? NumberAt(call.result, type.size) : 0;
  if (AsksForList(values)) {
    const uint64_t length = values.Number(values.field(values.size() - 2).name);
    const bool has_entries = values.pointer(values.size() - 1) != nullptr;
    current_.failed = has_entries ? length != listed_ : length > kLongestList;
    if (!has_entries) listed_ = length;
  } else if (current_.returns_status) {
    current_.failed = static_cast<int32_t>(result) < 0;
  } else if (Mentions(type.name, {"_HANDLE", "ADDRESS", "Address"})) {
    argument_writer_.NameAddress(type, result, current_.arguments["return"]);
  }
  if (call.name == "vkGetMemoryFdKHR") argument_writer_.NameMember("fd", current_.arguments["pFd"]);
  if (call.name.ends_with("OpaqueCaptureAddress"))
    argument_writer_.NameMember("opaqueCaptureAddress", current_.arguments["return"]);
  if (IsPeek(call, values)) peeks_.push_back({index_, current_.arguments["return"], true});
  if (call.name.starts_with("vkGetSemaphoreCounterValue"))
    peeks_.push_back({index_, current_.arguments["pValue"]});
  if (call.name == "ID3D12Fence::GetCompletedValue") peeks_.push_back({index_, current_.arguments["return"]});
  if (IsPoll(call) || current_.failed) polling_ = IsPoll(call) && result == 1;  // S_FALSE.
  if (current_.failed) statements_.Replace(index_, current_);
}

void Recorder::NameOutputs(const Values& values) {
  for (size_t i = 0; i < values.size() && !AsksForList(values); ++i) {
    const Field& field = values.field(i);
    const bool is_object = i > 0 && values.field(i - 1).type->kind == Type::Kind::kIid;
    if (!IsOutput(field) || values.pointer(i) == nullptr ||
        (field.type->kind != Type::Kind::kHandle && !is_object))
      continue;
    const std::string& variable = current_.arguments[field.name];
    const size_t count = is_object ? 1 : values.Length(i);
    const size_t bytes = is_object ? sizeof(void*) : field.type->size;
    for (size_t j = 0; j < count; ++j) {
      argument_writer_.NameHandle(*field.type, NumberAt(values.pointer(i) + j * bytes, bytes),
                                  count > 1 ? fmt::format("{}[{}]", variable, j) : variable);
    }
  }
}

void Recorder::AddAssumptions(const Call& call, const Values& values) {
  if (call.name == "vkCreateImage" || call.name == "vkCreateBuffer") {
    constexpr uint64_t kSparseResidency = 2;
    created_tiled_ = (values.Number("pCreateInfo.flags") & kSparseResidency) != 0;
  }
  if (!Mentions(call.name, {"MemoryRequirements", "GetResourceTiling"})) return;
  const bool is_list = AsksForList(values);
  std::vector<std::string> conditions;
  for (size_t i = is_list ? values.size() - 1 : 2; i < values.size(); ++i) {
    const Field& field = values.field(i);
    for (size_t j = 0; IsOutput(field) && values.pointer(i) != nullptr && j < (is_list ? listed_ : 1); ++j) {
      const std::string variable =
          is_list ? fmt::format("{}[{}]", current_.defines, j) : current_.arguments[field.name];
      const std::vector<std::string> more =
          AssumptionsOf(*field.type, values.pointer(i) + j * field.type->size, variable, created_tiled_);
      conditions.insert(conditions.end(), more.begin(), more.end());
    }
  }
  if (conditions.empty()) return;
  if (is_list)
    conditions.insert(conditions.begin(), fmt::format("{}.size() == {}", current_.defines, listed_));
  statements_.Add({.role = Role::kAssumption,
                   .text = fmt::format("Assume({});", Join(conditions, " && ")),
                   .about = current_.arguments[values.field(1).name]});
}

void Recorder::FollowMemory(const Call& call, const Values& values) {
  if (call.result != nullptr && static_cast<int32_t>(NumberAt(call.result, 4)) < 0) return;
  const auto created = [&] { return NumberAt(values.pointer(values.size() - 1), sizeof(uint64_t)); };
  const auto mapped = [&](uint64_t object, size_t bytes) {
    std::byte* memory = nullptr;
    std::memcpy(&memory, values.pointer(values.size() - 1), sizeof memory);
    memory_.Mapped(object, memory, values.Number("offset"), bytes, current_.arguments["ppData"]);
  };
  if (call.name == "vkAllocateMemory")
    memory_.Allocated(created(), values.Number("pAllocateInfo.allocationSize"));
  if (Mentions(call.name, {"::CreateCommittedResource", "::CreatePlacedResource"})) {
    memory_.Allocated(created(), values.Number("pDesc.Width"));
  }
  d3d11_resources_.Follow(call, values);
  if (IsD3d11(call, "::Map")) FollowD3d11Map(values);
  if (call.name == "vkMapMemory") mapped(values.Number("memory"), values.Number("size"));
  if (call.name == "ID3D12Resource::Map") mapped(values.Number("This"), SIZE_MAX);
  if (Mentions(call.name, {"vkWait", "WaitIdle", "::SetEventOnCompletion"}) && !IsPeek(call, values)) {
    memory_.Waited(!call.name.starts_with("vkWaitSemaphores"));
  }
}

// Each Map waits for its resource and may return other memory, so it counts as a new object and a submission.
void Recorder::FollowD3d11Map(const Values& values) {
  const D3d11Resources::Block block = d3d11_resources_.MappedBy(values);
  if (block.rows == 0) return;
  const size_t last = values.size() - 1;
  const Values mapped(*values.field(last).type, values.pointer(last));
  const std::string& variable = current_.arguments[values.field(last).name];
  std::vector<std::string> pitches;
  for (const auto& [name, count] :
       {std::pair("RowPitch", block.rows), std::pair("DepthPitch", block.planes)}) {
    if (count > 1) pitches.push_back(fmt::format("{}.{} == {}", variable, name, mapped.Number(name)));
  }
  if (!paused_ && !pitches.empty()) {
    statements_.Add({.role = Role::kAssumption,
                     .text = fmt::format("Assume({});", Join(pitches, " && ")),
                     .about = variable});
  }
  const uint64_t resource = values.Number("pResource");
  memory_.Allocated(resource, block.Bytes(mapped.Number("RowPitch"), mapped.Number("DepthPitch")));
  memory_.Submitting();
  memory_.Mapped(resource, mapped.pointer(0), 0, SIZE_MAX, variable + ".pData");
  memory_.Idle();
}

}  // namespace tilecheck::repro
