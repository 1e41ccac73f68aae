// alias.solid_tail: packed mips on tiles that a standard mip has filled with one colour.
#include <algorithm>

#include "backends/parts/pool.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"
#include "suite/harness/repro_observer.h"

namespace tilecheck {
namespace {

// The reverse has no case: no write through a tail is sure to fill its tiles.
void CheckSolidTail(Context& context, const ResourceSpec& spec, bool is_own_tile) {
  CheckedGpu gpu(context);
  TiledResource& reader = spec.Aliased().Create(gpu, "the reader");
  Require(!reader.grid.Tails().empty(), "no mip is packed");
  const Form one_tile{"", spec.form.dimension, {1, 1, 1}};
  TiledResource& writer =
      is_own_tile ? reader : ResourceSpec{one_tile, spec.format}.Aliased().Create(gpu, "the writer");
  const Pages tail{reader.grid.Tails().front()};
  const Pages solid{writer.grid.AllPages().front()};
  Require(writer.grid.IsWhole(solid[0]), "every mip is packed");

  // The tail's own data comes first, so that a stale cache cannot pass.
  const uint32_t tiles = reader.grid.TileCount(tail[0]);
  const HeapTile heap = gpu.CreateHeap(tiles, {&writer, &reader});
  gpu.Map(reader, tail, heap);
  gpu.Write(reader, tail);
  gpu.VerifySetUp(reader, tail, "after the tail was written");
  const Texel color = ClearValue(reader.desc(), context.NextSeed());
  for (uint32_t i = 0; i < tiles; ++i) {
    gpu.Map(writer, solid, heap + i);
    gpu.Fill(writer, solid, color);
  }

  const std::vector<std::byte> found = gpu.Read(reader, tail);
  std::vector<std::byte> expected(found.size());
  Pattern{.fill = color}.Generate(reader.desc(), reader.grid.BoxesOf(tail[0]), expected);
  context.About(reader.desc());
  context.CountCheck();
  // Only Direct3D 11 promises it: erratum E23.
  if (context.device().Find<PoolPart>() == nullptr) context.Soften();
  if (SameBytes(expected, found)) return;
  throw Mismatch(
      fmt::format("after a standard mip filled the {} tiles of its tail with one colour, the packed mips "
                  "first differ at byte {}",
                  tiles, std::ranges::mismatch(found, expected).in1 - found.begin()));
}

}  // namespace

void AddSolidTailCases(CaseList& list) {
  EachResource(list, {kChain, kVolumeChain})
      .AtDepth(CheapOrWide)
      .Cross<Named<bool>>("writer", {{"own_tile", true}, {"other_texture", false}})
      .Data("alias.solid_tail", CheckSolidTail);
}

}  // namespace tilecheck
