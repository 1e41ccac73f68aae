#include "suite/cases/forms.h"

#include <algorithm>

namespace tilecheck {

std::string ResourceSpec::Id() const {
  if (form.dimension == Dimension::kBuffer) return std::string(form.name);
  return fmt::format("{}.{}{}", format->name, form.name, samples > 1 ? fmt::format(".{}x", samples) : "");
}

ResourceDesc ResourceSpec::Desc(Context& context) const {
  ResourceDesc desc{form.dimension, format,    {1, 1, 1}, form.mips, form.slices,
                    samples,        form.cube, aliased,   usage};
  desc = SizedInTiles(context, desc, form.tiles, form.more);
  if (form.cube) desc.size[0] = desc.size[1] = std::max(desc.size[0], desc.size[1]);
  return desc;
}

TiledResource& ResourceSpec::CreateInPages(CheckedGpu& gpu, std::string name) const {
  Context& context = gpu.context();
  ResourceSpec spec = *this;
  if (context.caps().aligned_mips && form.dimension != Dimension::kBuffer &&
      CreateAndQuery(context, Desc(context)).plane().standard_mips == 0) {
    for (size_t axis = 0; axis < 3; ++axis) spec.form.tiles[axis] += form.more[axis] > 0 ? 1 : 0;
    spec.form.more = {};
  }
  TiledResource& tiled = spec.Create(gpu, std::move(name));
  Require(tiled.grid.AllPages().size() >= 3, "the device packs the mips that this case maps by tiles");
  return tiled;
}

TiledResource& ResourceSpec::CreateWithLongTail(CheckedGpu& gpu) const {
  ResourceSpec spec = *this;
  const QueriedResource usual = CreateAndQuery(gpu.context(), Desc(gpu.context()));
  if (usual.plane().packed_mips > 0 && usual.plane().packed_tiles == 1) spec.form.tiles = {8, 1, 1};
  TiledResource& tiled = spec.Create(gpu);
  const Pages tails = tiled.grid.Tails();
  Require(!tails.empty(), "no mip is packed");
  Require(tiled.grid.TileCount(tails) > tails.size(), "the tail is one tile, so it has no parts to map");
  return tiled;
}

bool ResourceSpec::IsCheap() const {
  return form.dimension == Dimension::kBuffer ||
         (format->element_bytes == 16 && format->kind == FormatKind::kColor);
}

void ListParameters(const ResourceSpec& spec, Parameters& parameters) {
  if (spec.form.dimension != Dimension::kBuffer) parameters.emplace_back("format", spec.format->name);
  parameters.emplace_back("form", spec.form.name);
  if (spec.samples > 1) parameters.emplace_back("samples", fmt::format("{}x", spec.samples));
}

ResourceDesc NominalDesc(const ResourceSpec& spec, const Oracle& oracle) {
  const Form& form = spec.form;
  ResourceDesc desc{form.dimension, spec.format, {1, 1, 1},    form.mips, form.slices,
                    spec.samples,   form.cube,   spec.aliased, spec.usage};
  const Vec3 shape = oracle.StandardShape(desc).value_or(Vec3{64, 64, 16});
  const Vec3 element{desc.format->element_width, desc.format->element_height, 1};
  for (size_t axis = 0; axis < std::max<size_t>(1, static_cast<size_t>(form.dimension)); ++axis) {
    desc.size[axis] = form.tiles[axis] * shape[axis] + form.more[axis] * element[axis];
  }
  return NominalDesc(desc, oracle);
}

std::vector<ResourceSpec> InEachClass(const CaseList& list, std::initializer_list<Form> forms) {
  std::vector<ResourceSpec> specs;
  for (const Form& form : forms) {
    if (form.dimension == Dimension::kBuffer) {
      specs.push_back({form, BufferDesc(1).format});
      continue;
    }
    for (const SizeClass& size_class : list.expectations().classes) {
      specs.push_back({form, size_class.format});
    }
  }
  return specs;
}

Cases<ResourceSpec> EachResource(CaseList& list, std::initializer_list<Form> forms) {
  return Cases(list).Cross("resource", InEachClass(list, forms));
}

Depth CheapOrDefault(const ResourceSpec& spec) { return QuickIf(spec.IsCheap()); }

Depth CheapOrFull(const ResourceSpec& spec) { return QuickIf(spec.IsCheap(), Depth::kFull); }

Depth CheapOrWide(const ResourceSpec& spec) {
  return QuickIf(spec.IsCheap(), DefaultIf(spec.format->element_bytes == 8));
}

std::vector<const Format*> FormatsNamed(std::initializer_list<std::string_view> names) {
  std::vector<const Format*> formats;
  for (const std::string_view name : names) formats.push_back(&FormatNamed(name));
  return formats;
}

std::vector<const Format*> ClassFormats(const CaseList& list) {
  std::vector<const Format*> formats;
  for (const SizeClass& size_class : list.expectations().classes) formats.push_back(size_class.format);
  return formats;
}

std::string FromTo(std::string_view from, std::string_view to) {
  return from == to ? std::string(from) : fmt::format("{}_to_{}", from, to);
}

std::string IdOf(const FormatPair& pair) { return FromTo(pair.writer->name, pair.reader->name); }

std::optional<ResourceSpec> Through(ResourceSpec spec, const TransferMethod& write,
                                    const TransferMethod& read) {
  if (spec.format->kind == FormatKind::kCompressed && !(write.takes_blocks && read.takes_blocks)) {
    return std::nullopt;
  }
  spec.usage = std::max(write.usage, read.usage);
  // Vulkan cannot render to a sparse 3D image, and a buffer is no target.
  if (spec.usage == Usage::kTarget && spec.form.dimension != Dimension::k2D) return std::nullopt;
  return spec;
}

}  // namespace tilecheck
