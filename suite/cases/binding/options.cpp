// option.*: a usage or creation flag breaks nothing that holds without it.
#include <algorithm>

#include "backends/parts/binding.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/cases/query/layout_checks.h"
#include "suite/cases/query/sizes.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

// One change to a description.
struct Change {
  std::string_view name;
  Option option = Option::kNone;
  Usage usage = Usage::kPlain;
  bool aliased = false;
  bool cube = false;

  [[nodiscard]] ResourceDesc Applied(ResourceDesc desc) const {
    desc.option = option;
    desc.usage = std::max(desc.usage, usage);
    desc.aliased = aliased;
    desc.cube = cube;
    return desc;
  }

  // The query for a format's shapes takes a usage but no flags, so a flag may rule out what it advertises.
  [[nodiscard]] bool IsFlag() const {
    return aliased || cube || option == Option::kSampleLocations ||
           (option >= Option::kMutable && option <= Option::kPlainAlias);
  }

  // False if no device has it. A device may lack more.
  [[nodiscard]] bool Suits(const ResourceDesc& desc) const {
    const Format& format = *desc.format;
    if (option == Option::kDisjoint) return false;  // It has cases of its own.
    if (desc.IsBuffer()) {
      return aliased || usage == Usage::kStorage || option == Option::kConcurrent ||
             option == Option::kCopiesOnly || option == Option::kEveryUsage;
    }
    if (cube) return desc.slices == 6;
    if (option == Option::kSliceViews) return desc.dimension == Dimension::k3D;
    if (option == Option::kSampleLocations) return format.HasDepth();
    if (option == Option::kShadingRate) return format.name == "r8_uint";
    if (option == Option::kFormatList) return format.kind == FormatKind::kColor;
    const bool renders = usage == Usage::kTarget || option == Option::kEveryUsage ||
                         option == Option::kInputAttachment || option == Option::kFeedbackLoop;
    return format.kind == FormatKind::kCompressed ? !renders && usage == Usage::kPlain
                                                  : option != Option::kBlockViews;
  }
};

std::vector<Change> ChangesOf(const ResourceDesc& desc) {
  std::vector<Change> changes{
      {.name = "storage", .usage = Usage::kStorage},
      {.name = "target", .usage = Usage::kTarget},
      {.name = "aliased", .aliased = true},
      {.name = "cube", .cube = true},
      {.name = "mutable_target", .option = Option::kMutable, .usage = Usage::kTarget}};
  for (size_t i = 1; i < kNames<Option>.size(); ++i)
    changes.push_back({kNames<Option>[i], static_cast<Option>(i)});
  std::erase_if(changes, [&](const Change& change) { return !change.Suits(desc); });
  return changes;
}

// Uneven, so that it has partial tiles; and "narrow", which is where a driver might rather store rows.
std::vector<Named<ResourceDesc>> KindsOf(const Format& format) {
  const uint32_t x = format.element_width;
  const uint32_t y = format.element_height;
  if (format.kind == FormatKind::kSpecial) return {{"2d", Texture2d(format, 643 * x, 389 * y)}};
  std::vector<Named<ResourceDesc>> kinds{{"mips", Texture2d(format, 1024 * x, 512 * y, kMost)},
                                         {"uneven", Texture2d(format, 643 * x, 389 * y)},
                                         {"narrow", Texture2d(format, 8 * x, 700 * y)},
                                         {"faces", Texture2d(format, 512 * x, 512 * x, kMost, 6)},
                                         {"3d", Texture3d(format, {128 * x, 64 * y, 64}, kMost)}};
  if (format.kind != FormatKind::kCompressed)
    kinds.push_back({"4x", Canonical({.format = &format, .samples = 4})});
  return kinds;
}

// One of each kind that drivers treat apart: by size, by order and number of channels, and by compression.
bool IsTypical(const Expectations& expectations, const Format& format) {
  constexpr auto kOthers =
      Names("r8g8_unorm", "b8g8r8a8_unorm", "r8g8b8a8_unorm_srgb", "d32_float", "s8_uint",
            "d32_float_s8x24_uint", "etc2_r8g8b8_unorm", "astc_6x5_unorm", "nv12");
  return IsClassFormat(expectations, format) ||
         std::find(kOthers.begin(), kOthers.end(), format.name) != kOthers.end();
}

// What the check's own rule would make of the resource.
CaseResult ResultOf(const Context& context, const LayoutCheck& check, const ResourceDesc& desc) {
  Case test{};
  test.rule = &context.expectations().RuleNamed(check.rule);
  test.body = [&](Context& inner) { check.check(inner, desc); };
  CaseResult result = Context(context.device(), context.oracle(), test, 0).Run();
  if (result.status == Status::kError) throw InvalidUse(result.message);
  return result;
}

