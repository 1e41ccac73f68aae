#include "backends/backend.h"

#include <fmt/format.h>

#include <algorithm>

#include "support/text.h"

namespace tilecheck {

size_t ChooseDevice(std::span<const DeviceInfo> devices, const std::string& wanted) {
  const std::string lower = Lowercase(wanted);
  const bool is_index = !wanted.empty() && wanted.find_first_not_of("0123456789") == std::string::npos;
  std::vector<size_t> matches;
  std::vector<std::string> names;
  for (size_t i = 0; i < devices.size(); ++i) {
    if (lower == std::to_string(i) || lower == Lowercase(devices[i].name)) return i;
    if (!is_index && Lowercase(devices[i].name + " " + devices[i].driver).find(lower) != std::string::npos) {
      matches.push_back(i);
    }
    names.push_back(fmt::format("{} ({})", i, devices[i].name));
  }
  if (devices.empty()) throw NoDevice("the runtime lists no device");
  if (matches.empty()) {
    throw NoDevice(fmt::format("no device matches '{}'; there are: {}", wanted, Join(names, ", ")));
  }
  // The first of those that have the most to test.
  const auto lack = [&](size_t i) {
    return std::pair{!devices[i].missing.empty(),
                     devices[i].missing.empty() && devices[i].capabilities.HasOnlyOpaqueBinding()};
  };
  return *std::min_element(matches.begin(), matches.end(),
                           [&](size_t a, size_t b) { return lack(a) < lack(b); });
}

}  // namespace tilecheck
