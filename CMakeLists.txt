cmake_minimum_required(VERSION 3.25)
project(
  tilecheck
  VERSION 0.1.0
  DESCRIPTION "A conformance suite for the tiled resources of Direct3D 11 and 12, and Vulkan sparse residency"
  LANGUAGES CXX)

option(TILECHECK_TESTS "Build the project's own tests and test drivers" OFF)
option(TILECHECK_WERROR "Treat compiler warnings as errors" OFF)

set(TILECHECK_GTEST_SOURCE "" CACHE PATH "Builds GoogleTest from this folder, for a cross build")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Most of a file's compile time goes to its headers. So file-local names must be unique in their target.
string(COMPARE EQUAL "${CMAKE_BUILD_TYPE}" Release is_release)
option(CMAKE_UNITY_BUILD "Compile a target's files together: faster from cold, slower after an edit" ${is_release})
set(CMAKE_UNITY_BUILD_BATCH_SIZE 26 CACHE STRING "Files that are compiled together; 0 for all of a target")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Hidden, so that volk's function pointers never stand in for the Vulkan loader's functions.
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

include(cmake/Dependencies.cmake)
include(cmake/Compiler.cmake)
include(cmake/Declarations.cmake)
include(cmake/Embed.cmake)

add_subdirectory(support)
add_subdirectory(backends)
add_subdirectory(expectations)
add_subdirectory(reports)
add_subdirectory(suite)
if(TILECHECK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/Install.cmake)
