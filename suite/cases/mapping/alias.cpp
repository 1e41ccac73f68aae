// alias.*: what one resource sees of the data that another wrote to the same heap tiles.
#include <algorithm>

#include "backends/parts/memory.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"

namespace tilecheck {
namespace {

constexpr Form kTwoDeep{"3d", Dimension::k3D, {1, 1, 2}};

enum class Data { kPattern, kUniform, kZero };
enum class Where { kSamePlace, kMoved, kTails };

struct Aliasing {
  ResourceSpec writer;
  ResourceSpec reader;
  Data data = Data::kPattern;
  Where where = Where::kSamePlace;
  TransferMethod write{};
  TransferMethod read{};
};

Pages SharedPages(const TileGrid& grid, Where where) {
  Pages pages = grid.AllPages();
  std::erase_if(pages, [&](const Page& page) {
    return where == Where::kTails ? !page.packed : where == Where::kMoved ? !grid.IsWhole(page) : page.packed;
  });
  Require(!pages.empty(), where == Where::kTails ? "no mip is packed" : "every mip is packed");
  return pages;
}

void RequireCanShare(Context& context, const Aliasing& aliasing, const TiledResource& writer,
                     const TiledResource& reader) {
  Require(writer.grid.tile_bytes() == reader.grid.tile_bytes(),
          "the two resources have tiles of different sizes");
  Require(aliasing.data == Data::kZero || writer.grid.shape() == reader.grid.shape(),
          "the two resources have tiles of different shapes");
  Require(writer.desc().IsBuffer() == reader.desc().IsBuffer() || context.oracle().tier() > 1,
          "at tier 1, buffers and textures may not share tiles");
  if (writer.desc().usage == Usage::kTarget) context.Soften();
}

void CheckInheritance(Context& context, const Aliasing& aliasing) {
  CheckedGpu gpu(context);
  gpu.model().PromiseEverything();
  TiledResource& writer = aliasing.writer.Aliased().Create(gpu, "the writer");
  TiledResource& reader = aliasing.reader.Aliased().Create(gpu, "the reader");
  RequireCanShare(context, aliasing, writer, reader);
  Pages written = SharedPages(writer.grid, aliasing.where);
  Pages read = SharedPages(reader.grid, aliasing.where);
  if (aliasing.where == Where::kMoved) std::reverse(written.begin(), written.end());
  written.resize(std::min(written.size(), read.size()));
  read.resize(written.size());

  const HeapTile heap = gpu.CreateHeap(std::max(writer.grid.TileCount(written), reader.grid.TileCount(read)),
                                       {&writer, &reader});
  gpu.Map(writer, written, heap);
  gpu.Map(reader, read, heap);
  // The reader's own data comes first, so that a stale cache, or a fresh heap's zeros, cannot pass.
  gpu.Write(reader, read, reader.desc().usage == Usage::kTarget ? kInitialiseTarget : TransferMethod{});
  gpu.VerifySetUp(reader, read, "after the reader wrote its own data");
  if (aliasing.data == Data::kZero) {
    context.device().Get<MemoryPart>().Reclaim(
        *writer.resource);  // The reader's data, in another format, made the writer's undefined.
    gpu.Fill(writer, written, Texel{}, aliasing.write);
  }
  if (aliasing.data == Data::kPattern) gpu.Write(writer, written, aliasing.write);
  for (size_t i = 0; aliasing.data == Data::kUniform && i < written.size(); ++i) {
    gpu.Fill(writer, {&written[i], 1}, ClearValue(writer.desc(), i));
  }
  gpu.VerifySetUp(writer, written, "after the writer wrote");
  // Where zeros are not promised, the write left the reader undefined, and it is invalid to read it as it is.
  if (aliasing.data == Data::kZero && context.oracle().LevelOf("alias.zero") != Level::kFail) {
    context.device().Get<MemoryPart>().Reclaim(*reader.resource);
  }
  gpu.Verify(reader, read,
             fmt::format("after its heap tiles were {} through {}",
                         aliasing.data == Data::kZero ? "zeroed" : "written", Describe(writer.desc())),
             aliasing.read);
}

void CheckRecycling(Context& context, const FormatPair& pair) {
  CheckedGpu gpu(context);
  const bool aliased = context.caps().aliasing;
  TiledResource& first =
      ResourceSpec{kUnevenChain, pair.writer}.Aliased(aliased).Create(gpu, "the first owner");
  TiledResource& second =
      ResourceSpec{kUnevenChain, pair.reader}.Aliased(aliased).Create(gpu, "the second owner");
  Require(first.grid.tile_bytes() == second.grid.tile_bytes(),
          "the two resources have tiles of different sizes");
  const HeapTile heap = gpu.CreateHeap(
      std::max(first.grid.TileCount(first.grid.AllPages()), second.grid.TileCount(second.grid.AllPages())),
      {&first, &second});
  for (TiledResource* owner : {&first, &second, &first}) {
    const Pages pages = owner->grid.AllPages();
    if (!gpu.model().IsMapped(*owner, pages.front())) gpu.Map(*owner, pages, heap);
    context.device().Get<MemoryPart>().Reclaim(*owner->resource);
    gpu.Write(*owner, pages);
    gpu.Verify(*owner, pages, "after it took over the heap and wrote all its tiles");
    if (!aliased) gpu.Unmap(*owner, pages);
  }
}

// From one form to another.
struct Forms {
  Form writer;
  Form reader;

