#pragma once

#include "reports/evidence.h"
#include "suite/harness/data/page_model.h"

// Turns wrong data into words and a picture.
namespace tilecheck {

struct Diagnosis {
  SymptomKind kind;
  std::string text;
  std::string signs;  // As in signs.h.
};

// "it holds the data of slice 0, mip 1, tile (3,0)", of the first bytes that differ.
[[nodiscard]] Diagnosis WhoseData(const PageModel& model, const TiledResource& tiled, const Page& page,
                                  std::span<const std::byte> expected, std::span<const std::byte> actual);
// Where in the page the data first differs, both values, and whose data was found.
[[nodiscard]] Diagnosis DescribeDifference(const PageModel& model, const TiledResource& tiled,
                                           const Page& page, std::span<const std::byte> expected,
                                           std::span<const std::byte> actual);
// Up to eight bytes from the first difference, as JSON.
[[nodiscard]] std::pair<Json, Json> FirstDifference(std::span<const std::byte> expected,
                                                    std::span<const std::byte> actual);
// The report's `tiles`: the subresource of the first bad page.
[[nodiscard]] Json PictureOf(const TileGrid& grid, std::span<const Page> bad);

}  // namespace tilecheck
