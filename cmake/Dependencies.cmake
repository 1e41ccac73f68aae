# Each dependency is the system's, or vcpkg's. Both graphics runtimes are loaded at run time, so only their
# headers are needed.
set(install_hint "On Debian, scripts/run installs all that the build needs.")

# tilecheck_headers(TARGET FILE [SUBFOLDER]) is an interface to the folder that holds FILE.
function(tilecheck_headers target file)
  find_path(${target}_INCLUDE_DIR "${file}" PATH_SUFFIXES ${ARGN})
  if(NOT ${target}_INCLUDE_DIR)
    message(FATAL_ERROR "Cannot find <${file}>. ${install_hint}")
  endif()
  add_library(${target} INTERFACE)
  target_include_directories(${target} SYSTEM INTERFACE "${${target}_INCLUDE_DIR}")
endfunction()

tilecheck_headers(directx_headers directx/d3d12.h)
tilecheck_headers(json_headers nlohmann/json.hpp)
tilecheck_headers(spirv_headers spirv/unified1/spirv.hpp)
tilecheck_headers(utfcpp_headers utf8.h utf8cpp)
tilecheck_headers(volk_headers volk.c)
tilecheck_headers(vulkan_headers vulkan/vulkan_core.h)
if(NOT WIN32)
  target_include_directories(directx_headers SYSTEM INTERFACE "${directx_headers_INCLUDE_DIR}/wsl/stubs")
endif()

find_package(Threads REQUIRED)
find_program(GLSLANG NAMES glslangValidator glslang PATH_SUFFIXES glslang)
if(NOT GLSLANG)
  message(FATAL_ERROR "Cannot find glslangValidator. ${install_hint}")
endif()

if(TILECHECK_GTEST_SOURCE)
  # A cross build has no compiled libraries: it takes GoogleTest's source, and fmt and CLI11 as headers.
  set(BUILD_GMOCK OFF)
  set(INSTALL_GTEST OFF)
  add_subdirectory("${TILECHECK_GTEST_SOURCE}" googletest EXCLUDE_FROM_ALL SYSTEM)
  tilecheck_headers(fmt_headers fmt/format.h)
  target_compile_definitions(fmt_headers INTERFACE FMT_HEADER_ONLY)
  add_library(fmt::fmt ALIAS fmt_headers)
  tilecheck_headers(cli11_headers CLI/App.hpp)
else()
  find_package(GTest 1.12 REQUIRED)
  find_package(fmt 9 REQUIRED)
  # By its target: vcpkg's is a compiled library, whose headers do not work alone.
  find_package(CLI11 2.1 CONFIG REQUIRED)
  add_library(cli11_headers INTERFACE)
  target_link_libraries(cli11_headers INTERFACE CLI11::CLI11)
endif()
