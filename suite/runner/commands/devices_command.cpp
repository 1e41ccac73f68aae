#include <iostream>

#include "suite/runner/commands/commands.h"
#include "support/text.h"

namespace tilecheck {
namespace {

std::string Abilities(const DeviceInfo& device) {
  if (!device.missing.empty()) return "no tiled resources: it lacks " + device.missing;
  const Capabilities& caps = device.capabilities;
  if (caps.HasOnlyOpaqueBinding()) return "sparse binding, but no residency";
  std::vector<std::string> parts;
  const auto add = [&](bool has, std::string what) {
    if (has) parts.push_back(std::move(what));
  };
  add(caps.tier.has_value(), fmt::format("tier {}", caps.tier.value_or(0)));
  add(caps.buffers, "buffers");
  add(caps.textures_2d, caps.standard_2d_shapes ? "2D" : "2D (own shapes)");
  add(caps.textures_3d, caps.standard_3d_shapes ? "3D" : "3D (own shapes)");
  for (uint32_t samples = 2; samples <= 16; samples *= 2) {
    add((caps.sample_counts & samples) != 0, fmt::format("{}x MSAA", samples));
  }
  add(caps.aliasing, "aliasing");
  add(caps.residency_status, "residency status");
  add(caps.aligned_mips, "aligned mips");
  add(caps.standard_swizzle, "standard swizzle");
  add(true, fmt::format("unmapped access {}", NameOf(caps.unmapped)));
  return Join(parts, ", ");
}

}  // namespace

Reply DescribeDevices(const Options& options) {
  Reply reply;
  try {
    size_t index = 0;
    for (const DeviceInfo& device : options.backend->list(options.device)) {
      reply.out += fmt::format("  {:>2}  {}\n      {}\n", index++,
                               Printable(device.name + ", " + device.driver +
                                         (device.runtime.empty() ? "" : ", on " + device.runtime)),
                               Printable(Abilities(device)));
    }
    if (index == 0) throw NoDevice("the runtime lists no device");
  } catch (const std::runtime_error& error) {
    return {kExitUnsupported, "", error.what()};
  }
  return reply;
}

int DevicesCommand(const Options& options, std::span<const Backend> backends) {
  int exit_code = kExitClean;
  for (const Backend& backend : options.backend != nullptr ? std::span(options.backend, 1) : backends) {
    std::vector<std::string> arguments = options.arguments;
    arguments.insert(arguments.end(), {"--backend", backend.name});
    const Reply reply = AskWorker(options, arguments);
    std::cout << backend.name << '\n' << reply.out;
    if (!reply.error.empty()) std::cout << "  none: " << Printable(reply.error) << '\n';
    // One missing runtime is usual, and matters only if it was asked for.
    if (options.backend != nullptr) exit_code = reply.exit_code;
  }
  return exit_code;
}

}  // namespace tilecheck
