// alias.*: what one resource sees of the data that another wrote to the same heap tiles.
#include <algorithm>

#include "backends/parts/memory.h"
#include "suite/cases/catalog.h"
#include "suite/cases/forms.h"

namespace tilecheck {
namespace {

constexpr Form kTwoTiles{"2d", Dimension::k2D, {2, 1, 1}};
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

std::string PairId(const FormatPair& pair) {
  return pair.writer == pair.reader ? std::string(pair.writer->name)
                                    : fmt::format("{}_to_{}", pair.writer->name, pair.reader->name);
}

void Add(CaseList& list, std::string_view rule, const std::string& id, Depth depth,
         const Aliasing& aliasing) {
  list.AddData(rule, id, depth, [aliasing](Context& context) { CheckInheritance(context, aliasing); });
}

// Each pair of the kind in the first form, and the cheap pairs in the others too.
void AddPairs(CaseList& list, std::string_view kind, std::initializer_list<std::pair<Form, Form>> forms,
              Data data, Where where) {
  const std::vector<FormatPair>& pairs = list.expectations().pairs.find(kind)->second;
  for (const FormatPair& pair : pairs) {
    for (const auto& [from, to] : forms) {
      const bool is_first_form = &from == &forms.begin()->first;
      const bool is_first_pair = &pair == pairs.data();
      const bool is_cheap = pair.writer->element_bytes + pair.reader->element_bytes >= 24;
      const std::string id = from.name == to.name
                                 ? fmt::format("{}.{}", PairId(pair), from.name)
                                 : fmt::format("{}.{}_to_{}", PairId(pair), from.name, to.name);
      Add(list, fmt::format("alias.{}", kind), id,
          QuickIf(is_first_form && (is_first_pair || is_cheap),
                  DefaultIf(is_first_form || is_first_pair || is_cheap)),
          {{from, pair.writer}, {to, pair.reader}, data, where});
    }
  }
}

void AddZeroWays(CaseList& list) {
  const FormatPair pair{&FormatNamed("r32g32b32a32_uint"), &FormatNamed("r32_uint")};
  const auto add = [&](const NamedWay& write, const NamedWay& read) {
    const Way whole{write.way.route, write.way.clears ? Cut::kSubresource : Cut::kPage, write.way.clears};
    Add(list, "alias.zero", fmt::format("{}.{}_to_{}", PairId(pair), write.name, read.name), Depth::kDefault,
        {*Through({kTwoTiles, pair.writer}, write, read), *Through({kTwoTiles, pair.reader}, write, read),
         Data::kZero, Where::kSamePlace, whole, read.way});
  };
  for (const NamedWay& write : {kByClear, kByTarget, kByStorage, kByResourceCopy}) add(write, kByCopy);
  for (const NamedWay& read : {kBySampling, kByStorage}) add(kByCopy, read);
}

void AddBuffers(CaseList& list) {
  const Recipe buffer{kRow, BufferDesc(1).format};
  Add(list, "alias.buffer", "same_place", Depth::kQuick, {buffer, buffer});
  Add(list, "alias.buffer", "moved", Depth::kQuick,
      {buffer, {kWholeRow, buffer.format}, Data::kPattern, Where::kMoved});
  const Recipe storage{kRow, buffer.format, Usage::kStorage};
  Add(list, "alias.buffer", "range_clear_to_copy", Depth::kDefault,
      {storage, storage, Data::kPattern, Where::kSamePlace, kByRangeClear.way});
  Add(list, "alias.buffer", "storage_to_storage", Depth::kDefault,
      {storage, storage, Data::kPattern, Where::kSamePlace, kByStorage.way, kByStorage.way});
  for (const Recipe& texture : InEachClass(list, {kTwoTiles})) {
    const Depth depth = QuickIf(texture.IsCheap());
    Add(list, "alias.buffer_image", fmt::format("buffer_to_{}", texture.format->name), depth,
        {buffer, texture, Data::kZero});
    Add(list, "alias.buffer_image", fmt::format("{}_to_buffer", texture.format->name), depth,
        {texture, buffer, Data::kZero});
  }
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
  AddZeroWays(list);
  AddBuffers(list);
  const std::vector<FormatPair>& recycled = list.expectations().pairs.find("recycle")->second;
  for (const FormatPair& pair : recycled) {
    list.AddData("alias.recycle", PairId(pair), QuickIf(&pair == recycled.data()),
                 [pair](Context& context) { CheckRecycling(context, pair); });
  }
}

}  // namespace tilecheck