  [[nodiscard]] std::string Id() const { return FromTo(writer.name, reader.name); }
};

Cases<const FormatPair*> EachPair(CaseList& list, std::string_view kind) {
  return Cases(list).CrossTable("formats", list.expectations().pairs.find(kind)->second);
}

bool IsFirstPair(const CaseList& list, std::string_view kind, const FormatPair& pair) {
  return &pair == list.expectations().pairs.find(kind)->second.data();
}

void AddPairs(CaseList& list, std::string_view kind, const std::vector<Forms>& forms, Data data,
              Where where) {
  EachPair(list, kind)
      .Cross("forms", forms)
      .AtDepth([&](const FormatPair& pair, const Forms& each) {
        const bool is_first_form = each.Id() == forms.front().Id();
        const bool is_usual_pair =
            IsFirstPair(list, kind, pair) || pair.writer->element_bytes + pair.reader->element_bytes >= 24;
        return QuickIf(is_first_form && is_usual_pair, DefaultIf(is_first_form || is_usual_pair));
      })
      .Data(fmt::format("alias.{}", kind), [data, where](Context& context, const FormatPair& pair,
                                                         const Forms& each) {
        CheckInheritance(context, {{each.writer, pair.writer}, {each.reader, pair.reader}, data, where});
      });
}

void CheckZeroWays(Context& context, const FormatPair& pair, const TransferMethod& write,
                   const TransferMethod& read) {
  const TransferMethod whole{write.route, write.clears ? BoxSplit::kSubresource : BoxSplit::kPage,
                             write.clears};
  CheckInheritance(context, {Through({kTwoTiles, pair.writer}, write, read).value(),
                             Through({kTwoTiles, pair.reader}, write, read).value(), Data::kZero,
                             Where::kSamePlace, whole, read});
}

void AddZeroWays(CaseList& list) {
  const Cases pair =
      Cases(list)
          .Cross("formats", {FormatPair{&FormatNamed("r32g32b32a32_uint"), &FormatNamed("r32_uint")}})
          .AtDepth(Depth::kDefault)
          .Id("{formats}.{write}_to_{read}");
  pair.Cross("write", {kByClear, kByTarget, kByStorage, kByResourceCopy})
      .Cross("read", {kByCopy})
      .Data("alias.zero", CheckZeroWays);
  pair.Cross("write", {kByCopy}).Cross("read", {kBySampling, kByStorage}).Data("alias.zero", CheckZeroWays);
}

// A driver may keep a cube, or what a shader writes, in a layout of its own.
void AddOtherIdenticals(CaseList& list) {
  const Cases formats =
      Cases(list).Since(2).Cross("format", ClassFormats(list)).AtDepth([](const Format& format) {
        return DefaultIf(ResourceSpec{kTwoTiles, &format}.IsCheap());
      });
  formats.Cross<Form>("form", {kCube, kTwoCubes})
      .Data("alias.identical", [](Context& context, const Format& format, const Form& form) {
        CheckInheritance(context, {{form, &format}, {form, &format}});
      });
  formats.Cross<Form>("form", {kTwoCubeChains})
      .Data("alias.packed", [](Context& context, const Format& format, const Form& form) {
        CheckInheritance(context, {{form, &format}, {form, &format}, Data::kPattern, Where::kTails});
      });
  formats.Where([](const Format& format) { return format.kind != FormatKind::kCompressed; })
      .With("write", "storage")
      .Data("alias.identical", [](Context& context, const Format& format) {
        const ResourceSpec spec{kDeepArray, &format, Usage::kStorage};
        CheckInheritance(context, {spec, spec, Data::kPattern, Where::kSamePlace, kByStorage});
      });
}

void AddAliasedBuffers(CaseList& list) {
  const ResourceSpec buffer{kRow, BufferDesc(1).format};
  const ResourceSpec storage{kRow, buffer.format, Usage::kStorage};
  Cases(list)
      .Cross<Named<Aliasing>>(
          "variant",
          {{"same_place", {buffer, buffer}},
           {"moved", {buffer, {kWholeRow, buffer.format}, Data::kPattern, Where::kMoved}},
           {"range_clear_to_copy", {storage, storage, Data::kPattern, Where::kSamePlace, kByRangeClear}},
           {"storage_to_storage",
            {storage, storage, Data::kPattern, Where::kSamePlace, kByStorage, kByStorage}}})
      .AtDepth([](const Aliasing& aliasing) { return QuickIf(aliasing.writer.usage == Usage::kPlain); })
      .Data("alias.buffer", CheckInheritance);

  const Cases formats = Cases(list).Cross("format", ClassFormats(list)).AtDepth([](const Format& format) {
    return CheapOrDefault({kTwoTiles, &format});
  });
  formats.With("writer", "buffer")
      .Id("{writer}_to_{format}")
      .Data("alias.buffer_image", [buffer](Context& context, const Format& format) {
        CheckInheritance(context, {buffer, {kTwoTiles, &format}, Data::kZero});
      });
  formats.With("reader", "buffer")
      .Id("{format}_to_{reader}")
      .Data("alias.buffer_image", [buffer](Context& context, const Format& format) {
        CheckInheritance(context, {{kTwoTiles, &format}, buffer, Data::kZero});
      });
}

}  // namespace

void AddAliasCases(CaseList& list) {
  if (!list.MayWant("alias.")) return;
  constexpr Form kTwoMips{"2mips", Dimension::k2D, {2, 2, 1}, {}, 2};
  AddPairs(list, "identical", {{kFlat, kFlat}, {kDeepArray, kDeepArray}, {kVolume, kVolume}}, Data::kPattern,
           Where::kSamePlace);
  for (const std::string_view kind : {"family", "same_size"}) {
    AddPairs(list, kind, {{kTwoTiles, kTwoTiles}, {kTwoDeep, kTwoDeep}}, Data::kPattern, Where::kSamePlace);
  }
  AddPairs(list, "moved",
           {{kTwoTiles, kTwoTiles}, {kTwoMips, kWholeFlat}, {kArray, kTwoMips}, {kTwoDeep, kWholeVolume}},
           Data::kPattern, Where::kMoved);
  AddPairs(list, "uniform", {{kTwoTiles, kTwoTiles}, {kTwoMips, kWholeFlat}, {kTwoDeep, kWholeVolume}},
           Data::kUniform, Where::kMoved);
  AddPairs(list, "zero", {{kTwoTiles, kTwoTiles}, {kTwoMips, kArray}, {kTwoDeep, kTwoDeep}}, Data::kZero,
           Where::kMoved);
  AddPairs(list, "packed", {{kChain, kChain}, {kArrayChain, kArrayChain}}, Data::kPattern, Where::kTails);
  AddOtherIdenticals(list);
  AddZeroWays(list);
  AddAliasedBuffers(list);
  EachPair(list, "recycle")
      .AtDepth([&](const FormatPair& pair) { return QuickIf(IsFirstPair(list, "recycle", pair)); })
      .Data("alias.recycle", CheckRecycling);
}

}  // namespace tilecheck
