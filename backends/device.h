#pragma once

#include <memory>
#include <span>
#include <string>
#include <typeindex>
#include <utility>
#include <vector>

#include "backends/resource.h"

namespace tilecheck {

// One job of a device. Each is an interface in backends/parts/, whose kMissing is the reason for which a case
// skips on a backend that lacks it.
class Part {
 public:
  Part() = default;
  Part(const Part&) = delete;
  Part& operator=(const Part&) = delete;
  virtual ~Part() = default;
};

// A driver, in tiles and texels. Calls take effect in order, with every barrier that aliasing needs.
// An adapter converts units and nothing else: it never repairs an answer. Failures are those of errors.h.
class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  virtual ~Device() = default;

  [[nodiscard]] virtual const DeviceInfo& info() const = 0;
  // Messages of the validation layer since the last call.
  [[nodiscard]] virtual std::vector<std::string> TakeValidationErrors() { return {}; }
  [[nodiscard]] virtual std::unique_ptr<Resource> CreateResource(const ResourceDesc& desc) = 0;

  // Null if the backend lacks the part.
  [[nodiscard]] virtual Part* FindPart(std::type_index kind) = 0;

  template <typename Kind>
  [[nodiscard]] Kind* Find() {
    return static_cast<Kind*>(FindPart(typeid(Kind)));
  }
  template <typename Kind>
  [[nodiscard]] Kind& Get() {
    Kind* part = Find<Kind>();
    Require(part != nullptr, Kind::kMissing);
    return *part;
  }
};

// Owns a device's parts. Declare it as the last member, so that they die before what they refer to.
class Parts {
 public:
  template <typename Kind, typename Implementation, typename... Args>
  void Add(Args&&... args) {
    std::unique_ptr<Kind> part = std::make_unique<Implementation>(std::forward<Args>(args)...);
    parts_.emplace_back(typeid(Kind), std::move(part));
  }

  [[nodiscard]] Part* Find(std::type_index kind) const {
    for (const auto& [each, part] : parts_) {
      if (each == kind) return part.get();
    }
    return nullptr;
  }

 private:
  std::vector<std::pair<std::type_index, std::unique_ptr<Part>>> parts_;
};

}  // namespace tilecheck
