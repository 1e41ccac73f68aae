#version 450
// One instruction on a texture. The build defines FRAGMENT, STATUS and CLAMP as 0 or 1, and SHAPE and KIND.
#extension GL_GOOGLE_include_directive : require
#extension GL_ARB_sparse_texture2 : require
#extension GL_ARB_sparse_texture_clamp : require

#define SHAPE_2d 1
#define SHAPE_array 2
#define SHAPE_3d 3
#define SHAPE_cube 4
#define SHAPE_multisampled 5
#define SHAPE_cubes 6
#define KIND_float 1
#define KIND_uint 2
#define KIND_depth 3
#define KIND_storage 4

// Mirror Instruction, kTexelOffset and ShaderLookup in parts/instruction.h.
const int kFetch = 0, kLoad = 1, kAtomicAdd = 2, kSample = 3, kSampleBias = 4, kSampleLevel = 5, kSampleGrad = 6,
          kCompare = 7, kCompareLevel = 8, kGather = 9, kGatherCompare = 10, kStore = 11;
const ivec3 kTexelOffset = ivec3(-3, 2, 0);
struct Operand {
  vec4 at, dx, dy;
  ivec4 texel;
  float level, least_level, reference;
};

#include "operands.glsl"

layout(constant_id = 0) const int kInstruction = 0;
layout(constant_id = 1) const bool kOffsets = false;
layout(constant_id = 2) const int kComponent = 0;

// AT selects the coordinates, and ALONG those that are no slice.
#if SHAPE == SHAPE_2d
#define AT xy
#define ALONG xy
#define FLOATS sampler2D
#define DEPTHS sampler2DShadow
#define IMAGE uimage2D
#define WITH_REFERENCE vec3
#elif SHAPE == SHAPE_array
#define AT xyz
#define ALONG xy
#define FLOATS sampler2DArray
#define DEPTHS sampler2DArrayShadow
#define IMAGE uimage2DArray
#define WITH_REFERENCE vec4
#elif SHAPE == SHAPE_3d
#define AT xyz
#define ALONG xyz
#define FLOATS sampler3D
#define IMAGE uimage3D
#elif SHAPE == SHAPE_cube
#define AT xyz
#define ALONG xyz
#define FLOATS samplerCube
#define DEPTHS samplerCubeShadow
#define WITH_REFERENCE vec4
#elif SHAPE == SHAPE_cubes
#define AT xyzw
#define ALONG xyz
#define FLOATS samplerCubeArray
#else
#define AT xy
#define FLOATS sampler2DMS
#endif

#if KIND == KIND_float
layout(binding = 1) uniform FLOATS tiled;
#elif KIND == KIND_uint
layout(binding = 1) uniform usampler2D tiled;
#elif KIND == KIND_depth
layout(binding = 1) uniform DEPTHS tiled;
#elif SHAPE == SHAPE_multisampled
layout(binding = 1, r32f) uniform image2DMS tiled;
#else
layout(binding = 1, r32ui) uniform IMAGE tiled;
#endif

#if KIND == KIND_uint || (KIND == KIND_storage && SHAPE != SHAPE_multisampled)
uvec4 texel = uvec4(0);
#define BITS
#else
vec4 texel = vec4(0);
#define BITS floatBitsToUint
#endif
float passed = 0;
int code = 0;

#if STATUS
#define EITHER(result, plain, sparse) code = sparse
#else
#define EITHER(result, plain, sparse) result = plain
#endif
#define TEXEL(plain, sparse) EITHER(texel, plain, sparse)
#define PASSED(plain, sparse) EITHER(passed, plain, sparse)
#define OFFSET kTexelOffset.ALONG
#define HAS_OFFSETS (SHAPE <= SHAPE_3d)

#if KIND == KIND_storage && SHAPE == SHAPE_multisampled

void Execute(Operand o, bool keeps) {
  if (kInstruction == kLoad) {
    TEXEL(imageLoad(tiled, o.texel.AT, o.texel.w), sparseImageLoadARB(tiled, o.texel.AT, o.texel.w, texel));
  } else if (keeps) {
    imageStore(tiled, o.texel.AT, o.texel.w, vec4(o.level));
  }
}

#elif KIND == KIND_storage

void Execute(Operand o, bool keeps) {
  if (kInstruction == kLoad) TEXEL(imageLoad(tiled, o.texel.AT), sparseImageLoadARB(tiled, o.texel.AT, texel));
  if (kInstruction == kAtomicAdd && keeps) texel.x = imageAtomicAdd(tiled, o.texel.AT, uint(o.texel.w));
}

#elif KIND == KIND_depth

void Execute(Operand o, bool keeps) {
  const WITH_REFERENCE at = WITH_REFERENCE(o.at.AT, o.reference);
#if CLAMP
  code = sparseTextureClampARB(tiled, at, o.least_level, passed);
#else
  const vec4 none = vec4(0);  // GLSL compares at an explicit level only in a plain 2D view.
#if HAS_OFFSETS
  if (kOffsets) {
    if (kInstruction == kCompare) {
      PASSED(textureOffset(tiled, at, OFFSET), sparseTextureOffsetARB(tiled, at, OFFSET, passed));
    } else if (kInstruction == kCompareLevel) {
      PASSED(textureGradOffset(tiled, at, none.ALONG, none.ALONG, OFFSET),
             sparseTextureGradOffsetARB(tiled, at, none.ALONG, none.ALONG, OFFSET, passed));
    } else {
      TEXEL(textureGatherOffset(tiled, o.at.AT, o.reference, OFFSET),
            sparseTextureGatherOffsetARB(tiled, o.at.AT, o.reference, OFFSET, texel));
    }
  } else
#endif
  if (kInstruction == kCompare) {
    PASSED(texture(tiled, at), sparseTextureARB(tiled, at, passed));
  } else if (kInstruction == kCompareLevel) {
#if SHAPE == SHAPE_2d
    PASSED(textureLod(tiled, at, 0), sparseTextureLodARB(tiled, at, 0, passed));
#else
    PASSED(textureGrad(tiled, at, none.ALONG, none.ALONG),
           sparseTextureGradARB(tiled, at, none.ALONG, none.ALONG, passed));
#endif
  } else {
    TEXEL(textureGather(tiled, o.at.AT, o.reference), sparseTextureGatherARB(tiled, o.at.AT, o.reference, texel));
  }
#endif
  if (kInstruction != kGatherCompare) texel.x = passed;
}

