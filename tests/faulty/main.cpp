// tilecheck with one backend, "faulty", whose devices are the faults. `--faults` lists those of the
// catalogue.
#include <fmt/format.h>

#include "suite/runner/commands/commands.h"
#include "support/os.h"
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

std::vector<DeviceInfo> List(const DeviceOptions& /*options*/) {
  std::vector<DeviceInfo> devices;
  for (const Fault& fault : AllFaults()) devices.push_back({std::string(fault.name), "test driver", {}, ""});
  return devices;
}

}  // namespace
}  // namespace tilecheck::faulty

int main(int argc, char** argv) {
  using namespace tilecheck;  // NOLINT(google-build-using-namespace)
  const std::vector<std::string> arguments = os::Arguments(argc, argv);
  if (arguments.size() == 2 && arguments[1] == "--faults") {
    for (const faulty::Fault& fault : faulty::AllFaults()) {
      if (!fault.rule.empty()) fmt::print("{} {} {}\n", fault.name, fault.rule, fault.profile);
    }
    return 0;
  }
  const Backend backend{
      "faulty", "direct3d", faulty::List, [](const DeviceOptions& options) {
        return faulty::Open(faulty::AllFaults()[ChooseDevice(faulty::List(options), options.device)]);
      }};
  return Main(arguments, {&backend, 1});
}
