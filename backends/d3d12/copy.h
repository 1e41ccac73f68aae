#pragma once

#include "backends/d3d12/queue.h"

// The routes that copy: Route::kCopy, kResourceCopy and kResolve. Others need a shader, and throw
// Unsupported.
namespace tilecheck::d3d12 {

void Write(Queue& queue, Resource& resource, Route route, std::span<const Box> boxes,
           std::span<const std::byte> data);
void Read(Queue& queue, Resource& resource, Route route, std::span<const Box> boxes,
          std::span<std::byte> data);

}  // namespace tilecheck::d3d12