#elif KIND == KIND_uint || SHAPE == SHAPE_multisampled

void Execute(Operand o, bool keeps) {
  TEXEL(texelFetch(tiled, o.texel.AT, o.texel.w), sparseTexelFetchARB(tiled, o.texel.AT, o.texel.w, texel));
}

#elif CLAMP

void Execute(Operand o, bool keeps) {
#if FRAGMENT
  if (kInstruction == kSample) code = sparseTextureClampARB(tiled, o.at.AT, o.least_level, texel);
  if (kInstruction == kSampleBias) code = sparseTextureClampARB(tiled, o.at.AT, o.least_level, texel, o.level);
#endif
  if (kInstruction == kSampleGrad) {
    code = sparseTextureGradClampARB(tiled, o.at.AT, o.dx.ALONG, o.dy.ALONG, o.least_level, texel);
  }
}

#else

// The component must be a literal.
#define EACH_COMPONENT(GATHER) \
  if (kComponent == 0) GATHER(0); else if (kComponent == 1) GATHER(1); else if (kComponent == 2) GATHER(2); else GATHER(3)
#define GATHER_PLAINLY(c) TEXEL(textureGather(tiled, o.at.AT, c), sparseTextureGatherARB(tiled, o.at.AT, texel, c))
#define GATHER_AT_OFFSET(c) \
  TEXEL(textureGatherOffset(tiled, o.at.AT, OFFSET, c), sparseTextureGatherOffsetARB(tiled, o.at.AT, OFFSET, texel, c))

#if HAS_OFFSETS
void ExecuteAtOffset(Operand o) {
  if (kInstruction == kFetch) {
    TEXEL(texelFetchOffset(tiled, o.texel.AT, o.texel.w, OFFSET),
          sparseTexelFetchOffsetARB(tiled, o.texel.AT, o.texel.w, OFFSET, texel));
#if FRAGMENT
  } else if (kInstruction == kSample) {
    TEXEL(textureOffset(tiled, o.at.AT, OFFSET), sparseTextureOffsetARB(tiled, o.at.AT, OFFSET, texel));
  } else if (kInstruction == kSampleBias) {
    TEXEL(textureOffset(tiled, o.at.AT, OFFSET, o.level),
          sparseTextureOffsetARB(tiled, o.at.AT, OFFSET, texel, o.level));
#endif
  } else if (kInstruction == kSampleLevel) {
    TEXEL(textureLodOffset(tiled, o.at.AT, o.level, OFFSET),
          sparseTextureLodOffsetARB(tiled, o.at.AT, o.level, OFFSET, texel));
  } else if (kInstruction == kSampleGrad) {
    TEXEL(textureGradOffset(tiled, o.at.AT, o.dx.ALONG, o.dy.ALONG, OFFSET),
          sparseTextureGradOffsetARB(tiled, o.at.AT, o.dx.ALONG, o.dy.ALONG, OFFSET, texel));
#if SHAPE != SHAPE_3d
  } else {
    EACH_COMPONENT(GATHER_AT_OFFSET);
#endif
  }
}
#endif

void Execute(Operand o, bool keeps) {
#if HAS_OFFSETS
  if (kOffsets) {
    ExecuteAtOffset(o);
  } else if (kInstruction == kFetch) {
    TEXEL(texelFetch(tiled, o.texel.AT, o.texel.w), sparseTexelFetchARB(tiled, o.texel.AT, o.texel.w, texel));
  } else
#endif
  if (kInstruction == kSampleLevel) {
    TEXEL(textureLod(tiled, o.at.AT, o.level), sparseTextureLodARB(tiled, o.at.AT, o.level, texel));
#if FRAGMENT
  } else if (kInstruction == kSample) {
    TEXEL(texture(tiled, o.at.AT), sparseTextureARB(tiled, o.at.AT, texel));
  } else if (kInstruction == kSampleBias) {
    TEXEL(texture(tiled, o.at.AT, o.level), sparseTextureARB(tiled, o.at.AT, texel, o.level));
#endif
  } else if (kInstruction == kSampleGrad) {
    TEXEL(textureGrad(tiled, o.at.AT, o.dx.ALONG, o.dy.ALONG),
          sparseTextureGradARB(tiled, o.at.AT, o.dx.ALONG, o.dy.ALONG, texel));
#if SHAPE != SHAPE_3d
  } else {
    EACH_COMPONENT(GATHER_PLAINLY);
#endif
  }
}

#endif

void Run(uint index, uvec2 pixel) {
  Operand operand = staging.operands[index];
  operand.at += pixel.x * operand.dx + pixel.y * operand.dy;
  const bool keeps = pixel == uvec2(0);
  Execute(operand, keeps);
#if STATUS
  if (keeps) Keep(index, BITS(texel), sparseTexelsResidentARB(code));
#else
  if (keeps) Keep(index, BITS(texel), false);
#endif
}
