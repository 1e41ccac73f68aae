#pragma once

#include "suite/harness/page_model.h"

// Turns wrong data into words and a picture.
namespace tilecheck {

// "it holds the data of slice 0, mip 1, tile (3,0)", of the first bytes that differ.
[[nodiscard]] std::string WhoseData(const PageModel& model, const Subject& subject, const Page& page,
                                    std::span<const std::byte> expected, std::span<const std::byte> actual);
// Where in the page the data first differs, both values, and whose data was found.
[[nodiscard]] std::string DescribeDifference(const PageModel& model, const Subject& subject, const Page& page,
                                             std::span<const std::byte> expected,
                                             std::span<const std::byte> actual);
// Up to eight bytes from the first difference, as JSON.
[[nodiscard]] std::pair<Json, Json> FirstDifference(std::span<const std::byte> expected,
                                                    std::span<const std::byte> actual);
// The report's `tiles`: the subresource of the first bad page.
[[nodiscard]] Json PictureOf(const TileGrid& grid, std::span<const Page> bad);

}  // namespace tilecheck
