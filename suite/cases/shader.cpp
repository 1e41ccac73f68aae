// shader.*: each texture instruction, for its value and its status, on mapped and unmapped tiles.
#include <algorithm>
#include <bit>
#include <cmath>

#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/cases/lookups.h"

namespace tilecheck {
namespace {

using enum Instruction;

struct Operation {
  std::string_view name;
  TextureAccess access;
  std::string_view format = "r8g8b8a8_unorm";
};

constexpr auto kOperations = std::to_array<Operation>({
    {"fetch", {kFetch}},
    {"fetch_offset", {.instruction = kFetch, .offset = true}},
    {"fetch_integer", {kFetch}, "r32g32b32a32_uint"},
    {"load", {kLoad}, "r32_uint"},
    {"sample", {kSample}},
    {"sample_offset", {.instruction = kSample, .offset = true}},
    {"sample_clamp", {.instruction = kSample, .clamps = true}},
    {"sample_bias", {kSampleBias}},
    {"sample_bias_offset", {.instruction = kSampleBias, .offset = true}},
    {"sample_bias_clamp", {.instruction = kSampleBias, .clamps = true}},
    {"sample_level", {kSampleLevel}},
    {"sample_level_offset", {.instruction = kSampleLevel, .offset = true}},
    {"sample_grad", {kSampleGrad}},
    {"sample_grad_offset", {.instruction = kSampleGrad, .offset = true}},
    {"sample_grad_clamp", {.instruction = kSampleGrad, .clamps = true}},
    {"linear", {.instruction = kSampleLevel, .filtering = Filtering::kLinear}},
    {"trilinear", {.instruction = kSampleLevel, .filtering = Filtering::kTrilinear}},
    {"minimum", {.instruction = kSampleLevel, .filtering = Filtering::kMinimum}, "r32_float"},
    {"maximum", {.instruction = kSampleLevel, .filtering = Filtering::kMaximum}, "r32_float"},
    {"gather_red", {kGather}},
    {"gather_green", {.instruction = kGather, .component = 1}},
    {"gather_blue", {.instruction = kGather, .component = 2}},
    {"gather_alpha", {.instruction = kGather, .component = 3}},
    {"gather_offset", {.instruction = kGather, .offset = true, .component = 1}},
    {"compare", {kCompare}, "d32_float"},
    {"compare_offset", {.instruction = kCompare, .offset = true}, "d32_float"},
    {"compare_clamp", {.instruction = kCompare, .clamps = true}, "d32_float"},
    {"compare_level", {kCompareLevel}, "d32_float"},
    {"compare_level_d16", {kCompareLevel}, "d16_unorm"},
    {"compare_level_offset", {.instruction = kCompareLevel, .offset = true}, "d32_float"},
    {"gather_compare", {kGatherCompare}, "d32_float"},
    {"gather_compare_offset", {.instruction = kGatherCompare, .offset = true}, "d32_float"},
});

struct Texture {
  std::string_view name;
  Form form;
  uint32_t samples = 1;
};

constexpr Texture kPlain2d{"2d", {"2d", Dimension::k2D, {3, 2, 1}, {}, kMost}};
constexpr auto kTextures = std::to_array<Texture>({
    kPlain2d,
    {"array", kDeepArray},
    {"3d", kVolumeChain},
    {"cube", {"cube", Dimension::k2D, {2, 2, 1}, {}, 2, 6, true}},
    {"4x", kWholeFlat, 4},
});

enum class Check { kValue, kStatus, kUnmapped, kComponents, kAtomic };

struct Plan {
  Check check;
  TextureAccess access;
  Recipe recipe;
  bool later_views = false;  // Views that start past mip 0.
};

Plan PlanOf(Check check, const Operation& operation, const Texture& texture, ShaderStage stage,
            bool later_views) {
  Plan plan{check, operation.access, {texture.form, &FormatNamed(operation.format)}, later_views};
  plan.access.stage = stage;
  plan.access.status = check != Check::kAtomic;
  plan.recipe.samples = texture.samples;
  if (UsesStorageView(plan.access.instruction)) plan.recipe.usage = Usage::kStorage;
  if (texture.samples > 1) plan.recipe.usage = Usage::kTarget;
  return plan;
}

void RequireAbilities(Context& context, const Plan& plan) {
  const TextureAccess& access = plan.access;
  const ShaderCapabilities has = context.device().Get<InstructionPart>().capabilities();
  Require(access.stage == ShaderStage::kCompute || has.fragment,
          "the device has no fragment shaders that write to buffers");
  Require(!access.status || context.caps().residency_status, "the device has no residency status");
  Require(!access.clamps || has.level_clamp, "the device's shaders cannot clamp the level");
  Require(access.filtering < Filtering::kMinimum || has.min_max_filtering,
          "the device has no minimum or maximum filter");
  Require((plan.check != Check::kUnmapped && plan.check != Check::kComponents) ||
              context.caps().unmapped == UnmappedAccess::kStrict,
          "the device does not promise zeros from unmapped tiles");
}

// Judges the readings of one plan.
class Judge {
 public:
  Judge(const Mirror& mirror, const Plan& plan)
      : mirror_(mirror), format_(*mirror.desc().format), check_(plan.check), access_(plan.access) {
    const bool gathers = access_.instruction == kGather || access_.instruction == kGatherCompare;
    if (!gathers && (Compares(access_.instruction) || check_ == Check::kAtomic)) components_ = 1;
    if (!gathers && check_ == Check::kUnmapped) components_ = std::min(components_, format_.channels);
  }

