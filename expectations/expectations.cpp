#include "expectations/expectations.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "expectations/overlay.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck {

std::string_view BuiltInExpectations(std::string_view name);

namespace {

using Gaps = Overlay::Gaps;

constexpr uint64_t kSchemaVersion = 1;
constexpr size_t kMaxFileBytes = size_t{4} << 20;
constexpr uint32_t kMaxTileBytes = 1U << 24;
constexpr uint32_t kMaxTileExtent = 1U << 16;

template <size_t kCount>
std::array<uint32_t, kCount> ReadNumbers(const JsonNode& node, uint32_t min, uint32_t max) {
  std::array<uint32_t, kCount> numbers{};
  const std::vector<JsonNode> items = node.Items(kCount);
  for (size_t i = 0; i < kCount; ++i) numbers[i] = items[i].Uint32(min, max);
  return numbers;
}

const Format* ReadFormat(const JsonNode& node) {
  const std::string& name = node.String();
  try {
    return &FormatNamed(name);
  } catch (const InputError& error) {
    node.Fail(error.what());
  }
}

template <typename Enum>
PerProfile<Enum> ReadPerProfile(const Overlay& node) {
  node.AllowKeys(kNames<Profile>);
  return {node["direct3d"].As<Enum>(), node["vulkan"].As<Enum>()};
}

// A repeated entry would give two cases one id, or hide the first.
class Distinct {
 public:
  void Add(const JsonNode& node, std::string_view key) {
    if (!seen_.emplace(key).second) node.Fail(fmt::format("'{}' is listed twice", key));
  }

