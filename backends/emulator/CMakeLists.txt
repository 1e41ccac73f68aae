tilecheck_library(tilecheck_emulator address_map.cpp backend.cpp emulator.cpp memory.cpp)
target_link_libraries(tilecheck_emulator PUBLIC tilecheck_device)
