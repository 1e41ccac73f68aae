#pragma once

#include "suite/repro/byte_writer.h"

namespace tilecheck::repro {

// Follows the memory that an adapter has mapped: what the host writes there, and where it reads.
//
// No call shows where a compared byte was read from. So the case is run again with that memory painted over
// after each wait, every byte with a digit of its own serial number, and the comparison then sees these
// digits.
class HostMemory {
 public:
  struct Paint {
    bool by_words;   // A bit in each word, for a case that accepts only 0 or 1. Otherwise a digit a byte.
    unsigned digit;  // From the least significant.
  };
  // Where the program finds a byte that the case has read.
  struct Place {
    size_t statement;  // The byte is there once this statement has run.
    std::string variable;
    size_t offset;
  };

  HostMemory(StatementList& statements, ByteWriter& byte_writer)
      : statements_(statements), byte_writer_(byte_writer) {}

  void Allocated(uint64_t object, size_t bytes);
  // `variable` points to `memory`, which starts `offset` bytes into the object.
  void Mapped(uint64_t object, std::byte* memory, size_t offset, size_t bytes, const std::string& variable);
  void Unmapped(uint64_t object);
  // This and Unmapped add the statements that repeat what the host has written.
  void Submitting();
  void Waited(bool for_a_whole_submission);
  // The case has control, so no work is running.
  void Idle() { running_ = 0; }

  // Starts another run of the case. One that paints adds no statements.
  void StartRun(const std::optional<Paint>& paint);
  // One more than the highest serial number of the last run.
  [[nodiscard]] uint64_t painted_units() const { return next_serial_; }
  // Throws ExportError if the recorded run had no such place.
  [[nodiscard]] Place PlaceOf(uint64_t serial) const;

 private:
  // Identifies an object across runs, in which its handle differs.
  struct Identity {
    size_t bytes = 0;
    size_t earlier_submissions = 0;
    size_t ordinal = 0;  // Among the objects for which both of those are equal.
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
  void CopyOrPaint(Object& object);

  StatementList& statements_;
  ByteWriter& byte_writer_;
  std::map<uint64_t, Object> objects_;
  std::map<Identity, size_t> next_ordinals_;
  std::map<Identity, size_t> used_;  // How many leading bytes have been written.
  size_t submissions_ = 0;
  size_t running_ = 0;
  std::map<View, Place> places_;
  std::optional<Paint> paint_;
  std::map<uint64_t, View> painted_;  // By first serial number.
  uint64_t next_serial_ = 0;
};

}  // namespace tilecheck::repro