 private:
  std::set<std::string> seen_;
};

SizeClass ReadClass(const Overlay& node) {
  node.AllowKeys({"name", "block", "2d", "3d", "format"});
  return {node["name"].String(), ReadNumbers<2>(node["block"], 1, 16),
          ReadNumbers<3>(node["2d"], 1, kMaxTileExtent), ReadNumbers<3>(node["3d"], 1, kMaxTileExtent),
          ReadFormat(node["format"])};
}

// A borrowed format may need a class that the copy has renamed, or that is as new as the format.
size_t ClassIndex(const JsonNode& name, Borrowed& borrowed, std::vector<SizeClass>& classes) {
  std::vector<std::string_view> names;
  names.reserve(classes.size());
  for (const SizeClass& size_class : classes) names.emplace_back(size_class.name);
  if (std::find(names.begin(), names.end(), name.String()) != names.end()) return name.OneOf(names);
  const JsonDocument shapes(std::string(BuiltInExpectations("shapes.json")), "shapes.json");
  for (const JsonNode& node : shapes.root()["classes"].Items()) {
    if (node["name"].String() != name.String()) continue;
    SizeClass wanted = ReadClass({node, std::nullopt, borrowed});
    const auto index =
        static_cast<size_t>(std::ranges::find(classes, wanted.format, &SizeClass::format) - classes.begin());
    if (index == classes.size()) {
      borrowed.Add(fmt::format("the class '{}'", wanted.name), node);
      classes.push_back(std::move(wanted));
    }
    return index;
  }
  return name.OneOf(names);
}

void ReadShapes(const Overlay& root, Expectations& out) {
  root.AllowKeys({"schema_version", "tile_bytes", "buffer", "classes", "msaa"});
  out.tile_bytes = root["tile_bytes"].Uint32(1, kMaxTileBytes);
  out.buffer_shape = ReadNumbers<3>(root["buffer"], 1, kMaxTileBytes);
  Distinct distinct;
  for (const Overlay& node : root.Entries("classes", "name", Gaps::kKeep)) {
    out.classes.push_back(ReadClass(node));
    distinct.Add(node["name"], out.classes.back().name);
    distinct.Add(node["format"], out.classes.back().format->name);
  }
  for (const Overlay& node : root.Entries("msaa", "samples", Gaps::kKeep)) {
    node.AllowKeys({"samples", "divisor", "direct3d_up_to_bits"});
    const uint32_t samples = node["samples"].Uint32(2, 16);
    if ((samples & (samples - 1)) != 0) node["samples"].Fail("a sample count is 2, 4, 8 or 16");
    distinct.Add(node["samples"], fmt::format("{} samples", samples));
    out.sample_counts.push_back(
        {samples, ReadNumbers<2>(node["divisor"], 1, 16), node["direct3d_up_to_bits"].Uint32(0, 256)});
  }
}

void ReadFormats(const Overlay& root, Expectations& out) {
  root.AllowKeys({"schema_version", "formats"});
  out.formats.resize(AllFormats().size());
  Distinct distinct;
  const auto identity = [](const JsonNode& name) { return std::string(ReadFormat(name)->name); };
  for (const Overlay& node : root.Entries("formats", "name", Gaps::kFill, identity)) {
    node.AllowKeys({"name", "bits", "block", "class", "family", "tiling"});
    const Format* format = ReadFormat(node["name"]);
    distinct.Add(node["name"], format->name);
    FormatFacts& facts = out.formats[format->Index()];
    facts.format = format;
    facts.bits = node["bits"].Uint32(8, 256);
    // Every release has had these three, so a copy that omits one means that there is none.
    if (const auto block = node.own().Find("block")) facts.block = ReadNumbers<2>(*block, 1, 16);
    if (const auto name = node.own().Find("class")) {
      facts.size_class = ClassIndex(*name, node.borrowed(), out.classes);
    }
    if (const auto family = node.own().Find("family")) facts.family = ReadFormat(*family)->name;
    facts.tiling = ReadPerProfile<Tileable>(node.Object("tiling"));
  }
  for (const Format& format : AllFormats()) {
    if (out.Of(format).format == nullptr) {
      root["formats"].Fail(fmt::format("the format '{}' is missing", format.name));
    }
  }
}

MipExample ReadExample(const Overlay& node) {
  node.AllowKeys({"name", "format", "size", "mips", "slices", "aligned", "full", "tiles", "packed_mips",
                  "least_packed_tiles"});
  MipExample example;
  example.name = node["name"].String();
  if (example.name.empty() ||
      example.name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") != std::string::npos) {
    node["name"].Fail("a name is part of a case id, and takes only a-z, 0-9 and _");
  }
  ResourceDesc& desc = example.desc;
  desc.format = ReadFormat(node["format"]);
  desc.size = ReadNumbers<3>(node["size"], 1, 16384);
  desc.dimension = desc.size[2] > 1 ? Dimension::k3D : Dimension::k2D;
  desc.mips = node["mips"].Uint32(1, desc.FullMipCount());
  desc.slices = node["slices"].Uint32(1, desc.size[2] > 1 ? 1 : 2048);
  example.aligned = node["aligned"].Uint32(0, desc.mips);
  example.full = node["full"].Uint32(0, desc.mips);
  for (const JsonNode& tiles : node["tiles"].Items(example.full)) example.tiles.push_back(tiles.Uint32(1));
  const Overlay packed_mips = node.Object("packed_mips");
  packed_mips.AllowKeys(kNames<Criterion>);
  for (size_t i = 0; i < kCriteria; ++i) {
    const auto range = ReadNumbers<2>(packed_mips[kNames<Criterion>[i]], 0, desc.mips);
    example.packed_mips[i] = {range[0], range[1]};
  }
  example.least_packed_tiles = node["least_packed_tiles"].Uint32();
  return example;
}

void ReadMips(const Overlay& root, Expectations& out) {
  root.AllowKeys({"schema_version", "criteria", "tiers", "examples"});
  Distinct distinct;
  for (const Overlay& node : root.Entries("criteria", "rule", Gaps::kFill)) {
    node.AllowKeys({"rule", "standard_at_least", "standard_at_most", "usual"});
    distinct.Add(node["rule"], node["rule"].String());
    MipCriterion& criterion = out.criteria.at(node["rule"].OneOf(kNames<Criterion>));
    criterion = {node["standard_at_least"].As<MipBound>(), node["standard_at_most"].As<MipBound>(), {}};
    if (const auto usual = node.own().Find("usual")) criterion.usual = usual->As<MipBound>();
  }
  static_cast<void>(root["tiers"].Items(4));
  for (const Overlay& node : root.Entries("tiers", "tier", Gaps::kKeep)) {
    node.AllowKeys({"tier", "criterion", "packed_arrays", "adds"});
    if (node["tier"].Uint32() != out.tiers.size() + 1) node["tier"].Fail("the tiers must run from 1 to 4");
    out.tiers.push_back({node["criterion"].As<Criterion>(), node["packed_arrays"].Bool(), {}});
    for (const JsonNode& demand : node["adds"].Items()) out.tiers.back().adds.push_back(demand.As<Demand>());
  }
  for (const Overlay& node : root.Entries("examples", "name", Gaps::kKeep)) {
    out.examples.push_back(ReadExample(node));
    distinct.Add(node["name"], out.examples.back().name);
  }
}

void ReadAliasing(const Overlay& root, Expectations& out) {
  constexpr auto kKeys = Names("schema_version", "identical", "family", "same_size", "moved", "uniform",
                               "zero", "packed", "recycle");
  root.AllowKeys(kKeys);
  for (const std::string_view kind : std::span(kKeys).subspan(1)) {
    std::vector<FormatPair>& pairs = out.pairs[std::string(kind)];
    Distinct distinct;
    for (const JsonNode& node : root[kind].Items()) {
      const std::vector<JsonNode> names = node.Items(2);
      const FormatPair pair{ReadFormat(names[0]), ReadFormat(names[1])};
      distinct.Add(node, fmt::format("{} to {}", pair.writer->name, pair.reader->name));
      const FormatFacts& writer = out.Of(*pair.writer);
      const FormatFacts& reader = out.Of(*pair.reader);
      if (kind == "family" && (writer.family.empty() || writer.family != reader.family)) {
        node.Fail("the formats are not of one family");
      }

      pairs.push_back(pair);
    }
  }
}

void ReadRules(const Overlay& root, Expectations& out) {
  root.AllowKeys({"schema_version", "sources", "rules", "errata"});
  Distinct distinct;
  std::vector<std::string_view> ids = root.BuiltInIds("rules", "id");
  std::vector<std::string_view> lacking = ids;
  for (const JsonNode& rule : root["rules"].Items()) {
    if (const auto id = rule.Find("id")) std::erase(lacking, id->String());
  }
  for (const Overlay& node : root.Entries("rules", "id", Gaps::kFill)) {
    node.AllowKeys({"id", "binds", "level", "statement", "source"});
    // A copy may have rules of its own, but a misspelt one must not give way to the built-in one.
    const std::string& id = node["id"].String();
    if (std::find(ids.begin(), ids.end(), id) == ids.end()) {
      if (!Suggestion(id, lacking).empty()) static_cast<void>(node["id"].OneOf(lacking));
      ids.emplace_back(id);
    }
    distinct.Add(node["id"], node["id"].String());
    out.rules.push_back({node["id"].String(), node["binds"].As<Binds>(),
                         ReadPerProfile<Level>(node.Object("level")), node["statement"].String(),
                         node["source"].String()});
    if (const auto level = node.BuiltIn("level")) {
      out.rules.back().built_in_level = ReadPerProfile<Level>({*level, std::nullopt, node.borrowed()});
    }
  }
  // Sources and errata are for readers: they are checked, and not kept.
  for (const Overlay& node : root.Entries("sources", "key", Gaps::kKeep)) {
    node.AllowKeys({"key", "title"});
    distinct.Add(node["key"], node["key"].String());
    static_cast<void>(node["title"].String());
  }
  for (const Overlay& node : root.Entries("errata", "id", Gaps::kKeep)) {
    node.AllowKeys({"id", "rules", "problem", "reading"});
    distinct.Add(node["id"], node["id"].String());
    for (const char* key : {"problem", "reading"}) static_cast<void>(node[key].String());
    for (const JsonNode& rule : node["rules"].Items()) static_cast<void>(rule.OneOf(ids));
  }
}

std::string NoticeOf(const std::string& folder, std::span<const std::string> names) {
  constexpr size_t kMostNamed = 6;
  if (names.empty()) return "";
  return fmt::format("{}: the built-in expectations supply what this copy lacks: {}", folder,
                     JoinSome(names, kMostNamed));
}

}  // namespace

