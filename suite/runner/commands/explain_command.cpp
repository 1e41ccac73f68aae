#include <iostream>

#include "suite/harness/queried_resource.h"
#include "suite/runner/commands/commands.h"
#include "suite/runner/commands/outputs.h"
#include "support/text.h"

namespace tilecheck {
namespace {

struct Expected {
  std::optional<Vec3> shape;
  Criterion criterion{};
  std::optional<MipRange> packed_mips;
  uint64_t least_packed_tiles = 0;
  bool has_tail = true;  // Without one there are no packed tiles; with one there is no most.
};

Expected Expect(const Context& context, const ResourceDesc& desc, const std::optional<Tiling>& tiling) {
  const Oracle& oracle = context.oracle();
  Plane plane = tiling ? *tiling->PlaneOf(*desc.format, Aspect::kMain) : Plane{};
  Expected expected{RequiredShape(context, desc, plane), oracle.CriterionFor(plane)};
  const Vec3 shape = expected.shape.value_or(plane.shape);
  if (std::find(shape.begin(), shape.end(), 0U) != shape.end()) return expected;
  const MipRange range = oracle.LegalPackedMips(desc, shape, expected.criterion);
  expected.packed_mips = range;
  // The tail that the driver chose, or failing that, the legal one nearest to it.
  plane.standard_mips =
      desc.mips - std::min(std::max(tiling ? plane.packed_mips : range.max, range.min), range.max);
  expected.has_tail = plane.standard_mips < desc.mips;
  expected.least_packed_tiles =
      oracle.LeastPackedTiles(desc, plane,
                              tiling && !expected.shape ? std::max<uint64_t>(tiling->tile_bytes, 1)
                                                        : oracle.expectations().tile_bytes);
  return expected;
}

std::string AsJson(const ResourceDesc& desc, const Expected& expected, const std::optional<Tiling>& tiling) {
  const Json null{"null"};
  const auto range = [](const Json& min, const Json& max) {
    return JsonObject().Add("min", min).Add("max", max).Close();
  };
  const Json wanted = JsonObject()
                          .Add("tile_shape", expected.shape ? ToJson(*expected.shape) : null)
                          .Add("packed_mips", expected.packed_mips ? range(ToJson(expected.packed_mips->min),
                                                                           ToJson(expected.packed_mips->max))
                                                                   : range(ToJson(0), null))
                          .Add("packed_tiles", range(ToJson(expected.least_packed_tiles),
                                                     expected.has_tail ? null : ToJson(0)))
                          .Close();
  Json reported = null;
  if (tiling) {
    const Plane& plane = *tiling->PlaneOf(*desc.format, Aspect::kMain);
    reported = JsonObject()
                   .Add("tile_shape", ToJson(plane.shape))
                   .Add("standard_mips", plane.standard_mips)
                   .Add("packed_mips", plane.packed_mips)
                   .Add("packed_tiles", plane.packed_tiles)
                   .Add("total_tiles", tiling->total_tiles)
                   .Close();
  }
  return JsonObject().Add("expected", wanted).Add("reported", reported).Close().text + "\n";
}

std::string AsTable(const ResourceDesc& desc, const Expected& expected, const std::optional<Tiling>& tiling) {
  const Plane plane = tiling ? *tiling->PlaneOf(*desc.format, Aspect::kMain) : Plane{};
  std::string text = fmt::format("{:<16}{:<16}{}\n", "", "expected", "reported");
  const auto row = [&](std::string_view name, const std::string& wanted, const std::string& found,
                       bool is_legal = true) {
    text += fmt::format("{:<16}{:<16}{}{}\n", name, wanted, tiling ? found : "-",
                        tiling && !is_legal ? "  wrong" : "");
  };
  const std::optional<MipRange>& mips = expected.packed_mips;
  row("tile shape", expected.shape ? SizeText(*expected.shape) : "any", SizeText(plane.shape),
      expected.shape.value_or(plane.shape) == plane.shape || HidesShape(plane));
  row("standard mips", "", std::to_string(plane.standard_mips));
  row("packed mips", mips ? fmt::format("{} to {}", mips->min, mips->max) : "any",
      std::to_string(plane.packed_mips), !mips || mips->Holds(plane.packed_mips));
  row("packed tiles", expected.has_tail ? fmt::format("{} or more", expected.least_packed_tiles) : "0",
      std::to_string(plane.packed_tiles), plane.packed_tiles >= expected.least_packed_tiles);
  row("total tiles", "", tiling ? std::to_string(tiling->total_tiles) : "");
  return text + fmt::format("\nPacked mips follow {}.\n", NameOf(expected.criterion));
}

}  // namespace

Reply Explain(const Options& options) {
  const Expectations expectations = LoadExpectations(options.expectations);
  Session session(options, expectations);
  if (!session.opening().unsupported.empty()) return {kExitUnsupported, "", session.opening().unsupported};
  const ResourceDesc& desc = options.resource;
  const Case question{"explain", &expectations.RuleNamed("shape.2d"), Depth::kQuick, false, {}};
  Context context(session.device(), session.oracle(), question, options.seed);

  Reply reply;
  std::optional<Tiling> tiling;
  try {
    tiling = CreateAndQuery(context, desc).tiling;
  } catch (const Unsupported& reason) {
    reply = {kExitUnsupported, "", reason.what()};
  } catch (const DriverFailure& failure) {
    reply = {kExitFailure, "", failure.what()};
  }
  const Expected expected = Expect(context, desc, tiling);
  reply.out = options.json
                  ? AsJson(desc, expected, tiling)
                  : fmt::format("{} on {}\n\n{}", Describe(desc), Printable(session.opening().device.Text()),
                                AsTable(desc, expected, tiling));
  return reply;
}

int ExplainCommand(const Options& options) {
  static_cast<void>(
      LoadAndAnnounceExpectations(options));  // Here a bad file is bad input; in the worker, a crash.
  const Reply reply = AskWorker(options, options.arguments);
  std::cout << reply.out << std::flush;
  if (!reply.error.empty()) std::cerr << "tilecheck: " << Printable(reply.error) << '\n';
  return reply.exit_code;
}

}  // namespace tilecheck
