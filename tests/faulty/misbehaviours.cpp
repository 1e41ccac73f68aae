// Drivers that test the runner: they crash, hang, lie, or say odd things.
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <thread>

#include "support/call_mark.h"
#include "support/os.h"
#include "tests/faulty/fault.h"

namespace tilecheck::faulty {
namespace {

void Crash() {
  std::puts("driver: last words");
  std::signal(SIGSEGV, SIG_DFL);  // Past a sanitizer's handler.
  std::raise(SIGSEGV);
}

void Hang() {
  std::fputs("driver: waiting for ever\n", stderr);
  std::this_thread::sleep_for(std::chrono::hours(1));
}

// Neither the store nor the recursion below can be optimised away.
void StoreToNull() {
  volatile int* volatile nowhere = nullptr;
  *nowhere = 1;
}

void StoreToNullOnAThread() { std::thread(StoreToNull).join(); }

int Recurse(const volatile char* outer) {
  const volatile char inner = *outer;
  return inner == 0 ? Recurse(&inner) + inner : 0;
}

void OverflowTheStack() {
  const volatile char zero = 0;
  Recurse(&zero);
}

template <void (*kAct)()>
void InACall() {
  const CallMark mark("vkCreateImage");
  kAct();
}

// True once, among all the processes that share the folder TILECHECK_TEST_FOLDER.
bool IsFirstTime(const std::string& event = "once") {
  return std::filesystem::create_directory(os::Environment("TILECHECK_TEST_FOLDER") + "/" + event);
}

Fault OnOneFormat(std::string_view name, void (*act)()) {
  return {.name = name, .create = [act](ResourceDesc& desc) {
            if (desc.format->name == "r8g8_snorm") act();
          }};
}

void Drop(Transfer& call) { call.dropped = true; }

void DropStores(Transfer& call) { call.dropped = call.writes && call.route == Route::kStorage; }

// Stores are lost, which leaves the process corrupt: every later transfer in it meets `act`, or
// only those of tiled resources.
Fault CorruptedByStores(std::string_view name, void (*act)(Transfer&), bool spares_ordinary = true) {
  static const Resource* culprit = nullptr;
  static bool is_corrupt = false;
  const auto harm = [act](Transfer& call) {
    if (is_corrupt) act(call);
  };
  return {.name = name,
          .before_transfer =
              [harm](Transfer& call) {
                DropStores(call);
                if (call.dropped) culprit = &call.resource;
                harm(call);
              },
          // The case that lost its stores fails on this read.
          .after_read = [](Transfer& call) { is_corrupt = is_corrupt || &call.resource == culprit; },
          .ordinary_transfer =
              [=](Transfer& call) {
                if (!spares_ordinary) harm(call);
              }};
}

// A buffer's lost store spoils one other case, and a late one.
void DropStoresThenOneClear(Transfer& call) {
  static bool is_corrupt = false;
  const ResourceDesc& desc = call.resource.desc();
  DropStores(call);
  if (desc.IsBuffer()) {
    is_corrupt = is_corrupt || call.dropped;
  } else if (call.route == Route::kClear && desc.mips == 1 && desc.format->name == "r8_uint") {
    call.dropped = is_corrupt;
  }
}

// As when the whole machine goes down.
void KillTheRun() {
  kill(getppid(), SIGKILL);
  Hang();
}

// No data moves. Once a case has read some back, and so begins to shrink, each new resource meets `act`.
Fault WhileShrinking(std::string_view name, void (*act)()) {
  static bool has_read = false;
  return {.name = name,
          .create =
              [act](ResourceDesc&) {
                if (has_read) act();
              },
          .before_transfer = Drop,
          .after_read = [](Transfer& call) { has_read = has_read || !call.boxes.empty(); }};
}

void LogOpening(DeviceInfo& /*info*/) {
  std::ofstream(os::Environment("TILECHECK_TEST_FOLDER") + "/openings", std::ios::app) << '.';
}

// A fault of tiled and ordinary resources alike.
Fault Everywhere(std::string_view name, void (*act)(Transfer&)) {
  return {.name = name, .before_transfer = act, .ordinary_transfer = act};
}

}  // namespace

std::vector<Fault> MisbehavioursThatVary() {
  return {
      OnOneFormat("crashes_once",
                  [] {
                    if (IsFirstTime()) Crash();
                  }),
      OnOneFormat("crashes_twice",
                  [] {
                    if (IsFirstTime() || IsFirstTime("twice")) Crash();
                  }),
      OnOneFormat("crashes_once_then_skips",
                  [] {
                    if (IsFirstTime()) Crash();
                    throw Unsupported("the test says so");
                  }),
      OnOneFormat("loses_device_once",
                  [] {
                    if (IsFirstTime()) throw DeviceLost("device lost: the test says so");
                  }),
      OnOneFormat("kills_the_run", KillTheRun),
      OnOneFormat("kills_the_run_once",
                  [] {
                    if (IsFirstTime()) KillTheRun();
                  }),
      WhileShrinking("slow_to_shrink", [] { std::this_thread::sleep_for(std::chrono::milliseconds(300)); }),
      WhileShrinking("hangs_while_shrinking", Hang),
      WhileShrinking("crashes_while_shrinking", Crash),
      WhileShrinking("skips_while_shrinking", [] { throw Unsupported("the test says so"); }),
  };
}

std::vector<Fault> Misbehaviours() {
  constexpr std::string_view kOddText =
      "<b>&amp;</script><img src=x onerror=\"document.title='run'\">]]>\x1b[31m\x01\t\xff\xc3(\xef\xbf\xbe";
  return {
      {.name = "sound"},
      OnOneFormat("crashes", Crash),
      OnOneFormat("stores_to_null", InACall<StoreToNull>),
      OnOneFormat("stores_to_null_on_a_thread", InACall<StoreToNullOnAThread>),
      OnOneFormat("stores_to_null_after_a_call",
                  [] {
                    InACall<std::this_thread::yield>();
                    StoreToNull();
                  }),
      OnOneFormat("overflows_its_stack", InACall<OverflowTheStack>),
      OnOneFormat("aborts", InACall<std::abort>),
      OnOneFormat("hangs", Hang),
      OnOneFormat("exits", [] { std::_Exit(0); }),
      OnOneFormat("loses_device", [] { throw DeviceLost("device lost: the test says so"); }),
      {.name = "always_hangs", .create = [](ResourceDesc&) { Hang(); }},
      {.name = "always_crashes", .create = [](ResourceDesc&) { Crash(); }},
      {.name = "crashes_on_opening", .open = [](DeviceInfo&) { Crash(); }},
      {.name = "hangs_on_opening", .open = [](DeviceInfo&) { Hang(); }},
      {.name = "crashes_on_first_opening",
       .open =
           [](DeviceInfo&) {
             if (IsFirstTime()) Crash();
           }},
      Everywhere("moves_no_data", Drop),
      Everywhere("crashes_on_data", [](Transfer&) { Crash(); }),
      {.name = "crashes_on_work",
       .map = [](MapCall&) { Crash(); },
       .copy_mappings = [](Device&, Resource&, TileCoord, Resource&, TileRegion) { Crash(); },
       .before_transfer = [](Transfer&) { Crash(); },
       .tile_copy = [](TileCopy&) { Crash(); },
       .filtered = [](float&) { Crash(); },
       .residency =
           [](bool resident) {
             Crash();
             return resident;
           }},
      {.name = "drops_stores_then_one_clear", .before_transfer = DropStoresThenOneClear},
      Everywhere("hangs_on_data", [](Transfer&) { Hang(); }),
      Everywhere("moves_no_buffers", [](Transfer& call) { call.dropped = call.resource.desc().IsBuffer(); }),
      Everywhere("drops_all_stores", DropStores),
      {.name = "moves_no_tiled_data", .before_transfer = Drop},
      {.name = "crashes_on_ordinary_stores",
       .before_transfer = DropStores,
       .ordinary_transfer =
           [](Transfer& call) {
             if (call.route == Route::kStorage) Crash();
           }},
      {.name = "drops_stores", .before_transfer = DropStores},
      CorruptedByStores("drops_stores_then_tiled", Drop),
      CorruptedByStores("drops_stores_then_all", Drop, false),
      CorruptedByStores("drops_stores_then_crashes", [](Transfer&) { Crash(); }),
      {.name = "logs_openings_and_moves_no_tiled_data", .open = LogOpening, .before_transfer = Drop},
      {.name = "logs_controls", .ordinary_transfer = [](Transfer&) { static_cast<void>(IsFirstTime()); }},
      {.name = "chatters", .create = [](ResourceDesc&) { std::puts(std::string(100'000, 'x').c_str()); }},
      {.name = "drops_3d", .open = [](DeviceInfo& info) { info.capabilities.textures_3d = false; }},
      {.name = "complains",
       .validation = [] { return std::vector<std::string>{"VUID-test: the suite did wrong"}; }},
      {.name = "absurd",
       .tiling =
           [](const ResourceDesc&, Tiling& tiling) {
             tiling.total_tiles = UINT64_MAX;
             tiling.planes[0].packed_tiles = UINT32_MAX;
             tiling.planes[0].packed_mips = 255;
           }},
      {.name = "all_zeros",
       .tiling = [](const ResourceDesc&,
                    Tiling& tiling) { tiling = {0, 0, {}, {Plane{}}, 0, std::vector<SubresourceTiling>{}}; }},
      {.name = "odd_text",
       .open = [=](DeviceInfo& info) { info.driver = kOddText; },
       .create =
           [=](ResourceDesc& desc) {
             if (desc.format->name == "r8g8_snorm") throw Refused(std::string(kOddText));
             if (desc.format->name != "r8g8_sint") return;
             std::puts(kOddText.data());
             Crash();
           }},
  };
}

}  // namespace tilecheck::faulty