const Rule& Expectations::RuleNamed(std::string_view id) const {
  const auto rule = std::find_if(rules.begin(), rules.end(), [&](const Rule& each) { return each.id == id; });
  if (rule == rules.end()) throw InputError(fmt::format("rules.json has no rule '{}'", id));
  return *rule;
}

Expectations LoadExpectations(const std::string& folder) {
  Expectations expectations;
  uint64_t hash = StableHash("");
  Borrowed borrowed;
  const auto read = [&](const std::string& name, void (*reader)(const Overlay&, Expectations&)) {
    const JsonDocument built_in(std::string(BuiltInExpectations(name)), name);
    std::optional<JsonDocument> copy;
    if (!folder.empty()) {
      const std::string path = folder + (folder.ends_with('/') ? "" : "/") + name;
      copy.emplace(ReadFile(path, kMaxFileBytes), path);
      expectations.files.push_back(path);
    }
    const JsonNode root = copy ? copy->root() : built_in.root();
    root.RequireSchemaVersion(kSchemaVersion);
    reader({root, built_in.root(), borrowed}, expectations);
    hash = StableHash(root.CanonicalText() + std::exchange(borrowed.values, {}), hash);
  };
  read("shapes.json", ReadShapes);
  read("formats.json", ReadFormats);
  read("mips.json", ReadMips);
  read("aliasing.json", ReadAliasing);
  read("rules.json", ReadRules);
  expectations.hash = fmt::format("{:016x}", hash);
  expectations.notice = NoticeOf(folder, borrowed.names);
  return expectations;
}

}  // namespace tilecheck
