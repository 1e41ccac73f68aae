#include "expectations/expectations.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "support/files.h"
#include "support/input_error.h"
#include "support/json_input.h"
#include "support/text.h"

namespace tilecheck {

std::string_view BuiltInExpectations(std::string_view name);

namespace {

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
PerProfile<Enum> ReadPerProfile(const JsonNode& node) {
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

void ReadShapes(const JsonNode& root, Expectations& out) {
  root.AllowKeys({"schema_version", "tile_bytes", "buffer", "classes", "msaa"});
  out.tile_bytes = root["tile_bytes"].Uint32(1, kMaxTileBytes);
  out.buffer_shape = ReadNumbers<3>(root["buffer"], 1, kMaxTileBytes);
  Distinct distinct;
  for (const JsonNode& node : root["classes"].Items()) {
    node.AllowKeys({"name", "block", "2d", "3d", "format"});
    out.classes.push_back({node["name"].String(), ReadNumbers<2>(node["block"], 1, 16),
                           ReadNumbers<3>(node["2d"], 1, kMaxTileExtent),
                           ReadNumbers<3>(node["3d"], 1, kMaxTileExtent), ReadFormat(node["format"])});
    distinct.Add(node["name"], out.classes.back().name);
    distinct.Add(node["format"], out.classes.back().format->name);
  }
  for (const JsonNode& node : root["msaa"].Items()) {
    node.AllowKeys({"samples", "divisor", "direct3d_up_to_bits"});
    const uint32_t samples = node["samples"].Uint32(2, 16);
    if ((samples & (samples - 1)) != 0) node["samples"].Fail("a sample count is 2, 4, 8 or 16");
    distinct.Add(node["samples"], fmt::format("{} samples", samples));
    out.sample_counts.push_back(
        {samples, ReadNumbers<2>(node["divisor"], 1, 16), node["direct3d_up_to_bits"].Uint32(0, 256)});
  }
}

void ReadFormats(const JsonNode& root, Expectations& out) {
  root.AllowKeys({"schema_version", "formats"});
  std::vector<std::string_view> classes;
  for (const SizeClass& size_class : out.classes) classes.emplace_back(size_class.name);
  out.formats.resize(AllFormats().size());
  Distinct distinct;
  for (const JsonNode& node : root["formats"].Items()) {
    node.AllowKeys({"name", "bits", "block", "class", "family", "tiling"});
    const Format* format = ReadFormat(node["name"]);
    distinct.Add(node["name"], format->name);
    FormatFacts& facts = out.formats[format->Index()];
    facts.format = format;
    facts.bits = node["bits"].Uint32(8, 256);
    if (const auto block = node.Find("block")) facts.block = ReadNumbers<2>(*block, 1, 16);
    if (const auto name = node.Find("class")) facts.size_class = name->OneOf(classes);
    if (const auto family = node.Find("family")) facts.family = ReadFormat(*family)->name;
    facts.tiling = ReadPerProfile<Tileable>(node["tiling"]);
  }
  for (const Format& format : AllFormats()) {
    if (out.Of(format).format == nullptr) {
      root["formats"].Fail(fmt::format("the format '{}' is missing", format.name));
    }
  }
}

MipExample ReadExample(const JsonNode& node) {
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
  node["packed_mips"].AllowKeys(kNames<Criterion>);
  for (size_t i = 0; i < kCriteria; ++i) {
    const auto range = ReadNumbers<2>(node["packed_mips"][kNames<Criterion>[i]], 0, desc.mips);
    example.packed_mips[i] = {range[0], range[1]};
  }
  example.least_packed_tiles = node["least_packed_tiles"].Uint32();
  return example;
}

void ReadMips(const JsonNode& root, Expectations& out) {
  root.AllowKeys({"schema_version", "criteria", "tiers", "examples"});
  Distinct distinct;
  for (const JsonNode& node : root["criteria"].Items(kCriteria)) {
    node.AllowKeys({"rule", "standard_at_least", "standard_at_most", "usual"});
    distinct.Add(node["rule"], node["rule"].String());
    MipCriterion& criterion = out.criteria.at(node["rule"].OneOf(kNames<Criterion>));
    criterion = {node["standard_at_least"].As<MipBound>(), node["standard_at_most"].As<MipBound>(), {}};
    if (const auto usual = node.Find("usual")) criterion.usual = usual->As<MipBound>();
  }
  for (const JsonNode& node : root["tiers"].Items(4)) {
    node.AllowKeys({"tier", "criterion", "packed_arrays", "adds"});
    if (node["tier"].Uint32() != out.tiers.size() + 1) node["tier"].Fail("the tiers must run from 1 to 4");
    out.tiers.push_back({node["criterion"].As<Criterion>(), node["packed_arrays"].Bool(), {}});
    for (const JsonNode& demand : node["adds"].Items()) out.tiers.back().adds.push_back(demand.As<Demand>());
  }
  for (const JsonNode& node : root["examples"].Items()) {
    out.examples.push_back(ReadExample(node));
    distinct.Add(node["name"], out.examples.back().name);
  }
}

void ReadAliasing(const JsonNode& root, Expectations& out) {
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

void ReadRules(const JsonNode& root, Expectations& out) {
  root.AllowKeys({"schema_version", "sources", "rules", "errata"});
  Distinct distinct;
  for (const JsonNode& node : root["rules"].Items()) {
    node.AllowKeys({"id", "binds", "level", "statement", "source"});
    distinct.Add(node["id"], node["id"].String());
    out.rules.push_back({node["id"].String(), node["binds"].As<Binds>(), ReadPerProfile<Level>(node["level"]),
                         node["statement"].String(), node["source"].String()});
  }
  // Sources and errata are for readers: they are checked, and not kept.
  std::vector<std::string_view> ids;
  for (const Rule& rule : out.rules) ids.emplace_back(rule.id);
  for (const JsonNode& node : root["sources"].Items()) {
    node.AllowKeys({"key", "title"});
    distinct.Add(node["key"], node["key"].String());
    static_cast<void>(node["title"].String());
  }
  for (const JsonNode& node : root["errata"].Items()) {
    node.AllowKeys({"id", "rules", "problem", "reading"});
    distinct.Add(node["id"], node["id"].String());
    for (const char* key : {"problem", "reading"}) static_cast<void>(node[key].String());
    for (const JsonNode& rule : node["rules"].Items()) static_cast<void>(rule.OneOf(ids));
  }
}

}  // namespace

const Rule& Expectations::RuleNamed(std::string_view id) const {
  const auto rule = std::find_if(rules.begin(), rules.end(), [&](const Rule& each) { return each.id == id; });
  if (rule == rules.end()) {
    throw InputError(
        fmt::format("rules.json: the rule '{}' is missing; to leave it out, set its level to 'off'", id));
  }
  return *rule;
}

Expectations LoadExpectations(const std::string& folder) {
  Expectations expectations;
  uint64_t hash = StableHash("");
  const auto read = [&](const std::string& name, void (*reader)(const JsonNode&, Expectations&)) {
    const std::string path = folder.empty() ? name : folder + (folder.ends_with('/') ? "" : "/") + name;
    const JsonDocument document(
        folder.empty() ? std::string(BuiltInExpectations(name)) : ReadFile(path, kMaxFileBytes), path);
    if (!folder.empty()) expectations.files.push_back(path);
    document.root().RequireSchemaVersion(kSchemaVersion);
    reader(document.root(), expectations);
    hash = StableHash(document.root().CanonicalText(), hash);
  };
  read("shapes.json", ReadShapes);
  read("formats.json", ReadFormats);
  read("mips.json", ReadMips);
  read("aliasing.json", ReadAliasing);
  read("rules.json", ReadRules);
  expectations.hash = fmt::format("{:016x}", hash);
  return expectations;
}

}  // namespace tilecheck
