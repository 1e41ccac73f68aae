// Faults of shader instructions that lavapipe cannot carry: it lacks the feature, or has the fault already.
#include <algorithm>

#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

Fault OfTextures(std::string_view name, std::string_view rule, decltype(Fault::texture_reading) hook) {
  Fault fault{name, rule};
  fault.texture_reading = std::move(hook);
  return fault;
}

Fault OfBuffers(std::string_view name, std::string_view rule, decltype(Fault::buffer_reading) hook) {
  Fault fault{name, rule};
  fault.buffer_reading = std::move(hook);
  return fault;
}

bool HasData(const Reading& reading) { return reading.value != Words{}; }

}  // namespace

std::vector<Fault> InstructionFaults() {
  using Desc = const ResourceDesc&;
  using Access = const TextureAccess&;
  return {
      OfTextures("comparison_always_resident", "shader.status",
                 [](Desc, Access access, Reading& reading) {
                   reading.mapped |= Compares(access.instruction) ? 1 : 0;
                 }),
      OfTextures("samples_always_resident", "shader.status",
                 [](Desc desc, Access, Reading& reading) { reading.mapped |= desc.samples > 1 ? 1 : 0; }),
      OfTextures("cubes_always_resident", "shader.status",
                 [](Desc desc, Access, Reading& reading) { reading.mapped |= desc.cube ? 1 : 0; }),
      OfTextures("footprint_resident_if_any_texel_is", "shader.status",
                 [](Desc, Access access, Reading& reading) {
                   if (access.filtering == Filtering::kLinear && HasData(reading)) reading.mapped = 1;
                 }),
      OfTextures("partly_unmapped_gather_is_zero", "shader.unmapped",
                 [](Desc, Access access, Reading& reading) {
                   if (access.instruction == Instruction::kGather && reading.mapped == 0) reading.value = {};
                 }),
      OfTextures("unmapped_alpha_is_zero", "shader.components",
                 [](Desc, Access access, Reading& reading) {
                   if (access.filtering == Filtering::kNearest &&
                       access.instruction != Instruction::kGather &&
                       access.instruction != Instruction::kGatherCompare && reading.mapped == 0) {
                     reading.value[3] = 0;
                   }
                 }),
      OfTextures("unmapped_integer_alpha_is_a_float", "shader.components",
                 [](Desc desc, Access, Reading& reading) {
                   if (desc.format->numeric == Numeric::kUint && reading.mapped == 0 &&
                       reading.value[3] == 1) {
                     reading.value[3] = 0x3f800000;
                   }
                 }),
      OfBuffers("buffers_always_resident", "buffer.status",
                [](const BufferAccess&, Reading& reading) { reading.mapped = 1; }),
      OfBuffers("wide_load_resident_if_any_word_is", "buffer.status",
                [](const BufferAccess&, Reading& reading) { reading.mapped |= HasData(reading) ? 1 : 0; }),
      OfBuffers("unmapped_words_are_ones", "buffer.unmapped",
                [](const BufferAccess&, Reading& reading) {
                  if (reading.mapped == 0) std::replace(reading.value.begin(), reading.value.end(), 0U, ~0U);
                }),
      OfBuffers("partly_unmapped_load_is_zero", "buffer.load",
                [](const BufferAccess&, Reading& reading) {
                  if (reading.mapped == 0) reading.value = {};
                }),
  };
}

}  // namespace tilecheck::faulty
