#include "suite/cases/query/sizes.h"

#include <algorithm>

namespace tilecheck {
namespace {

class SizeLister {
 public:
  SizeLister(const CaseList& list, const Format& format, std::vector<SizedResource>& samples)
      : list_(list),
        format_(format),
        is_class_(IsClassFormat(list.expectations(), format)),
        sizes_(samples) {}

  void AddAll() {
    for (const Dimension dimension : {Dimension::k2D, Dimension::k3D}) {
      base_ = {.dimension = dimension, .format = &format_};
      // A format without a standard shape gets the sizes of a typical one.
      const Oracle oracle(list_.expectations(), {}, Profile::kDirect3d);
      tile_ = oracle.StandardShape(base_).value_or(dimension == Dimension::k2D ? Vec3{128, 128, 1}
                                                                               : Vec3{32, 32, 16});
      const Depth usual = QuickIf(is_class_ || dimension == Dimension::k2D);
      const bool is_slight = format_.IsRare() && !is_class_;
      Add(Nudged(Tiles(5, 3, 3), {3, 5, 1}), kMost, 1, is_slight ? Depth::kFull : usual);
      if (is_slight) continue;
      Add(Tiles(2, 2, 2), 1, 1, usual);
      if (!is_class_ && list_.depth() < Depth::kFull) continue;
      AddBoundaries();
      AddOddShapes();
      if (dimension == Dimension::k2D) AddArrays();
    }
  }

 private:
  [[nodiscard]] size_t axes() const { return static_cast<size_t>(base_.dimension); }
  [[nodiscard]] Vec3 element() const { return {format_.element_width, format_.element_height, 1}; }
  [[nodiscard]] Vec3 Tiles(uint32_t x, uint32_t y, uint32_t z) const {
    return {x * tile_[0], y * tile_[1], axes() == 3 ? z * tile_[2] : 1};
  }
  [[nodiscard]] Vec3 Nudged(Vec3 size, const std::array<int, 3>& elements) const {
    for (size_t axis = 0; axis < axes(); ++axis) {
      size[axis] = static_cast<uint32_t>(
          std::max(1, static_cast<int>(size[axis]) + elements[axis] * static_cast<int>(element()[axis])));
    }
    return size;
  }
  [[nodiscard]] Depth Rare(Depth for_class) const { return is_class_ ? for_class : Depth::kFull; }

  void Add(const Vec3& size, uint32_t mips, uint32_t slices, Depth depth, uint32_t edition = 1) {
    ResourceDesc desc = base_;
    desc.size = size;
    desc.mips = mips > 1 ? std::min(mips, desc.FullMipCount()) : mips;
    desc.slices = slices;
    if (depth <= list_.depth()) sizes_.push_back({desc, depth, std::max(edition, EditionOf(format_))});
  }

  void AddBoundaries() {
    for (size_t axis = 0; axis < axes(); ++axis) {
      for (const uint32_t tiles : {1U, 2U, 4U}) {
        for (const int step : {-1, 0, 1}) {
          Vec3 size = Tiles(4, 4, 4);
          size[axis] = tiles * tile_[axis];
          std::array<int, 3> nudge{};
          nudge[axis] = step;
          Add(Nudged(size, nudge), kMost, 1,
              Rare(QuickIf(tiles == 2 && format_.element_bytes == 4, DefaultIf(tiles < 4))));
          Add(Nudged(size, nudge), 1, 1, Rare(DefaultIf(tiles == 1)));
        }
      }
    }
    for (const int step : {-1, 0, 1}) {
      Add(Nudged(Tiles(1, 1, 1), {step, step, step}), kMost, 1, Rare(Depth::kDefault));
    }
  }

  void AddOddShapes() {
    Add(element(), 1, 1, Rare(Depth::kQuick));
    Add(Tiles(4, 4, 4), kMost, 1, Rare(Depth::kQuick));
    Add(Tiles(4, 4, 4), 2, 1, Rare(Depth::kDefault));
    Add(Tiles(4, 4, 4), 4, 1, Rare(Depth::kDefault));
    Add(Tiles(6, 10, 6), kMost, 1, Rare(Depth::kDefault));
    for (size_t axis = 0; axis < axes(); ++axis) {
      for (Vec3 size : {element(), Tiles(1, 1, 1)}) {
        size[axis] = 12 * tile_[axis];
        Add(size, kMost, 1, Rare(QuickIf(axis == 0)));
        size[axis] = kMost;
        Add(size, kMost, 1, Rare(Depth::kDefault));
      }
    }
    // Flat enough that a driver might rather store it row by row, and small enough to have a tail.
    Add({40 * element()[0], 2 * element()[1], axes() == 3 ? 21U : 1U}, kMost, 1, Rare(Depth::kDefault),
        /*edition=*/2);
    if (axes() == 3) {
      // Wholly packed, yet many tiles deep.
      Add({tile_[0] / 2, tile_[1] / 4, 16 * tile_[2]}, kMost, 1, Rare(Depth::kQuick), /*edition=*/2);
    }
    Add({kMost, kMost, axes() == 3 ? tile_[2] : 1}, kMost, 1, Rare(QuickIf(format_.element_bytes == 1)));
    if (format_.element_width > 1) {
      Add({2 * tile_[0] + 1, 2 * tile_[1] - 1, Tiles(1, 1, 2)[2]}, kMost, 1, Rare(Depth::kDefault));
    }
  }