void CheckLayout(Context& context, const ResourceDesc& plain, const Change& change,
                 LayoutChecks (*checks)(const ResourceDesc&)) {
  static_cast<void>(context.device().Get<BindingPart>());
  const ResourceDesc desc = WithinLimits(change.Applied(plain), context.caps());
  // Storage takes flags where there are planes.
  const bool is_flag = change.IsFlag() || desc.format->Planes() > 1;
  Require(SupportOfExisting(context, desc).tiled || !is_flag,
          "the device does not tile this format with this flag");
  std::string skipped;
  bool blocked = false;
  bool checked = false;
  for (const LayoutCheck& check : checks(desc)) {
    CaseResult result = ResultOf(context, check, desc);
    const bool fails = result.status == Status::kFail;
    if (fails && ResultOf(context, check, plain).status == Status::kFail) {
      skipped = fmt::format("it fails {} without the option too", check.rule);
      blocked = true;
    } else if (fails) {
      context.Show(std::move(result.expected), std::move(result.actual));
      context.notes().symptom = result.symptom;
      BlameRule(result.symptom.kind == SymptomKind::kImpossibleValue ? "tiling" : check.rule);
      // The inner message starts with the resource, as this one will.
      throw Mismatch(fmt::format("only with this option, it breaks {}: {}", check.rule,
                                 result.message.substr(result.message.find(": ") + 2)));
    } else if (result.status != Status::kSkip) {
      checked = true;
    } else if (skipped.empty()) {
      skipped = result.message;
      blocked = result.blocked;
    }
  }
  RequireRight(checked || !blocked, skipped);
  Require(checked, skipped);
  context.CountCheck();
}

void CheckData(Context& context, const Format& format, const Change& change) {
  static_cast<void>(context.device().Get<BindingPart>());
  constexpr Form kSquare{"2d", Dimension::k2D, {2, 2, 1}};
  const Form& form = change.option == Option::kSliceViews ? kWholeVolume : kSquare;
  CheckedGpu gpu(context);
  TiledResource& tiled = gpu.Create(change.Applied(ResourceSpec{form, &format}.Desc(context)));
  ProvePlacement(gpu, tiled, tiled.grid.AllPages());
}

// With these options a shader's view has an integer format, which none of these textures has.
void CheckOtherView(Context& context, const ResourceSpec& spec, Option option, const Placement& placement) {
  static_cast<void>(context.device().Get<BindingPart>());
  CheckedGpu gpu(context);
  ResourceDesc desc = spec.Desc(context);
  desc.option = option;
  if (option != Option::kExtendedUsage) desc.usage = Usage::kStorage;
  TiledResource& tiled = gpu.Create(desc);
  ProvePlacement(gpu, tiled, tiled.grid.AllPages(), placement);
}

std::vector<Named<Placement>> ViewPlacements() {
  return {
      {"store", {kByStorage, kByCopy}}, {"load", {kByCopy, kByStorage}}, {"fetch", {kByCopy, kBySampling}}};
}

void AddOtherViews(CaseList& list) {
  std::vector<ResourceSpec> specs;
  for (const Format* format : FormatsNamed({"r32g32b32a32_float", "r16g16b16a16_float", "r8g8b8a8_unorm",
                                            "r8g8b8a8_unorm_srgb", "r8g8_unorm", "r8_unorm"})) {
    for (const Form& form : {kDeepArray, kFlat, kVolume}) specs.push_back({form, format});
  }
  Cases(list)
      .Cross("resource", specs)
      .Cross("option", {Option::kMutable, Option::kFormatList, Option::kExtendedUsage})
      .Cross("view", ViewPlacements())
      .AtDepth([](const ResourceSpec& spec, Option option, const Placement& placement) {
        if (spec.form.name != kDeepArray.name) return Depth::kFull;
        const bool stores = placement.write.route == Route::kStorage;
        if (option == Option::kExtendedUsage) return DefaultIf(stores && spec.format->name.ends_with("srgb"));
        if (option != Option::kMutable || spec.format->element_bytes != 16) return Depth::kFull;
        return QuickIf(stores);
      })
      .Data("option.view", CheckOtherView);
}

void CheckViewOfOtherKind(Context& context, const FormatPair& pair, const Placement& placement) {
  static_cast<void>(context.device().Get<BindingPart>());
  CheckedGpu gpu(context);
  ResourceDesc desc = ResourceSpec{kDeepArray, pair.writer, Usage::kStorage}.Desc(context);
  desc.option = Option::kMutable;
  desc.view = pair.reader;
  TiledResource& tiled = gpu.Create(desc);
  ProvePlacement(gpu, tiled, tiled.grid.AllPages(), placement);
}

