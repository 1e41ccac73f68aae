// Drivers whose workers share one device, as on a GPU. Files in TILECHECK_TEST_FOLDER hold its state.
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <thread>

#include "support/os.h"
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

constexpr int kMostUsers = 3;

std::string SharedFile(std::string_view name) {
  return fmt::format("{}/{}", os::Environment("TILECHECK_TEST_FOLDER"), name);
}

void CountEvent(std::string_view name) { std::ofstream(SharedFile(name), std::ios::app) << '.'; }

void WaitFor(const std::function<bool()>& condition, std::chrono::seconds most) {
  const auto deadline = std::chrono::steady_clock::now() + most;
  while (!condition() && std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

void WaitForEvent(std::string_view name) {
  WaitFor([&] { return std::filesystem::exists(SharedFile(name)); }, std::chrono::seconds(10));
}

// The descriptor holds the lock until it is closed or the process ends. Negative if another has it.
int TryToLock(std::string_view name) {
  const int file = open(SharedFile(name).c_str(), O_CREAT | O_RDWR, 0600);
  if (flock(file, LOCK_EX | LOCK_NB) == 0) return file;
  close(file);
  return -1;
}

void TakeASeat(DeviceInfo& info) {
  info.is_software = false;
  for (int seat = 0; seat < kMostUsers; ++seat) {
    if (TryToLock(fmt::format("seat{}", seat)) >= 0) return;
  }
  CountEvent("refusals");
  throw DriverFailure("too many users");
}

void TakeASeatOrAbort(DeviceInfo& info) {
  try {
    TakeASeat(info);
  } catch (const DriverFailure&) {
    std::abort();
  }
}

// Any work loses the device, which then refuses the next two openings.
void LoseForAWhile(Transfer& /*call*/) {
  for (const char* name : {"recovering1", "recovering2"}) CountEvent(name);
  throw DeviceLost("device lost: the test says so");
}

void RefuseWhileRecovering(DeviceInfo& /*info*/) {
  for (const char* name : {"recovering1", "recovering2"}) {
    if (std::filesystem::remove(SharedFile(name))) throw DriverFailure("the device is recovering");
  }
}

int Users() {
  int users = 0;
  for (int seat = 0; seat < kMostUsers; ++seat) {
    const int file = TryToLock(fmt::format("seat{}", seat));
    users += file < 0 ? 1 : 0;
    close(file);
  }
  return users;
}

void CountLargeHeap(uint64_t bytes) {
  std::this_thread::sleep_for(std::chrono::milliseconds(50));
  if (bytes >= uint64_t{1} << 30) CountEvent(Users() > 1 ? "crowded_large_heaps" : "large_heaps");
}

// There is room for one heap at a time. The first ones wait, so that every run meets a refusal and a
// shortage.
void Allocate(uint64_t /*bytes*/) {
  WaitForEvent("refusals");
  const int memory = TryToLock("memory");
  if (memory < 0) {
    CountEvent("shortages");
    throw OutOfMemory("the shared memory is full", "CreateHeap");
  }
  WaitForEvent("shortages");
  close(memory);
}

// Whether the device has been reset since the first call in this process.
bool WasReset() {
  std::error_code none_yet;
  const uintmax_t resets = std::filesystem::file_size(SharedFile("resets"), none_yet);
  static const uintmax_t kAtOpening = resets;
  return resets != kAtOpening;
}

// It waits for another worker to be at work, and is the last to learn of the reset.
[[noreturn]] void Reset(bool hangs) {
  WaitFor([] { return std::filesystem::remove(SharedFile("at_work")); }, std::chrono::seconds(2));
  CountEvent("resets");
  std::this_thread::sleep_for(hangs ? std::chrono::hours(1) : std::chrono::milliseconds(500));
  throw DeviceLost("device lost: this case reset it");
}

// One format resets the device. After that, work in the other workers fails, or is silently dropped.
Fault Resetting(std::string_view name, bool hangs, bool others_are_told) {
  return {.name = name,
          .open =
              [](DeviceInfo& info) {
                TakeASeat(info);
                WasReset();
              },
          .create =
              [=](ResourceDesc& desc) {
                if (desc.format->name == "r8g8_snorm") Reset(hangs);
              },
          .before_transfer =
              [=](Transfer& call) {
                static bool has_waited = false;
                if (!std::exchange(has_waited, true) && Users() > 1) {
                  CountEvent("at_work");
                  WaitFor(WasReset, std::chrono::seconds(2));
                }
                call.dropped = WasReset();
                if (call.dropped) CountEvent("victims");
                if (call.dropped && others_are_told) throw DeviceLost("device lost: it was reset");
              }};
}

}  // namespace

std::vector<Fault> SharedDevices() {
  return {
      Resetting("shared_resets", false, true),
      Resetting("shared_resets_silently", false, false),
      Resetting("shared_hangs", true, true),
      {.name = "shared_aborts_when_full", .open = TakeASeatOrAbort, .create_heap = Allocate},
      {.name = "shared_recovers_slowly", .open = RefuseWhileRecovering, .ordinary_transfer = LoseForAWhile},
      {.name = "shared_small_memory", .open = TakeASeat, .create_heap = Allocate},
      {.name = "shared_large_heaps", .open = TakeASeat, .create_heap = CountLargeHeap}};
}

}  // namespace tilecheck::faulty
