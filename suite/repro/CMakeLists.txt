# Part of the runner: it starts workers, and the runner's commands start it.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
tilecheck_library(tilecheck_repro ${sources})
tilecheck_optimise(0 tilecheck_repro)
tilecheck_embed(tilecheck_repro ReproTemplate templates/common.txt templates/d3d11.txt templates/d3d12.txt
                templates/direct3d.txt templates/vulkan.txt "${PROJECT_SOURCE_DIR}/backends/vulkan/newer_vulkan.h")
target_link_libraries(tilecheck_repro PUBLIC tilecheck_runner PRIVATE tilecheck_dxbc spirv_headers)
target_link_libraries(tilecheck_runner PRIVATE tilecheck_repro)
