#include "suite/cases/shader/instruction_setup.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "suite/cases/shader/lookups.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

using enum Instruction;

void RequireAbilities(Context& context, const InstructionSetup& setup) {
  const TextureAccess& access = setup.access;
  const ShaderCapabilities has = context.device().Get<InstructionPart>().capabilities();
  Require(access.stage == ShaderStage::kCompute || has.fragment,
          "the device has no fragment shaders that write to buffers");
  Require(!access.status || context.caps().residency_status, "the device has no residency status");
  Require(!access.clamps || has.level_clamp, "the device's shaders cannot clamp the level");
  Require(access.filtering < Filtering::kMinimum || has.min_max_filtering,
          "the device has no minimum or maximum filter");
  Require((setup.check != TextureCheck::kUnmapped && setup.check != TextureCheck::kComponents) ||
              context.caps().unmapped == UnmappedAccess::kStrict,
          "the device does not promise zeros from unmapped tiles");
}

// Judges the readings of one plan.
class Judge {
 public:
  Judge(const ShadowedResource& shadowed, const InstructionSetup& setup)
      : shadowed_(shadowed), format_(*shadowed.desc().format), check_(setup.check), access_(setup.access) {
    const bool gathers = access_.instruction == kGather || access_.instruction == kGatherCompare;
    if (!gathers && (Compares(access_.instruction) || check_ == TextureCheck::kAtomic)) components_ = 1;
    if (!gathers && check_ == TextureCheck::kUnmapped) components_ = std::min(components_, format_.channels);
  }

  // What is wrong, or nothing.
  [[nodiscard]] std::string Fault(const Lookup& lookup, const Reading& reading) const {
    const auto hole = std::find_if(lookup.texels.begin(), lookup.texels.end(),
                                   [&](const Box& texel) { return !shadowed_.IsMapped(texel); });
    const bool is_mapped = hole == lookup.texels.end();
    if (check_ != TextureCheck::kStatus &&
        is_mapped != (check_ == TextureCheck::kValue || check_ == TextureCheck::kAtomic))
      return {};
    shadowed_.context().CountCheck();
    const auto place = [&] {
      const Box& texel = is_mapped ? lookup.texels.front() : *hole;
      return fmt::format("{}texel ({},{},{}) of mip {}, in {}, which is {}mapped,",
                         lookup.texels.size() > 1 ? "a footprint with " : "", texel.origin[0],
                         texel.origin[1], texel.origin[2], texel.mip, shadowed_.TileName(texel),
                         is_mapped ? "" : "not ");
    };
    if (check_ == TextureCheck::kStatus) {
      if (WordIs(is_mapped ? 1 : 0, reading.mapped)) return {};
      return fmt::format("{} {}", place(),
                         reading.mapped > 1 ? "gives no status"
                         : is_mapped        ? "is said to be unmapped"
                                            : "is said to be mapped");
    }
    const Words expected = ExpectedValue(shadowed_, access_, lookup);
    // Early hardware of tier 2 may drop a whole footprint that is partly unmapped.
    const bool may_be_null = !is_mapped && shadowed_.context().caps().tier == 2U;
    const Words null = NullValue(format_, access_);
    const bool is_null = may_be_null && Near(null, reading.value);
    bool is_right = true;
    for (size_t i = 0; i < components_ && is_right; ++i) {
      if (!is_mapped) NoteUnmappedAccess();
      is_right = IsAmong(reading.value[i], expected[i], may_be_null ? null[i] : expected[i]);
    }
    if (is_right && (is_null || CurrentObserver() != nullptr || Near(expected, reading.value))) return {};
    return fmt::format("{} gives {}, not {}", place(), Text(reading.value), Text(expected));
  }

 private:
  [[nodiscard]] float Tolerance() const {
    const bool blends = access_.filtering == Filtering::kLinear || access_.filtering == Filtering::kTrilinear;
    return blends ? 0.02F : 0.001F;  // Values differ by 1/512 or more.
  }

