tilecheck_library(
  tilecheck_support
  call_mark.cpp
  encoding.cpp
  files.cpp
  json_input.cpp
  json_text.cpp
  shared_handle.cpp
  text.cpp)
if(WIN32)
  target_sources(tilecheck_support PRIVATE os_windows.cpp)
else()
  target_sources(tilecheck_support PRIVATE os_posix.cpp stack_posix.cpp)
endif()
target_link_libraries(tilecheck_support PUBLIC fmt::fmt json_headers Threads::Threads
                      PRIVATE utfcpp_headers ${CMAKE_DL_LIBS} "$<$<BOOL:${WIN32}>:shell32;version>")
# The systems' headers declare common names, such as ReadFile.
tilecheck_compile_alone(os_posix.cpp os_windows.cpp shared_handle.cpp)
