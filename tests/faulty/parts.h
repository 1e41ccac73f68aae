#pragma once

#include <set>

#include "backends/parts/tile.h"
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {

template <typename Hook, typename... Args>
void Apply(const Hook& hook, Args&&... args) {
  if (hook) hook(std::forward<Args>(args)...);
}

// The resources that have had no transfer since they were reclaimed.
using Reclaimed = std::set<const Resource*>;

// One part a file.
void AddLayoutPart(Parts& parts, const Fault& fault, Device& real);
void AddTilePart(Parts& parts, const Fault& fault, Device& real);
void AddMemoryPart(Parts& parts, const Fault& fault, Device& real, TilePart& tiles, Reclaimed& reclaimed);
void AddTransferPart(Parts& parts, const Fault& fault, Device& real, Reclaimed& reclaimed);
void AddPoolPart(Parts& parts, const Fault& fault, Device& real);
void AddRefusalPart(Parts& parts, const Fault& fault, Device& real);
void AddInstructionPart(Parts& parts, const Fault& fault, Device& real);
void AddConversionPart(Parts& parts, const Fault& fault, Device& real);
void AddShaderPart(Parts& parts, const Fault& fault, Device& real);

}  // namespace tilecheck::faulty
