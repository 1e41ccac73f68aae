#include "suite/runner/commands/commands.h"
#include "support/os.h"

int main(int argc, char** argv) {
  const std::array backends{tilecheck::VulkanBackend(), tilecheck::D3d12Backend(), tilecheck::D3d11Backend(),
                            tilecheck::EmulatorBackend()};
  return tilecheck::Main(tilecheck::os::Arguments(argc, argv), backends);
}