void AddViewsOfOtherKinds(CaseList& list) {
  const auto pair = [](std::string_view own, std::string_view view) {
    return FormatPair{&FormatNamed(own), &FormatNamed(view)};
  };
  Cases(list)
      .Cross("formats",
             {pair("r8g8b8a8_unorm", "r32_float"), pair("r32_uint", "r16g16_float"),
              pair("r8g8b8a8_unorm", "r16g16_sint"), pair("r32g32b32a32_float", "r32g32b32a32_sint"),
              pair("r32_float", "r8g8b8a8_unorm"), pair("r16g16_float", "r8g8b8a8_snorm")})
      .Cross("view", ViewPlacements())
      // A store may round a normalised value either way.
      .Where([](const FormatPair& formats, const Placement& placement) {
        return placement.write.route != Route::kStorage || !formats.reader->name.ends_with("norm");
      })
      .AtDepth([](const FormatPair& formats, const Placement& placement) {
        return DefaultIf(formats.reader->name == "r32_float" ? placement.write.route == Route::kStorage
                                                             : formats.reader->name == "r8g8b8a8_unorm" &&
                                                                   placement.read.route == Route::kSampled);
      })
      .Data("option.view", CheckViewOfOtherKind);
}

template <typename Set, typename Call>
void AddLayoutRules(const Set& cases, Call with) {
  cases.Query("option.shape", with(ShapeChecks));
  cases.Query("option.size", with(SizeChecks));
  cases.Query("option.tail", with(TailChecks));
  cases.Query("option.consistent", with(RouteChecks));
}

}  // namespace

void AddOptionCases(CaseList& list) {
  if (!list.MayWant("option.")) return;
  const auto formats = Cases(list).CrossTable("format", CommonFormats()).Where([](const Format& format) {
    return format.vulkan_name != "UNDEFINED";
  });
  const auto typical = formats.AtDepth([&](const Format& format) {
    return QuickIf(format.name == "r8g8_unorm", DefaultIf(IsTypical(list.expectations(), format)));
  });
  const auto textures =
      typical.Expand("kind", KindsOf)
          .Expand("option",
                  [](const Format& /*format*/, const ResourceDesc& desc) { return ChangesOf(desc); })
          .AtDepth([](const Format& format, const ResourceDesc& desc, const Change& change) {
            const bool is_chain = desc.dimension == Dimension::k2D && desc.slices == 1 && desc.mips != 1;
            if (is_chain || change.cube || change.option == Option::kSliceViews) return Depth::kQuick;
            return DefaultIf(format.name == "r8g8_unorm" || format.kind == FormatKind::kSpecial);
          });
  AddLayoutRules(textures, [](LayoutChecks (*checks)(const ResourceDesc&)) {
    return [checks](Context& context, const Format& /*format*/, const ResourceDesc& desc,
                    const Change& change) { CheckLayout(context, desc, change, checks); };
  });

  const auto buffers = Cases(list).Cross("option", ChangesOf(BufferDesc(1))).Id("buffer.{option}");
  buffers.Query("option.size", [](Context& context, const Change& change) {
    CheckLayout(context, BufferDesc(1'000'000), change, SizeChecks);
  });
  buffers.Query("option.consistent", [](Context& context, const Change& change) {
    CheckLayout(context, BufferDesc(1'000'000), change, RouteChecks);
  });

  AddOtherViews(list);
  AddViewsOfOtherKinds(list);

  // The other usages have cases of their own, and a texture that can only be sampled cannot be copied from.
  formats
      .Where([&](const Format& format) {
        return IsTypical(list.expectations(), format) && format.kind != FormatKind::kDepthStencil &&
               format.kind != FormatKind::kSpecial;
      })
      .Expand("option",
              [](const Format& format) {
                std::vector<Change> changes = ChangesOf(Texture3d(format, {1, 1, 1}));
                std::erase_if(changes, [](const Change& change) {
                  return change.option == Option::kNone || change.option == Option::kSampledOnly ||
                         change.usage != Usage::kPlain;
                });
                return changes;
              })
      .AtDepth([](const Format& format, const Change& change) {
        const bool reinterprets = change.option == Option::kMutable || change.option == Option::kHostTransfer;
        if (format.name == "r32g32b32a32_uint") return QuickIf(reinterprets);
        return DefaultIf((reinterprets && (format.name == "r8g8_unorm" || format.name == "b8g8r8a8_unorm")) ||
                         (change.option == Option::kBlockViews && format.element_bytes == 16));
      })
      .Data("option.data", CheckData);
}

}  // namespace tilecheck
