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
  Recipe writer;
  Recipe reader;
  Data data = Data::kPattern;
  Where where = Where::kSamePlace;
  Way write{};
  Way read{};
};

Pages SharedPages(const TileGrid& grid, Where where) {
  Pages pages = grid.AllPages();
  std::erase_if(pages, [&](const Page& page) {
    return where == Where::kTails ? !page.packed : where == Where::kMoved ? !grid.IsWhole(page) : page.packed;
  });
  Require(!pages.empty(), where == Where::kTails ? "no mip is packed" : "every mip is packed");
  return pages;
}

void RequireCanShare(Context& context, const Aliasing& aliasing, const Subject& writer,
                     const Subject& reader) {
  Require(writer.grid.tile_bytes() == reader.grid.tile_bytes(),
          "the two resources have tiles of different sizes");
  Require(aliasing.data == Data::kZero || writer.grid.shape() == reader.grid.shape(),
          "the two resources have tiles of different shapes");
  Require(writer.desc().IsBuffer() == reader.desc().IsBuffer() || context.oracle().tier() > 1,
          "at tier 1, buffers and textures may not share tiles");
  if (writer.desc().usage == Usage::kTarget) context.Soften();
}

void CheckInheritance(Context& context, const Aliasing& aliasing) {
  Lab lab(context);
  lab.model().PromiseEverything();
  Subject& writer = aliasing.writer.Aliased().Create(lab, "the writer");
  Subject& reader = aliasing.reader.Aliased().Create(lab, "the reader");
  RequireCanShare(context, aliasing, writer, reader);
  Pages written = SharedPages(writer.grid, aliasing.where);
  Pages read = SharedPages(reader.grid, aliasing.where);
  if (aliasing.where == Where::kMoved) std::reverse(written.begin(), written.end());
  written.resize(std::min(written.size(), read.size()));
  read.resize(written.size());

  const Slot heap = lab.CreateHeap(std::max(writer.grid.TileCount(written), reader.grid.TileCount(read)),
                                   {&writer, &reader});
  lab.Map(writer, written, heap);
  lab.Map(reader, read, heap);
  // The reader's own data comes first, so that a stale cache, or a fresh heap's zeros, cannot pass.
  lab.Write(reader, read, reader.desc().usage == Usage::kTarget ? kInitialiseTarget : Way{});
  lab.VerifySetUp(reader, read, "after the reader wrote its own data");
  if (aliasing.data == Data::kZero) {
    context.device().Get<MemoryPart>().Reclaim(
        *writer.resource);  // The reader's data, in another format, made the writer's undefined.
    lab.Fill(writer, written, Texel{}, aliasing.write);
  }
  if (aliasing.data == Data::kPattern) lab.Write(writer, written, aliasing.write);
  for (size_t i = 0; aliasing.data == Data::kUniform && i < written.size(); ++i) {
    lab.Fill(writer, {&written[i], 1}, ClearValue(writer.desc(), i));
  }
  lab.VerifySetUp(writer, written, "after the writer wrote");
  // Where zeros are not promised, the write left the reader undefined, and it is invalid to read it as it is.
  if (aliasing.data == Data::kZero && context.oracle().LevelOf("alias.zero") != Level::kFail) {
    context.device().Get<MemoryPart>().Reclaim(*reader.resource);
  }
  lab.Verify(reader, read,
             fmt::format("after its heap tiles were {} through {}",
                         aliasing.data == Data::kZero ? "zeroed" : "written", Describe(writer.desc())),
             aliasing.read);
}

void CheckRecycling(Context& context, const FormatPair& pair) {
  Lab lab(context);
  const bool aliased = context.caps().aliasing;
  Subject& first = Recipe{kUnevenChain, pair.writer}.Aliased(aliased).Create(lab, "the first owner");
  Subject& second = Recipe{kUnevenChain, pair.reader}.Aliased(aliased).Create(lab, "the second owner");
  Require(first.grid.tile_bytes() == second.grid.tile_bytes(),
          "the two resources have tiles of different sizes");
  const Slot heap = lab.CreateHeap(
      std::max(first.grid.TileCount(first.grid.AllPages()), second.grid.TileCount(second.grid.AllPages())),
      {&first, &second});
  for (Subject* owner : {&first, &second, &first}) {
    const Pages pages = owner->grid.AllPages();
    if (!lab.model().IsMapped(*owner, pages.front())) lab.Map(*owner, pages, heap);
    context.device().Get<MemoryPart>().Reclaim(*owner->resource);
    lab.Write(*owner, pages);
    lab.Verify(*owner, pages, "after it took over the heap and wrote all its tiles");
    if (!aliased) lab.Unmap(*owner, pages);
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

void CheckZeroWays(Context& context, const FormatPair& pair, const NamedWay& write, const NamedWay& read) {
  const Way whole{write.way.route, write.way.clears ? Cut::kSubresource : Cut::kPage, write.way.clears};
  CheckInheritance(context, {Through({kTwoTiles, pair.writer}, write, read).value(),
                             Through({kTwoTiles, pair.reader}, write, read).value(), Data::kZero,
                             Where::kSamePlace, whole, read.way});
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
  const Cases formats = Cases(list).Cross("format", ClassFormats(list)).AtDepth([](const Format& format) {
    return DefaultIf(Recipe{kTwoTiles, &format}.IsCheap());
  });
  formats.With("form", "cube").Data("alias.identical", [](Context& context, const Format& format) {
    CheckInheritance(context, {{kCube, &format}, {kCube, &format}});
  });
  formats.Where([](const Format& format) { return format.kind != FormatKind::kCompressed; })
      .With("write", "storage")
      .Data("alias.identical", [](Context& context, const Format& format) {
        const Recipe recipe{kDeepArray, &format, Usage::kStorage};
        CheckInheritance(context, {recipe, recipe, Data::kPattern, Where::kSamePlace, kByStorage.way});
      });
}

void AddAliasedBuffers(CaseList& list) {
  const Recipe buffer{kRow, BufferDesc(1).format};
  const Recipe storage{kRow, buffer.format, Usage::kStorage};
  Cases(list)
      .Cross<Named<Aliasing>>(
          "variant",
          {{"same_place", {buffer, buffer}},
           {"moved", {buffer, {kWholeRow, buffer.format}, Data::kPattern, Where::kMoved}},
           {"range_clear_to_copy", {storage, storage, Data::kPattern, Where::kSamePlace, kByRangeClear.way}},
           {"storage_to_storage",
            {storage, storage, Data::kPattern, Where::kSamePlace, kByStorage.way, kByStorage.way}}})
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
