# tilecheck_embed(TARGET FUNCTION FILE...) defines tilecheck::FUNCTION(name), which gives the bytes of the
# file of that name. The same file, run as a script, writes the source.
if(CMAKE_SCRIPT_MODE_FILE)
  string(REPLACE "|" ";" files "${FILES}")
  set(body "")
  foreach(file IN LISTS files)
    get_filename_component(name "${file}" NAME)
    file(READ "${file}" hex HEX)
    string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${hex}")
    string(APPEND body "  if (name == \"${name}\") {\n    alignas(4) static const char bytes[] = {${bytes}};\n"
                       "    return {bytes, sizeof bytes};\n  }\n")
  endforeach()
  file(WRITE "${OUTPUT}" "#include <stdexcept>\n#include <string_view>\nnamespace tilecheck {\n"
                         "std::string_view ${FUNCTION}(std::string_view name) {\n${body}"
                         "  throw std::logic_error(\"no such built-in file\");\n}\n}\n")
  return()
endif()

function(tilecheck_embed target function)
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp")
  set(files "")
  foreach(file IN LISTS ARGN)
    get_filename_component(file "${file}" ABSOLUTE)
    list(APPEND files "${file}")
  endforeach()
  list(JOIN files "|" joined)
  add_custom_command(
    OUTPUT "${output}"
    COMMAND "${CMAKE_COMMAND}" "-DOUTPUT=${output}" "-DFUNCTION=${function}" "-DFILES=${joined}"
            -P "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    DEPENDS ${files} "${CMAKE_CURRENT_FUNCTION_LIST_FILE}"
    VERBATIM)
  target_sources(${target} PRIVATE "${output}")
  tilecheck_compile_alone("${output}")
endfunction()
