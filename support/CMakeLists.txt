tilecheck_library(
  tilecheck_support
  call_mark.cpp
  encoding.cpp
  files.cpp
  json_input.cpp
  json_text.cpp
  text.cpp
  "$<IF:$<BOOL:${WIN32}>,os_windows.cpp,os_posix.cpp;stack_posix.cpp>")
target_link_libraries(tilecheck_support PUBLIC fmt::fmt json_headers Threads::Threads
                      PRIVATE ${CMAKE_DL_LIBS} "$<$<BOOL:${WIN32}>:shell32;version>")
