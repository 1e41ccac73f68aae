#version 450
// One instruction on a buffer. The build defines FRAGMENT and STATUS as 0 or 1, and one of the VIEW_ names.
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_samplerless_texture_functions : require
#if defined(VIEW_address)
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_buffer_reference_uvec2 : require
#elif STATUS
#extension GL_EXT_spirv_intrinsics : require
#extension GL_ARB_sparse_texture2 : require
#endif

// Mirror BufferOperation and BufferOperand in parts/instruction.h.
const uint kStore = 2, kAtomicAdd = 3;
struct Operand {
  uvec4 value;
  uint offset;
};

#include "operands.glsl"

#if defined(VIEW_typed_read)
layout(binding = 1) uniform utextureBuffer tiled;
#elif defined(VIEW_typed)
layout(binding = 1, r32ui) uniform uimageBuffer tiled;
#elif defined(VIEW_uniform)
layout(binding = 1) uniform Tiled { uvec4 vectors[1024]; } tiled;
#elif defined(VIEW_words_read)
layout(binding = 1) readonly buffer Tiled { uint words[]; } tiled;
#elif defined(VIEW_words)
layout(binding = 1) buffer Tiled { uint words[]; } tiled;
#else
layout(buffer_reference, buffer_reference_align = 4) buffer Tiled { uint words[]; };
#endif

#if STATUS
// GLSL has no name for these instructions on a buffer.
struct Sparse {
  int code;
  uvec4 texel;
};
#if defined(VIEW_typed_read)
spirv_instruction(capabilities = [41], id = 313) Sparse SparseRead(utextureBuffer view, int at);
#else
// Only a parameter that is called writeonly takes an image of any format.
spirv_instruction(capabilities = [41], id = 320) Sparse SparseRead(writeonly uimageBuffer view, int at);
#endif
#endif

void Run(uint index, uvec2 pixel) {
  if (pixel != uvec2(0)) return;
  const Operand operand = staging.operands[index];
  const int at = int(operand.offset / 4);
  uvec4 value = uvec4(0);
  bool mapped = false;
#if STATUS
  const Sparse sparse = SparseRead(tiled, at);
  value = sparse.texel;
  mapped = sparseTexelsResidentARB(sparse.code);
#elif defined(VIEW_typed_read)
  value = texelFetch(tiled, at);
#elif defined(VIEW_typed)
  if (job.operation == kStore) imageStore(tiled, at, operand.value);
  else if (job.operation == kAtomicAdd) value.x = imageAtomicAdd(tiled, at, operand.value.x);
  else value = imageLoad(tiled, at);
#elif defined(VIEW_uniform)
  value = tiled.vectors[at / 4];
#else
#if defined(VIEW_address)
  Tiled tiled = Tiled(job.address);
#endif
  // Neighbouring words stand together, so that a compiler can make one wide access of them.
#if !defined(VIEW_words_read)
  if (job.operation == kAtomicAdd) {
    value.x = atomicAdd(tiled.words[at], operand.value.x);
  } else if (job.operation == kStore && job.words == 3) {
    for (int i = 0; i < 3; ++i) tiled.words[at + i] = operand.value[i];
  } else if (job.operation == kStore) {
    for (int i = 0; i < 4; ++i) tiled.words[at + i] = operand.value[i];
  } else
#endif
  if (job.words == 3) {
    value.xyz = uvec3(tiled.words[at], tiled.words[at + 1], tiled.words[at + 2]);
  } else {
    value = uvec4(tiled.words[at], tiled.words[at + 1], tiled.words[at + 2], tiled.words[at + 3]);
  }
#endif
  Keep(index, value, mapped);
}
