tilecheck_library(
  tilecheck_d3d12
  api.cpp
  backend.cpp
  clear.cpp
  copy.cpp
  descriptors.cpp
  guids.cpp
  layout_part.cpp
  memory_part.cpp
  query.cpp
  queue.cpp
  runtime.cpp
  tile_part.cpp
  tiles.cpp
  transfer_part.cpp
  vulkan_below.cpp)
target_link_libraries(tilecheck_d3d12 PUBLIC tilecheck_dxgi PRIVATE directx_headers vulkan_headers)
