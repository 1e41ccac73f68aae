#include "tests/faulty/fault.h"

namespace tilecheck::faulty {

std::vector<Fault> AllFaults() {
  std::vector<Fault> faults;
  for (const auto& some :
       {Misbehaviours(), MisbehavioursThatVary(), SharedDevices(), QueryFaults(), DataFaults(), PoolFaults(),
        MappingCopyFaults(), InstructionFaults(), TileLayoutFaults()}) {
    faults.insert(faults.end(), some.begin(), some.end());
  }
  return faults;
}

}  // namespace tilecheck::faulty
