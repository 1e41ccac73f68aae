tilecheck_library(
  tilecheck_vulkan
  api.cpp
  backend.cpp
  backing.cpp
  binding_part.cpp
  command_list.cpp
  command_part.cpp
  compute.cpp
  conversion_part.cpp
  copy_part.cpp
  describe.cpp
  descriptor_buffer.cpp
  descriptor_heap.cpp
  draw_part.cpp
  drawings.cpp
  extras.cpp
  gpu.cpp
  indirect_copies.cpp
  heap_view_part.cpp
  instance.cpp
  instruction_part.cpp
  instruction_programs.cpp
  layout_part.cpp
  marked_calls.cpp
  memory_part.cpp
  options.cpp
  programs.cpp
  query.cpp
  queue_part.cpp
  queue_places.cpp
  resource.cpp
  shader_part.cpp
  spirv_patches.cpp
  staging.cpp
  stored_descriptors.cpp
  stored_part.cpp
  transfer.cpp
  transfer_part.cpp
  volk.cpp)
tilecheck_compile_alone(marked_calls.cpp volk.cpp)
target_link_libraries(tilecheck_vulkan PUBLIC tilecheck_device PRIVATE spirv_headers volk_headers vulkan_headers)
tilecheck_declarations(tilecheck_vulkan vulkan "${vulkan_headers_INCLUDE_DIR}/vulkan/vulkan_core.h"
                       "${CMAKE_CURRENT_SOURCE_DIR}/newer_vulkan.h")

# add_shader(NAME DEFINITION...) compiles one variant of the shader. compute.cpp asks for it by name.
function(add_shader name)
  set(source "${CMAKE_CURRENT_SOURCE_DIR}/shaders/access.comp")
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${name}.spv")
  list(TRANSFORM ARGN PREPEND -D)
  add_custom_command(OUTPUT "${output}" COMMAND "${GLSLANG}" --quiet -V ${ARGN} "${source}" -o "${output}"
                     DEPENDS "${source}" shaders/channels.glsl VERBATIM)
  set(shaders ${shaders} "${output}" PARENT_SCOPE)
endfunction()

add_shader(filter FILTER)
add_shader(storage_buffer BUFFER)
add_shader(typed_buffer TYPED)
add_shader(sampled_buffer UNIFORM_TYPED)
set(texel_bytes 1 2 4 8 16)
set(texel_formats r8ui r16ui r32ui rg32ui rgba32ui)
foreach(dimensions 2 3)
  math(EXPR volume "${dimensions} - 2")
  foreach(bytes format IN ZIP_LISTS texel_bytes texel_formats)
    foreach(route sampled storage)
      string(TOUPPER ${route} kind)
      set(definitions ${kind} VOLUME=${volume} BYTES=${bytes} FORMAT=${format})
      add_shader(${route}_${dimensions}d_${bytes} ${definitions})
      add_shader(residency_${route}_${dimensions}d_${bytes} ${definitions} RESIDENCY)
    endforeach()
  endforeach()
endforeach()
# For ResourceDesc::view: the format, its name in GLSL, the kind and bits of a channel, and a texel's bytes.
foreach(view "r32_float;r32f;FLOAT;32;4" "r16g16_float;rg16f;FLOAT;16;4" "r16g16_sint;rg16i;SINT;16;4"
             "r32g32b32a32_sint;rgba32i;SINT;32;16" "r8g8b8a8_unorm;rgba8;UNORM;8;4"
             "r8g8b8a8_snorm;rgba8_snorm;SNORM;8;4")
  list(POP_FRONT view name format channel bits bytes)
  set(definitions VOLUME=0 BYTES=${bytes} FORMAT=${format} ${channel}_CHANNELS BITS=${bits})
  add_shader(sampled_2d_${name} SAMPLED ${definitions})
  add_shader(storage_2d_${name} STORAGE ${definitions})
endforeach()
tilecheck_embed(tilecheck_vulkan ShaderCode ${shaders})
include(shaders/Programs.cmake)