  // What is wrong, or nothing.
  [[nodiscard]] std::string Fault(const Lookup& lookup, const Reading& reading) const {
    const auto hole = std::find_if(lookup.texels.begin(), lookup.texels.end(),
                                   [&](const Box& texel) { return !mirror_.IsMapped(texel); });
    const bool is_mapped = hole == lookup.texels.end();
    if (check_ != Check::kStatus && is_mapped != (check_ == Check::kValue || check_ == Check::kAtomic))
      return {};
    mirror_.context().CountCheck();
    const auto place = [&] {
      const Box& texel = is_mapped ? lookup.texels.front() : *hole;
      return fmt::format("{}texel ({},{},{}) of mip {}, in {}, which is {}mapped,",
                         lookup.texels.size() > 1 ? "a footprint with " : "", texel.origin[0],
                         texel.origin[1], texel.origin[2], texel.mip, mirror_.TileName(texel),
                         is_mapped ? "" : "not ");
    };
    if (check_ == Check::kStatus) {
      if (reading.mapped == (is_mapped ? 1U : 0U)) return {};
      return fmt::format("{} {}", place(),
                         reading.mapped > 1 ? "gives no status"
                         : is_mapped        ? "is said to be unmapped"
                                            : "is said to be mapped");
    }
    const Words expected = ExpectedValue(mirror_, access_, lookup);
    // Early hardware of tier 2 may drop a whole footprint that is partly unmapped.
    const bool may_be_null = !is_mapped && mirror_.context().caps().tier == 2U;
    if (Near(expected, reading.value) || (may_be_null && Near(NullValue(format_, access_), reading.value)))
      return {};
    return fmt::format("{} gives {}, not {}", place(), Text(reading.value), Text(expected));
  }

 private:
  [[nodiscard]] bool Near(const Words& a, const Words& b) const {
    const bool blends = access_.filtering == Filtering::kLinear || access_.filtering == Filtering::kTrilinear;
    const float tolerance = blends ? 0.02F : 0.001F;  // Values differ by 1/512 or more.
    return std::equal(a.begin(), a.begin() + components_, b.begin(), [&](uint32_t x, uint32_t y) {
      return format_.numeric == Numeric::kUint
                 ? x == y
                 : std::abs(std::bit_cast<float>(x) - std::bit_cast<float>(y)) <= tolerance;
    });
  }

