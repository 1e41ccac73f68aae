// shader.store: a shader's stores to single samples, among those that draws have written.
#include <bit>

#include "backends/parts/instruction.h"
#include "backends/parts/transfer.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/mirror.h"
#include "suite/harness/witness.h"

namespace tilecheck {
namespace {

ShaderLookup AtSample(const Box& texel, uint32_t sample, float value = 0) {
  return {.texel = {texel.origin[0], texel.origin[1], 0, sample}, .level = value};
}

void ExpectSample(const Mirror& mirror, const Box& texel, float expected, float found, std::string_view how) {
  mirror.context().CountCheck();
  const Interval allowed{expected - 0.001, expected + 0.001};
  if (FloatIn(found, {&allowed, 1})) return;
  throw Mismatch(
      BlameByModel(fmt::format("{} of texel ({},{}), in {}, gives {:.4g}, not {:.4g}", how, texel.origin[0],
                               texel.origin[1], mirror.TileName(texel), found, expected)));
}

// One sample of a tile's first texel, which loads then find among the others; and all of its last texel,
// which a resolve then finds.
void StoreInTile(Mirror& mirror, const Box& tile, ShaderStage stage, std::string_view step) {
  Device& device = mirror.context().device();
  const uint32_t samples = mirror.desc().samples;
  const Box first{0, 0, tile.origin, {1, 1, 1}};
  const Box last{0, 0, {tile.origin[0] + tile.size[0] - 1, tile.origin[1] + tile.size[1] - 1, 0}, {1, 1, 1}};
  const uint64_t seed = mirror.context().NextSeed();
  const auto chosen = static_cast<uint32_t>(seed % samples);
  const auto value = static_cast<float>(2 + seed / samples % 200);  // Draws leave at most 1.
  std::vector stores{AtSample(first, chosen, value)};
  std::vector<ShaderLookup> loads;
  for (uint32_t sample = 0; sample < samples; ++sample) {
    stores.push_back(AtSample(last, sample, value + 1));
    loads.push_back(AtSample(first, sample));
  }
  auto& shaders = device.Get<InstructionPart>();
  static_cast<void>(shaders.AccessTexture(mirror.resource(), {Instruction::kStore, stage}, stores));
  if (!mirror.IsMapped(tile)) return;

  const std::vector<Reading> readings = shaders.AccessTexture(mirror.resource(), {Instruction::kLoad}, loads);
  for (uint32_t sample = 0; sample < samples; ++sample) {
    const float drawn = ChannelsAsFloat(*mirror.desc().format, mirror.TexelAt(first, sample))[0];
    ExpectSample(mirror, first, sample == chosen ? value : drawn,
                 std::bit_cast<float>(readings[sample].value[0]),
                 fmt::format("{}, and after a store to sample {}, sample {}", step, chosen, sample));
  }
  float resolved = 0;
  device.Get<TransferPart>().Read(mirror.resource(), Route::kResolve, {&last, 1},
                                  std::as_writable_bytes(std::span(&resolved, 1)));
  ExpectSample(mirror, last, value + 1, resolved,
               fmt::format("{}, and after stores to each sample, a resolve", step));
}

void CheckSampleStores(Context& context, uint32_t samples, ShaderStage stage) {
  Require(stage == ShaderStage::kCompute || context.device().Get<InstructionPart>().capabilities().fragment,
          "the device has no fragment shaders that write to buffers");
  constexpr Form kTwoByTwo{"2d", Dimension::k2D, {2, 2, 1}};
  ResourceDesc desc =
      Recipe{kTwoByTwo, &FormatNamed("r32_float"), Usage::kTarget, false, samples}.Desc(context);
  desc.option = Option::kEveryUsage;
  RunWithControl(context, [&](Mirrors& mirrors) {
    Mirror& mirror = mirrors.Add(mirrors.lab().Create(desc));
    mirror.VisitMappings(true, [&](std::string_view step) {
      for (const Page& page : mirror.grid().AllPages())
        StoreInTile(mirror, mirror.grid().BoxesOf(page).front(), stage, step);
    });
  });
}

}  // namespace

void AddSampleStoreCases(CaseList& list) {
  Cases(list)
      .Cross<uint32_t>("samples", {2, 4, 8})
      .Cross("stage", {ShaderStage::kCompute, ShaderStage::kFragment})
      .Id("{samples}x.{stage}")
      .AtDepth([](uint32_t samples, ShaderStage stage) {
        return QuickIf(samples == 4 && stage == ShaderStage::kCompute, Depth::kFull);
      })
      .Data("shader.store", CheckSampleStores);
}

}  // namespace tilecheck
