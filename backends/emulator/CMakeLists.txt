tilecheck_library(
  tilecheck_emulator
  address_map.cpp
  backend.cpp
  copy_part.cpp
  draw_part.cpp
  emulator.cpp
  instruction_part.cpp
  layout_part.cpp
  memory.cpp
  memory_part.cpp
  pool_part.cpp
  queue_part.cpp
  sampler.cpp
  shader_part.cpp
  tile_part.cpp
  transfer_part.cpp)
target_link_libraries(tilecheck_emulator PUBLIC tilecheck_device)
