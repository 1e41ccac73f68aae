#include "support/json_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <streambuf>

#include "support/encoding.h"
#include "support/files.h"
#include "support/input_error.h"
#include "support/text.h"

namespace tilecheck {
namespace {

using Tree = nlohmann::ordered_json;

std::string Shortened(std::string_view text) {
  constexpr size_t kLongest = 160;
  return Printable(text.substr(0, kLongest)) + (text.size() > kLongest ? "..." : "");
}

// Lets the builder see how far the parser has read.
class TextBuffer : public std::streambuf {
 public:
  explicit TextBuffer(const std::string& text) {
    char* start = const_cast<char*>(text.data());  // The get area is only read.
    setg(start, start, start + text.size());
  }
  // "line:column" of the last character read that is not white space.
  [[nodiscard]] std::string Place() const {
    std::string_view read(eback(), static_cast<size_t>(gptr() - eback()));
    read = read.substr(0, read.find_last_not_of(" \t\r\n") + 1);
    return fmt::format("{}:{}", 1 + std::count(read.begin(), read.end(), '\n'),
                       std::max<size_t>(1, read.size() - (read.rfind('\n') + 1)));
  }
};

// Builds the tree, refusing what the library's own builder lets through: duplicate keys and endless nesting.
class TreeBuilder final : public nlohmann::json_sax<Tree> {
 public:
  // Fails at value number `stop_at`, in document order, with `stop_cause`: that is how a node finds its line.
  TreeBuilder(const std::string& text, const std::string& source, size_t stop_at = 0,
              std::string stop_cause = "")
      : buffer_(text), source_(source), stop_at_(stop_at), stop_cause_(std::move(stop_cause)) {}

  Tree Build() {
    std::istream stream(&buffer_);
    Tree::sax_parse(stream, this, nlohmann::detail::input_format_t::json, /*strict=*/true,
                    /*ignore_comments=*/true);
    return std::move(root_);
  }

  bool null() override { return Place(nullptr) != nullptr; }
  bool boolean(bool value) override { return Place(value) != nullptr; }
  bool number_integer(number_integer_t value) override { return Place(value) != nullptr; }
  bool number_unsigned(number_unsigned_t value) override { return Place(value) != nullptr; }
  // JSON Schema counts 4.0 as an integer, and some tools write it so.
  bool number_float(number_float_t value, const string_t& /*text*/) override {
    const bool is_whole = value >= 0 && value <= 0x1p53 && std::floor(value) == value;
    return is_whole ? number_unsigned(static_cast<number_unsigned_t>(value)) : Place(value) != nullptr;
  }
  bool string(string_t& value) override { return Place(value) != nullptr; }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_array(size_t /*count*/) override { return Open(Tree::array()); }
  bool end_array() override { return Close(); }
  bool start_object(size_t /*count*/) override {
    constexpr size_t kUsualKeys = 8;  // Growing an ordered object copies its members.
    if (++objects_ > kMaxJsonObjects) Fail(fmt::format("more objects than the limit of {}", kMaxJsonObjects));
    Open(Tree::object());
    open_.back()->get_ref<Tree::object_t&>().reserve(kUsualKeys);
    return true;
  }
  bool end_object() override { return Close(); }

  bool key(string_t& name) override {
    if (open_.back()->contains(name)) Fail(fmt::format("duplicate key '{}'", Shortened(name)));
    if (open_.back()->size() == kMaxJsonKeys) {
      Fail(fmt::format("an object has more than {} keys", kMaxJsonKeys));
    }
    key_ = name;
    return true;
  }

  bool parse_error(size_t /*position*/, const std::string& /*token*/, const Tree::exception& error) override {
    std::string_view cause = error.what();
    const size_t dash = cause.find(" - ");
    cause.remove_prefix(dash == std::string_view::npos ? cause.find("] ") + 2 : dash + 3);
    const bool closes_early = cause.starts_with("unexpected '}'") || cause.starts_with("unexpected ']'");
    Fail(fmt::format("malformed JSON: {}{}", Shortened(cause),
                     closes_early ? " (is there a trailing comma?)" : ""));
  }

 private:
  Tree* Place(Tree value) {
    if (++values_ == stop_at_) Fail(stop_cause_);
    if (values_ > kMaxJsonValues) Fail(fmt::format("more values than the limit of {}", kMaxJsonValues));
    if (open_.empty()) return &(root_ = std::move(value));
    Tree& parent = *open_.back();
    if (parent.is_array()) return &parent.emplace_back(std::move(value));
    return &parent.get_ref<Tree::object_t&>().emplace_back(std::move(key_), std::move(value)).second;
  }
  bool Open(Tree container) {
    if (open_.size() == kMaxJsonNesting) {
      Fail(fmt::format("nested deeper than the limit of {}", kMaxJsonNesting));
    }
    open_.push_back(Place(std::move(container)));
    return true;
  }
  bool Close() {
    open_.pop_back();
    return true;
  }
  [[noreturn]] void Fail(std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", source_, buffer_.Place(), cause));
  }