  [[nodiscard]] std::string Text(const Words& value) const {
    std::string text;
    for (const uint32_t word : std::span(value).first(components_)) {
      text += text.empty() ? "(" : ", ";
      text += format_.numeric == Numeric::kUint ? fmt::format("{}", word)
                                                : fmt::format("{:.4g}", std::bit_cast<float>(word));
    }
    return text + ")";
  }

  const Mirror& mirror_;
  const Format& format_;
  Check check_;
  TextureAccess access_;
  uint32_t components_ = 4;
};

void RunView(Mirror& mirror, const Plan& plan, std::string_view step) {
  const std::vector<Lookup> lookups = LookupsFor(mirror, plan.access);
  if (lookups.empty()) return;
  Require(lookups.size() <= kMostLookups, "the device's tiles are too small for one draw to reach them all");
  std::vector<ShaderLookup> operands;
  for (const Lookup& lookup : lookups) operands.push_back(lookup.operands);
  const std::vector<Reading> readings = mirror.context().device().Get<InstructionPart>().AccessTexture(
      mirror.resource(), plan.access, operands);
  const Judge judge(mirror, plan);
  std::vector<std::string> faults;
  for (size_t i = 0; i < lookups.size(); ++i) {
    if (std::string fault = judge.Fault(lookups[i], readings[i]); !fault.empty()) faults.push_back(fault);
    if (plan.check != Check::kAtomic) continue;
    const uint32_t sum = ExpectedValue(mirror, plan.access, lookups[i])[0] + operands[i].texel[3];
    mirror.Put(lookups[i].texels[0], std::as_bytes(std::span(&sum, 1)));
  }
  if (faults.empty()) return;
  throw Mismatch(fmt::format("{}, {} of {} lookups in a view from mip {} are wrong; {}", step, faults.size(),
                             lookups.size(), plan.access.first_mip, faults.front()));
}

void Run(Context& context, const Plan& plan) {
  RequireAbilities(context, plan);
  RunWithControl(context, [&](Mirrors& mirrors) {
    Mirror& mirror = mirrors.Add(plan.recipe.CreateInPages(mirrors.lab()));
    const uint32_t first = plan.later_views ? 1 : 0;
    const uint32_t end =
        plan.later_views && StaysInFirstMip(plan.access.instruction) ? mirror.desc().mips : first + 1;
    mirror.VisitMappings(true, [&](std::string_view step) {
      Plan view = plan;
      for (view.access.first_mip = first; view.access.first_mip < end; ++view.access.first_mip) {
        RunView(mirror, view, step);
      }
    });
  });
}

bool Exists(const Operation& operation, const Texture& texture, ShaderStage stage, bool later_views) {
  const TextureAccess& access = operation.access;
  if (NeedsNeighbours(access.instruction) && stage != ShaderStage::kFragment) return false;
  if (texture.samples > 1) return operation.name == "fetch" && !later_views;
  if (operation.name == "fetch_integer") return texture.name == "2d";
  if (operation.name == "trilinear" && later_views && texture.form.mips == 2) return false;
  if (texture.form.cube) return !access.offset;
  return texture.name != "3d" || (!Compares(access.instruction) && access.instruction != kGather);
}

bool IsOneOf(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

// Each pipeline takes long to compile. So the default depth has every instruction once, and every kind of
// view, stage and operand once.
Depth DepthOf(const Operation& operation, const Texture& texture, ShaderStage stage, bool later_views) {
  const std::string_view name = operation.name;
  const bool is_usual_stage =
      (stage == ShaderStage::kFragment) == NeedsNeighbours(operation.access.instruction);
  if (later_views)
    return DefaultIf(is_usual_stage && texture.name == "2d" && IsOneOf(name, {"sample_level", "load"}));
  if (!is_usual_stage) return DefaultIf(texture.name == "2d" && name == "load");
  if (texture.name != "2d") return DefaultIf(name == (texture.samples > 1 ? "fetch" : "sample_level"));
  const bool is_variant = operation.access.offset || IsOneOf(name, {"fetch_integer", "compare_level_d16",
                                                                    "sample_bias_clamp", "compare_clamp"});
  return QuickIf(name == "sample_level", DefaultIf(!is_variant || name == "gather_offset"));
}

template <typename Operations, typename Textures>
auto Crossed(CaseList& list, const Operations& operations, const Textures& textures) {
  return Cases(list)
      .CrossTable("instruction", operations)
      .CrossTable("resource", textures)
      .Cross("stage", {ShaderStage::kCompute, ShaderStage::kFragment})
      .template Cross<Named<bool>>("view", {{"whole", false}, {"later_mips", true}})
      .Where(Exists);
}

auto Checking(Check check) {
  return [check](Context& context, const Operation& operation, const Texture& texture, ShaderStage stage,
                 bool later_views) { Run(context, PlanOf(check, operation, texture, stage, later_views)); };
}

void AddComponentCases(CaseList& list) {
  const auto formats = [](const Operation& operation) -> std::vector<std::string_view> {
    if (operation.name == "load") return {"r32_uint"};
    if (operation.name == "fetch_integer") return {"r8_uint", "r32g32_uint"};
    if (!IsOneOf(operation.name, {"fetch", "sample", "sample_level", "linear", "gather_alpha"})) return {};
    return {"r32g32_float", "r8_unorm", "r8g8_unorm", "r16_float"};
  };
  Cases(list)
      .CrossTable("instruction", kOperations)
      .Expand("format", formats)
      .AtDepth([](const Operation& operation, std::string_view format) {
        return QuickIf(operation.name == "sample_level" && format == "r32g32_float",
                       DefaultIf(format.starts_with("r32") || operation.name == "fetch"));
      })
      .Data("shader.components", [](Context& context, Operation operation, std::string_view format) {
        operation.format = format;
        const bool is_fragment = NeedsNeighbours(operation.access.instruction);
        Plan plan = PlanOf(Check::kComponents, operation, {"2d", kWholeFlat},
                           is_fragment ? ShaderStage::kFragment : ShaderStage::kCompute, false);
        plan.access.status = false;
        Run(context, plan);
      });
}

}  // namespace

void AddShaderCases(CaseList& list) {
  const auto all = Crossed(list, kOperations, kTextures).AtDepth(DepthOf);
  all.Data("shader.status", Checking(Check::kStatus));

  // A device without a status has only the plain forms.
  const auto forms =
      all.Cross<Named<bool>>("form", {{"status", true}, {"plain", false}})
          .Where([](const Operation& operation, const Texture&, ShaderStage, bool, bool status) {
            return status || !operation.access.clamps;
          })
          .AtDepth([](const Operation& operation, const Texture& texture, ShaderStage, bool later_views,
                      bool status) {
            const bool is_usual = IsOneOf(operation.name, {"sample", "compare_level", "gather_green"});
            return status ? Depth::kQuick : DefaultIf(is_usual && texture.name == "2d" && !later_views);
          });
  for (const auto& [rule, check] :
       {std::pair{"shader.value", Check::kValue}, {"shader.unmapped", Check::kUnmapped}}) {
    forms.Data(rule, [check = check](Context& context, const Operation& operation, const Texture& texture,
                                     ShaderStage stage, bool later_views, bool status) {
      Plan plan = PlanOf(check, operation, texture, stage, later_views);
      plan.access.status = status;
      Run(context, plan);
    });
  }
  AddComponentCases(list);

  static constexpr std::array<Operation, 1> kAtomics{{{"add", {kAtomicAdd}, "r32_uint"}}};
  Crossed(list, kAtomics, kTextures)
      .AtDepth([](const Operation&, const Texture& texture, ShaderStage stage, bool later_views) {
        return QuickIf(texture.name == "2d" && stage == ShaderStage::kCompute && !later_views, Depth::kFull);
      })
      .Data("shader.atomic", Checking(Check::kAtomic));
}

}  // namespace tilecheck