  void AddArrays() {
    Add(Tiles(4, 2, 1), 2, 3, Rare(Depth::kQuick));
    Add(Tiles(4, 2, 1), kMost, 3, Rare(Depth::kQuick));
    Add(Nudged(Tiles(2, 2, 1), {1, 1, 0}), 1, 2, Rare(Depth::kDefault));
    Add(Nudged(Tiles(9, 1, 1), {3, -1, 0}), kMost, 7, Rare(Depth::kQuick));
    Add(element(), 1, 5, Rare(Depth::kDefault));
    Add(Tiles(1, 1, 1), 1, kMost, Rare(Depth::kDefault));
    Add({16 * element()[0], 16 * element()[1], 1}, kMost, 300, Rare(Depth::kDefault));
    base_.cube = true;
    const uint32_t side = std::max(tile_[0], tile_[1]);
    Add({side, side, 1}, 1, 6, Rare(Depth::kDefault));
    Add({2 * side, 2 * side, 1}, kMost, 12, Rare(Depth::kDefault));
    base_.cube = false;
    if (format_.kind == FormatKind::kCompressed) return;
    base_.usage = Usage::kTarget;
    for (const SampleCount& count : list_.expectations().sample_counts) {
      base_.samples = count.samples;
      Add(Nudged(Tiles(1, 1, 1), {1, 1, 0}), 1, 1, Rare(QuickIf(count.samples == 4)));
      Add(Tiles(2, 1, 1), 1, 2, Rare(DefaultIf(count.samples == 4)));
    }
  }

  const CaseList& list_;
  const Format& format_;
  bool is_class_;
  std::vector<SizedResource>& sizes_;
  ResourceDesc base_;
  Vec3 tile_{};
};

}  // namespace

bool IsClassFormat(const Expectations& expectations, const Format& format) {
  return std::any_of(expectations.classes.begin(), expectations.classes.end(),
                     [&](const SizeClass& each) { return each.format == &format; });
}

const SizeClass& ClassOf(const Expectations& expectations, const Format& format) {
  return *std::find_if(expectations.classes.begin(), expectations.classes.end(),
                       [&](const SizeClass& each) { return each.format == &format; });
}

bool IsTyped(const Format& format) {
  return format.kind != FormatKind::kSpecial && format.name.find("typeless") == std::string_view::npos;
}

Cases<SizedResource> TextureSizes(CaseList& list) {
  std::vector<SizedResource> samples;
  for (const Format& format : AllFormats()) {
    if (IsTyped(format)) SizeLister(list, format, samples).AddAll();
  }
  return Cases(list)
      .Cross("resource", samples)
      .AtDepth([](const SizedResource& sized) { return sized.depth; })
      .Since([](const SizedResource& sized) { return sized.edition; });
}

Cases<SizedResource> BufferSizes(CaseList& list) {
  const uint64_t tile = list.expectations().tile_bytes;
  std::vector<uint64_t> sizes{1, 4, 4095, 4097, 100'000, (uint64_t{1} << 30) + 1, (uint64_t{1} << 32) - tile};
  for (const uint64_t tiles : {1, 2, 3, 64, 255, 256, 1024}) {
    sizes.insert(sizes.end(), {tiles * tile - 1, tiles * tile, tiles * tile + 1});
  }
  std::vector<SizedResource> samples;
  for (const uint64_t size : sizes) {
    if (size > 0 && size <= UINT32_MAX) {
      samples.push_back({BufferDesc(static_cast<uint32_t>(size))});
    }
  }
  return Cases(list).Cross("resource", samples);
}

Cases<const Format*> EachFormat(CaseList& list, Depth rare) {
  const auto formats = rare <= list.depth() ? AllFormats() : CommonFormats();
  return Cases(list).CrossTable("format", formats).Since(EditionOf).AtDepth([&](const Format& format) {
    return QuickIf(!format.IsRare(), rare);
  });
}

Cases<const MipExample*> EachExample(CaseList& list) {
  return Cases(list).CrossTable("example", list.expectations().examples).Id("example_{example}");
}

Cases<const Format*, const SampleCount*, ResourceDesc> Multisampled(const CaseList& list,
                                                                    const Cases<const Format*>& formats) {
  return formats.CrossTable("samples", list.expectations().sample_counts)
      .Derive([](const Format& format, const SampleCount& count) {
        return Canonical({.format = &format, .samples = count.samples});
      });
}

std::string IdOf(const SampleCount& count) { return fmt::format("{}x", count.samples); }

}  // namespace tilecheck
