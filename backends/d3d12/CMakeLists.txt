tilecheck_library(
  tilecheck_d3d12
  api.cpp
  backend.cpp
  clear.cpp
  copy.cpp
  descriptors.cpp
  guids.cpp
  query.cpp
  queue.cpp
  runtime.cpp
  tiles.cpp
  vulkan_below.cpp)
target_link_libraries(tilecheck_d3d12 PUBLIC tilecheck_dxgi PRIVATE directx_headers vulkan_headers)
