# The test drivers: faults around the emulator, a Vulkan layer over lavapipe, and a Direct3D 12 runtime.
# Each target is compiled as one file, so that a clash of file-local names never depends on the order of the files.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
file(GLOB faulty CONFIGURE_DEPENDS faulty/*.cpp)
list(FILTER faulty EXCLUDE REGEX "/main.cpp$")
tilecheck_library(tilecheck_faults ${faulty})
target_link_libraries(tilecheck_faults PUBLIC tilecheck_emulator)
add_executable(tilecheck_faulty faulty/main.cpp)
target_link_libraries(tilecheck_faulty PRIVATE tilecheck_runner tilecheck_faults)

file(GLOB layer CONFIGURE_DEPENDS layer/*.cpp)
add_library(tilecheck_layer MODULE ${layer})
target_link_libraries(tilecheck_layer PRIVATE tilecheck_device spirv_headers vulkan_headers)
# Each file names its hooks after Vulkan's functions, so no two can be compiled together.
set_target_properties(tilecheck_layer PROPERTIES LIBRARY_OUTPUT_DIRECTORY layer UNITY_BUILD OFF)
configure_file(layer/manifest.json layer/manifest.json COPYONLY)

file(GLOB d3d12_runtime CONFIGURE_DEPENDS d3d12_runtime/*.cpp)
add_library(tilecheck_d3d12_runtime MODULE ${d3d12_runtime} ../backends/d3d12/guids.cpp)
tilecheck_compile_alone(d3d12_runtime/over_vulkan.cpp ../backends/d3d12/guids.cpp)
target_link_libraries(tilecheck_d3d12_runtime PRIVATE tilecheck_dxbc tilecheck_faults directx_headers vulkan_headers)

find_package(rapidcheck REQUIRED)
file(GLOB unit_tests CONFIGURE_DEPENDS unit/*.cpp)
add_executable(tilecheck_unit_tests ${unit_tests} d3d12_runtime/shader_reader.cpp)
target_link_libraries(tilecheck_unit_tests PRIVATE tilecheck_runner tilecheck_backends GTest::gtest_main rapidcheck)
add_dependencies(tilecheck_unit_tests tilecheck_d3d12_runtime)
target_compile_definitions(tilecheck_unit_tests
                           PRIVATE TILECHECK_FAKE_RUNTIME="$<TARGET_FILE:tilecheck_d3d12_runtime>")
add_test(NAME unit COMMAND tilecheck_unit_tests)

tilecheck_optimise(0 tilecheck_layer tilecheck_unit_tests)
tilecheck_optimise(1 tilecheck_d3d12_runtime tilecheck_faults)

file(GLOB recorded_parts CONFIGURE_DEPENDS bench/*_part.cpp)
add_executable(tilecheck_replay EXCLUDE_FROM_ALL bench/replay.cpp ${recorded_parts})
target_link_libraries(tilecheck_replay PRIVATE tilecheck_runner tilecheck_vulkan)

# The profiler wraps every core function of Vulkan: those whose name has no vendor's suffix.
file(STRINGS "${vulkan_headers_INCLUDE_DIR}/vulkan/vulkan_core.h" functions REGEX "VKAPI_CALL vk[A-Za-z]+[a-z]2?\\($")
list(TRANSFORM functions REPLACE ".*VKAPI_CALL (.*)\\(" "WRAP(\\1)")
list(JOIN functions "\n" functions)
file(CONFIGURE OUTPUT vulkan_functions.inc CONTENT "${functions}\n")
add_executable(tilecheck_sampled EXCLUDE_FROM_ALL bench/sampled.cpp)
target_include_directories(tilecheck_sampled SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(tilecheck_sampled PRIVATE tilecheck_runner tilecheck_vulkan volk_headers vulkan_headers)

add_executable(tilecheck_findings EXCLUDE_FROM_ALL bench/findings.cpp)
target_link_libraries(tilecheck_findings PRIVATE tilecheck_reports)

add_custom_target(tilecheck_benchmarks DEPENDS tilecheck_findings tilecheck_replay tilecheck_sampled)
