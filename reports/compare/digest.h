#pragma once

#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "reports/report.h"

// What a comparison keeps of one report, so that it never holds more than one whole.
namespace tilecheck::compare {

using Extent = std::vector<uint32_t>;  // Three numbers; none if unknown.

// A format, and a kind such as "2d", "4x" or "3d.mips".
using ShapeKey = std::pair<std::string, std::string>;
struct Shape {
  Status status = Status::kSkip;
  Extent reported;  // Unknown if the driver refused the texture, or crashed.
  Extent standard;
};

// What a driver packs of one texture. A number is absent if the report lacks it.
struct Tail {
  std::optional<uint32_t> mips;  // M
  uint32_t least_mips = 0;
  uint32_t most_mips = 0;
  std::optional<uint64_t> tiles;  // N
  uint64_t least_tiles = 0;
  Status status = Status::kPass;  // The worst of its cases.
  Extent tile;

  [[nodiscard]] auto Tie() const {
    return std::tie(mips, tiles, least_mips, most_mips, least_tiles, status, tile);
  }
};

struct Digest {
  std::string file;
  Report run;  // Without its cases.
  Verdict verdict = Verdict::kIncomplete;
  Tally total;
  std::map<std::string, std::string> capabilities;
  std::map<std::string, Tally> rules;
  std::map<ShapeKey, Shape> shapes;
  std::map<std::string, Tail> tails;  // By the texture's part of a case id.
};

[[nodiscard]] Digest DigestOf(Report report, std::string file);

// A texture, as a case id such as "bc1_unorm.2048x256.chain.k3" describes it.
struct Texture {
  std::string format;
  Extent size;
  bool is_3d = false;
  uint32_t mips = 1;
  uint32_t slices = 1;
  uint32_t samples = 1;

  [[nodiscard]] std::string Text() const;
};
// Nothing for any other id, and for a size that is the device's limit, which is no one texture.
[[nodiscard]] std::optional<Texture> TextureOf(std::string_view id);

// "128x64", or "32x32x16".
[[nodiscard]] std::string ExtentText(const Extent& extent);

}  // namespace tilecheck::compare
