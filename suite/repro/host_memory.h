#pragma once

#include "suite/repro/byte_coder.h"

namespace tilecheck::repro {

// Follows the memory that an adapter has mapped: what the host writes there, and where it reads.
//
// No call shows where a compared byte was read from. So the case is run again with that memory painted over
// after each wait, every byte with a digit of its own serial number, and the comparison then sees these
// digits.
class HostMemory {
 public:
  struct Paint {
    bool by_words;   // Each word is 0 or 1, as a shader's answers may have to be; otherwise each byte is a
                     // digit.
    unsigned digit;  // From the least significant.
  };
  // Where the program can read what the case did.
  struct Place {
    size_t statement;  // After this one.
    std::string variable;
    size_t offset;
  };

  HostMemory(Listing& listing, ByteCoder& coder) : listing_(listing), coder_(coder) {}

  void Allocated(uint64_t object, size_t bytes);
  // `variable` points to `memory`, which starts `offset` bytes into the object.
  void Mapped(uint64_t object, std::byte* memory, size_t offset, size_t bytes, const std::string& variable);
  void Unmapped(uint64_t object);
  // This and Unmapped add the statements that repeat what the host has written.
  void Submitting();
  void Waited(bool for_a_whole_submission);
  // The case has control, so no work is running.
  void Idle() { running_ = 0; }

  // A run that paints records nothing.
  void StartRun(const std::optional<Paint>& paint);
  // Of the last run: no serial number is as high.
  [[nodiscard]] uint64_t painted_units() const { return next_serial_; }
  // Throws Inexpressible if the recorded run had no such place.
  [[nodiscard]] Place PlaceOf(uint64_t serial) const;

 private:
  // The same in every run, as a handle is not.
  struct Identity {
    size_t bytes = 0;
    size_t born = 0;   // The number of submissions before it.
    size_t twins = 0;  // Of such objects before it.
    auto operator<=>(const Identity&) const = default;
  };
  struct Object {
    Identity identity;
    std::span<std::byte> mapped;
    std::vector<std::byte> shadow;
    std::string variable;
    bool fresh = true;
  };
  // An object's contents after so many submissions.
  using View = std::pair<size_t, Identity>;

  void Flush(Object& object);
  void Look(Object& object);

  Listing& listing_;
  ByteCoder& coder_;
  std::map<uint64_t, Object> objects_;
  std::map<Identity, size_t> twins_;
  std::map<Identity, size_t> used_;  // No later byte has been written.
  size_t submissions_ = 0;
  size_t running_ = 0;
  std::map<View, Place> places_;
  std::optional<Paint> paint_;
  std::map<uint64_t, View> painted_;  // By first serial number.
  uint64_t next_serial_ = 0;
};

}  // namespace tilecheck::repro