  [[nodiscard]] bool IsAmong(uint32_t found, uint32_t one, uint32_t other) const {
    const bool is_integer = format_.numeric == Numeric::kUint;
    std::vector<Interval> allowed;
    for (const uint32_t bits : {one, other}) {
      const double value = is_integer ? static_cast<double>(bits) : std::bit_cast<float>(bits);
      const double slack = is_integer ? 0 : Tolerance();
      if (allowed.empty() || bits != one) allowed.push_back({value - slack, value + slack});
    }
    return is_integer ? WordIn(found, allowed) : FloatIn(std::bit_cast<float>(found), allowed);
  }

  [[nodiscard]] bool Near(const Words& a, const Words& b) const {
    return std::equal(a.begin(), a.begin() + components_, b.begin(), [&](uint32_t x, uint32_t y) {
      return format_.numeric == Numeric::kUint
                 ? x == y
                 : std::abs(std::bit_cast<float>(x) - std::bit_cast<float>(y)) <= Tolerance();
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

  const ShadowedResource& shadowed_;
  const Format& format_;
  TextureCheck check_;
  TextureAccess access_;
  uint32_t components_ = 4;
};

void RunView(ShadowedResource& shadowed, const InstructionSetup& setup, std::string_view step) {
  std::vector<Lookup> lookups = LookupsFor(shadowed, setup.access);
  size_t number = 0;
  std::erase_if(lookups, [&](const Lookup&) {
    return !Keeps("view", setup.access.first_mip) || !Keeps("lookup", number++);
  });
  if (lookups.empty()) return;
  Require(lookups.size() <= kMostLookups, "the device's tiles are too small for one draw to reach them all");
  std::vector<ShaderLookup> operands;
  for (const Lookup& lookup : lookups) operands.push_back(lookup.operands);
  const std::vector<Reading> readings = shadowed.context().device().Get<InstructionPart>().AccessTexture(
      shadowed.resource(), setup.access, operands);
  const Judge judge(shadowed, setup);
  std::vector<std::string> faults;
  for (size_t i = 0; i < lookups.size(); ++i) {
    if (std::string fault = judge.Fault(lookups[i], readings[i]); !fault.empty()) {
      faults.push_back(BlameByModel(fault));
    }
    if (setup.check != TextureCheck::kAtomic) continue;
    const uint32_t sum = ExpectedValue(shadowed, setup.access, lookups[i])[0] + operands[i].texel[3];
    shadowed.Put(lookups[i].texels[0], std::as_bytes(std::span(&sum, 1)));
  }
  if (faults.empty()) return;
  throw Mismatch(fmt::format("{}, {} of {} lookups in a view from mip {} are wrong; {}", step, faults.size(),
                             lookups.size(), setup.access.first_mip, faults.front()));
}

TiledResource& CreatePlanned(CheckedGpu& gpu, const InstructionSetup& setup) {
  if (setup.spec.samples == 1 || !UsesStorageView(setup.access.instruction))
    return setup.spec.CreateInPages(gpu);
  // Samples are written by draws, so this is a target as well as storage.
  ResourceDesc desc = setup.spec.Desc(gpu.context());
  desc.option = Option::kEveryUsage;
  return gpu.Create(desc);
}

}  // namespace

void RunInstruction(Context& context, const InstructionSetup& setup) {
  RequireAbilities(context, setup);
  RunWithControl(context, [&](ShadowSet& shadows) {
    // A control asks for no status: that is a rule of its own on an ordinary texture.
    Require(!shadows.is_control() || (setup.check != TextureCheck::kStatus && !setup.access.clamps),
            "it has no control");
    ShadowedResource& shadowed = shadows.Add(CreatePlanned(shadows.gpu(), setup), setup.is_tiled);
    const uint32_t first = setup.later_views ? 1 : 0;
    const uint32_t end =
        setup.later_views && StaysInFirstMip(setup.access.instruction) ? shadowed.desc().mips : first + 1;
    shadowed.VisitMappings(true, [&](std::string_view step) {
      InstructionSetup view = setup;
      view.access.status = setup.access.status && !shadows.is_control();
      for (view.access.first_mip = first; view.access.first_mip < end; ++view.access.first_mip) {
        RunView(shadowed, view, step);
      }
    });
  });
}

}  // namespace tilecheck