  TextBuffer buffer_;
  const std::string& source_;
  size_t stop_at_;
  std::string stop_cause_;
  size_t values_ = 0;
  size_t objects_ = 0;
  Tree root_;
  std::vector<Tree*> open_;
  std::string key_;
};

// Finds the path of `wanted`, and counts the values up to it.
bool Locate(const Tree& node, const Tree& wanted, size_t& ordinal, std::string& path) {
  ++ordinal;
  if (&node == &wanted) return true;
  if (!node.is_structured()) return false;
  for (const auto& child : node.items()) {
    if (Locate(child.value(), wanted, ordinal, path)) {
      path = fmt::format("/{}{}", Shortened(child.key()), path);
      return true;
    }
  }
  return false;
}

}  // namespace

JsonDocument::JsonDocument(std::string bytes, std::string source)
    : source_(std::move(source)),
      text_(DecodeToUtf8(std::move(bytes), source_)),
      root_(std::make_unique<Tree>(TreeBuilder(text_, source_).Build())) {}

JsonDocument JsonDocument::FromFile(const std::string& path) { return {ReadFile(path, kMaxJsonBytes), path}; }

JsonDocument::~JsonDocument() = default;

bool JsonDocument::HasComments() const { return !Tree::accept(text_); }

void JsonDocument::Fail(const Tree& place, std::string_view cause) const {
  size_t ordinal = 0;
  std::string path;
  Locate(*root_, place, ordinal, path);
  const std::string message = path.empty() ? std::string(cause) : fmt::format("at {}: {}", path, cause);
  TreeBuilder(text_, source_, ordinal, message).Build();
  throw InputError(fmt::format("{}: {}", source_, message));
}

void JsonNode::Fail(std::string_view cause) const { document_->Fail(*value_, cause); }

void JsonNode::RequireType(bool matches, std::string_view type) const {
  if (matches) return;
  Fail(fmt::format(
      "expected {}, found {}", type,
      value_->is_structured() ? fmt::format("an {}", value_->type_name()) : Shortened(value_->dump())));
}

JsonNode JsonNode::operator[](std::string_view key) const {
  RequireType(value_->is_object(), "an object");
  const auto member = value_->find(key);
  if (member == value_->end()) Fail(fmt::format("the key '{}' is missing", key));
  return {*document_, *member};
}

std::optional<JsonNode> JsonNode::Find(std::string_view key) const {
  RequireType(value_->is_object(), "an object");
  const auto member = value_->find(key);
  if (member == value_->end() || member->is_null()) return std::nullopt;
  return JsonNode(*document_, *member);
}

void JsonNode::AllowKeys(std::span<const std::string_view> keys) const {
  RequireType(value_->is_object(), "an object");
  for (const auto& [key, value] : value_->get_ref<const Tree::object_t&>()) {
    if (std::find(keys.begin(), keys.end(), key) != keys.end()) continue;
    document_->Fail(value, fmt::format("unknown key '{}'{}", Shortened(key), SuggestionOrList(key, keys)));
  }
}

void JsonNode::RequireSchemaVersion(uint64_t newest) const {
  const JsonNode version = (*this)["schema_version"];
  if (version.Uint64(1) <= newest) return;
  version.Fail(fmt::format("schema version {} is newer than this tilecheck reads ({}); upgrade tilecheck",
                           version.Uint64(), newest));
}

std::vector<JsonNode> JsonNode::Items() const {
  RequireType(value_->is_array(), "an array");
  std::vector<JsonNode> items;
  items.reserve(value_->size());
  for (const Tree& item : *value_) items.emplace_back(*document_, item);
  return items;
}

std::vector<JsonNode> JsonNode::Items(size_t count) const {
  std::vector<JsonNode> items = Items();
  if (items.size() != count) Fail(fmt::format("expected {} items, found {}", count, items.size()));
  return items;
}

std::vector<std::pair<std::string, JsonNode>> JsonNode::Members() const {
  RequireType(value_->is_object(), "an object");
  std::vector<std::pair<std::string, JsonNode>> members;
  for (const auto& [key, value] : value_->get_ref<const Tree::object_t&>()) {
    members.emplace_back(key, JsonNode(*document_, value));
  }
  return members;
}

bool JsonNode::IsArray() const { return value_->is_array(); }

bool JsonNode::Bool() const {
  RequireType(value_->is_boolean(), "true or false");
  return value_->get<bool>();
}

const std::string& JsonNode::String() const {
  RequireType(value_->is_string(), "a string");
  return value_->get_ref<const std::string&>();
}

std::vector<std::string> JsonNode::Strings() const {
  std::vector<std::string> strings;
  for (const JsonNode& item : Items()) strings.push_back(item.String());
  return strings;
}

uint64_t JsonNode::Uint64(uint64_t min, uint64_t max) const {
  RequireType(value_->is_number_unsigned(), "a whole number of 0 or more");
  const auto number = value_->get<uint64_t>();
  if (number < min) Fail(fmt::format("{} is too small; the least is {}", number, min));
  if (number > max) Fail(fmt::format("{} is too large; the most is {}", number, max));
  return number;
}

size_t JsonNode::OneOf(std::span<const std::string_view> names) const {
  const auto name = std::find(names.begin(), names.end(), String());
  if (name == names.end()) {
    Fail(fmt::format("unknown value '{}'{}", Shortened(String()), SuggestionOrList(String(), names)));
  }
  return static_cast<size_t>(name - names.begin());
}

Json JsonNode::Text() const { return {value_->dump()}; }

std::string JsonNode::CanonicalText() const { return nlohmann::json(*value_).dump(); }

std::string JsonNode::StringOrEmpty(std::string_view key) const {
  const std::optional<JsonNode> member = Find(key);
  return member ? member->String() : "";
}

bool JsonNode::Flag(std::string_view key) const {
  const std::optional<JsonNode> member = Find(key);
  return member && member->Bool();
}

Json WithSortedKeys(const Json& json) {
  return json.present() ? Json{nlohmann::json::parse(json.text).dump()} : json;
}

}  // namespace tilecheck
