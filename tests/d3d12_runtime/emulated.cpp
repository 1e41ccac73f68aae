// The emulator's device below the runtime: one of its own, "faulty:NAME" for a fault of the catalogue, or
// "mended:NAME" for that fault's device without the fault.
#include "tests/d3d12_runtime/com.h"
#include "tests/faulty/fault.h"

namespace fake {

std::unique_ptr<tilecheck::Device> OpenEmulated(const std::string& name) {
  for (const tilecheck::faulty::Fault& fault : tilecheck::faulty::AllFaults()) {
    if (name == "faulty:" + std::string(fault.name)) return Open(fault);
    if (name == "mended:" + std::string(fault.name)) return tilecheck::faulty::Open({.vendor = fault.vendor});
  }
  return tilecheck::EmulatorBackend().open({name});
}

}  // namespace fake
