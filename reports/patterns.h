#pragma once

#include <span>
#include <string>
#include <vector>

// A pattern is many globs written as one: "shape.{2d,3d}.bc*" stands for two.
namespace tilecheck {

class JsonNode;

// The globs of a list of patterns. A pattern is a string, or a list of strings that are joined. Throws
// InputError.
[[nodiscard]] std::vector<std::string> ReadPatterns(std::span<const JsonNode> nodes);

// Few patterns that stand for exactly these globs, sorted.
[[nodiscard]] std::vector<std::string> FoldGlobs(std::span<const std::string> globs);

// The globs as a JSON list of patterns, in lines that a person can read. `indent` is that of its key.
[[nodiscard]] std::string PatternsText(std::span<const std::string> globs, size_t indent);

}  // namespace tilecheck
