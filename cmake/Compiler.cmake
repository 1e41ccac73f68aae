if(MSVC)
  add_compile_options(/W4 /utf-8 /permissive- /Zc:preprocessor $<$<BOOL:${TILECHECK_WERROR}>:/WX>)
else()
  # Graphics structures are filled from the front, and the rest is meant to be zero.
  add_compile_options(-Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion -Wno-missing-field-initializers
                      $<$<BOOL:${TILECHECK_WERROR}>:-Werror>)
  # -O3 doubles the build time, and the drivers take most of a run.
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 sees overlapping copies in std::string's operator+ where there are none.
  add_compile_options(-Wno-restrict)
endif()
if(WIN32)
  add_compile_definitions(NOMINMAX WIN32_LEAN_AND_MEAN _CRT_SECURE_NO_WARNINGS)
endif()

# tilecheck_library(NAME SOURCE...) is a static library that includes from the repository's root.
function(tilecheck_library name)
  add_library(${name} STATIC ${ARGN})
  target_include_directories(${name} PUBLIC "${PROJECT_SOURCE_DIR}")
endfunction()

# tilecheck_optimise(LEVEL TARGET...) lowers a release's optimisation for code that takes little of a run.
function(tilecheck_optimise level)
  if(NOT MSVC)
    foreach(target IN LISTS ARGN)
      target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O${level}>)
    endforeach()
  endif()
endfunction()

# tilecheck_compile_alone(SOURCE...) keeps files out of the unity build.
function(tilecheck_compile_alone)
  set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()
