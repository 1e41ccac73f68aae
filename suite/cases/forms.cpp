#include "suite/cases/forms.h"

#include <algorithm>

namespace tilecheck {

std::string Recipe::Id() const {
  if (form.dimension == Dimension::kBuffer) return std::string(form.name);
  return fmt::format("{}.{}{}", format->name, form.name, samples > 1 ? fmt::format(".{}x", samples) : "");
}

ResourceDesc Recipe::Desc(Context& context) const {
  ResourceDesc desc{form.dimension, format,    {1, 1, 1}, form.mips, form.slices,
                    samples,        form.cube, aliased,   usage};
  desc = SizedInTiles(context, desc, form.tiles, form.more);
  if (form.cube) desc.size[0] = desc.size[1] = std::max(desc.size[0], desc.size[1]);
  return desc;
}

Subject& Recipe::CreateInPages(Lab& lab, std::string name) const {
  Context& context = lab.context();
  Recipe recipe = *this;
  if (context.caps().aligned_mips && form.dimension != Dimension::kBuffer &&
      CreateSpecimen(context, Desc(context)).plane().standard_mips == 0) {
    for (size_t axis = 0; axis < 3; ++axis) recipe.form.tiles[axis] += form.more[axis] > 0 ? 1 : 0;
    recipe.form.more = {};
  }
  Subject& subject = recipe.Create(lab, std::move(name));
  Require(subject.grid.AllPages().size() >= 3, "the device packs the mips that this case maps by tiles");
  return subject;
}

Subject& Recipe::CreateWithLongTail(Lab& lab) const {
  Recipe recipe = *this;
  const Specimen usual = CreateSpecimen(lab.context(), Desc(lab.context()));
  if (usual.plane().packed_mips > 0 && usual.plane().packed_tiles == 1) recipe.form.tiles = {8, 1, 1};
  Subject& subject = recipe.Create(lab);
  const Pages tails = subject.grid.Tails();
  Require(!tails.empty(), "no mip is packed");
  Require(subject.grid.TileCount(tails) > tails.size(), "the tail is one tile, so it has no parts to map");
  return subject;
}

bool Recipe::IsCheap() const {
  return form.dimension == Dimension::kBuffer ||
         (format->element_bytes == 16 && format->kind == FormatKind::kColor);
}

void ListParameters(const Recipe& recipe, Parameters& parameters) {
  if (recipe.form.dimension != Dimension::kBuffer) parameters.emplace_back("format", recipe.format->name);
  parameters.emplace_back("form", recipe.form.name);
  if (recipe.samples > 1) parameters.emplace_back("samples", fmt::format("{}x", recipe.samples));
}

ResourceDesc Sketch(const Recipe& recipe, const Oracle& oracle) {
  const Form& form = recipe.form;
  ResourceDesc desc{form.dimension, recipe.format, {1, 1, 1},      form.mips,   form.slices,
                    recipe.samples, form.cube,     recipe.aliased, recipe.usage};
  const Vec3 shape = oracle.StandardShape(desc).value_or(Vec3{64, 64, 16});
  const Vec3 element{desc.format->element_width, desc.format->element_height, 1};
  for (size_t axis = 0; axis < std::max<size_t>(1, static_cast<size_t>(form.dimension)); ++axis) {
    desc.size[axis] = form.tiles[axis] * shape[axis] + form.more[axis] * element[axis];
  }
  return Sketch(desc, oracle);
}

std::vector<Recipe> InEachClass(const CaseList& list, std::initializer_list<Form> forms) {
  std::vector<Recipe> recipes;
  for (const Form& form : forms) {
    if (form.dimension == Dimension::kBuffer) {
      recipes.push_back({form, BufferDesc(1).format});
      continue;
    }
    for (const SizeClass& size_class : list.expectations().classes) {
      recipes.push_back({form, size_class.format});
    }
  }
  return recipes;
}

Cases<Recipe> EachRecipe(CaseList& list, std::initializer_list<Form> forms) {
  return Cases(list).Cross("resource", InEachClass(list, forms));
}

Depth CheapOrDefault(const Recipe& recipe) { return QuickIf(recipe.IsCheap()); }

Depth CheapOrFull(const Recipe& recipe) { return QuickIf(recipe.IsCheap(), Depth::kFull); }

Depth CheapOrWide(const Recipe& recipe) {
  return QuickIf(recipe.IsCheap(), DefaultIf(recipe.format->element_bytes == 8));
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

std::optional<Recipe> Through(Recipe recipe, const NamedWay& write, const NamedWay& read) {
  if (recipe.format->kind == FormatKind::kCompressed && !(write.takes_blocks && read.takes_blocks)) {
    return std::nullopt;
  }
  recipe.usage = std::max(write.usage, read.usage);
  // Vulkan cannot render to a sparse 3D image, and a buffer is no target.
  if (recipe.usage == Usage::kTarget && recipe.form.dimension != Dimension::k2D) return std::nullopt;
  return recipe;
}

}  // namespace tilecheck
