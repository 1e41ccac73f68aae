#include "suite/repro/data_check.h"

#include <algorithm>
#include <cmath>

#include "support/text.h"

namespace tilecheck::repro {
namespace {

using Need = ByteWriter::Need;

constexpr size_t kWindowBytes = 64;
constexpr size_t kLongestCheck = 2000;  // In characters.

// The serial number of each byte that the comparison finds, or of its one word.
std::vector<uint64_t> Serials(Attempt& attempt, HostMemory& memory, bool by_words) {
  std::vector<uint64_t> serials(by_words ? 1 : attempt.failure().found.size());
  const unsigned bits = by_words ? 1 : 8;
  for (unsigned digit = 0; digit == 0 || memory.painted_units() >> bits * digit != 0; ++digit) {
    memory.StartRun(HostMemory::Paint{by_words, digit});
    const std::vector<std::byte> found = attempt.FoundAgain();
    if (by_words && calls::NumberAt(found.data(), found.size()) > 1) {
      throw ExportError("the case computes with a number before it compares it");
    }
    for (size_t i = 0; i < serials.size(); ++i)
      serials[i] |= std::to_integer<uint64_t>(found[i]) << bits * digit;
  }
  return serials;
}

// `lead` is the start of the message, up to the number.
std::string NumberCheck(std::string_view lead, const std::string& number, std::span<const Interval> allowed) {
  std::vector<std::string> conditions;
  std::vector<std::string> words;
  for (const auto& [low, high] : allowed) {
    if (low == high) {
      conditions.push_back(fmt::format("{} == {}", number, low));
      words.push_back(Quoted(fmt::format("{:.10g}", low)));
    } else if (std::isinf(high)) {
      conditions.push_back(fmt::format("{} >= {}", number, low));
      words.push_back(Quoted(fmt::format("{:.10g} or more", low)));
    } else {
      conditions.push_back(fmt::format("({0} >= {1} && {0} <= {2})", number, low, high));
      words.push_back(Quoted(fmt::format("{:.10g} to {:.10g}", low, high)));
    }
  }
  return fmt::format(R"(Expect({}, "{} ", {}, ", not ", {});)", Join(conditions, " || "), lead, number,
                     Join(words, R"(, " or ", )"));
}

std::string StatusCheck(const std::string& status, bool must_be_reached) {
  return must_be_reached
             ? fmt::format(R"(Expect({} == VK_SUCCESS, "the signal has not come");)", status)
             : fmt::format(R"(Expect({} != VK_SUCCESS, "the signal has come too early");)", status);
}

struct ByteCheck {
  std::string code;
  std::string first_difference;  // In the words of the program's own message.
};

// Code that gathers in `name` the differences between `expected` and the bytes with these serial numbers.
ByteCheck CompareBytes(Recorder& recorder, const std::string& name, std::span<const uint64_t> serials,
                       std::span<const std::byte> expected, std::span<const std::byte> found,
                       Verdict& verdict) {
  uint64_t low = UINT64_MAX;
  uint64_t high = 0;
  for (const uint64_t serial : serials) {
    if (serial != 0) low = std::min(low, serial);
    high = std::max(high, serial + 1);
  }
  const HostMemory::Place first = recorder.memory().PlaceOf(low);
  if (recorder.memory().PlaceOf(high - 1).offset - first.offset != high - 1 - low) {
    throw ExportError("what the case compares comes from several reads");
  }
  std::vector<std::byte> image(high - low + 1);
  std::vector<Need> needs(image.size(), Need::kNever);
  std::optional<size_t> wrong;
  for (size_t i = 0; i < serials.size(); ++i) {
    // A byte with no serial number is padding, which the case has cleared.
    const bool is_padding = serials[i] == 0;
    if (is_padding && (i == 0 || serials[i - 1] == 0))
      throw ExportError("the case compares data that it has not read");
    const size_t at = (is_padding ? serials[i - 1] + 1 : serials[i]) - low;
    image[at] = expected[i];
    needs[at] = is_padding ? Need::kPadding : Need::kMust;
    if (!is_padding && found[i] != expected[i] && (!wrong || serials[i] < serials[*wrong])) wrong = i;
  }
  verdict.check_after = std::max(verdict.check_after, first.statement);
  const std::string additions = recorder.byte_writer().Code(fmt::format("{}.Add({},", name, first.variable),
                                                            first.offset, image, needs, 4 * kWindowBytes);
  ByteCheck check{.code = fmt::format("Differences {};\n{}\n", name, additions)};
  if (wrong) {
    check.first_difference = fmt::format(
        "byte {} of the mapped memory is {:#04x}, not {:#04x}", first.offset + serials[*wrong] - low,
        std::to_integer<int>(found[*wrong]), std::to_integer<int>(expected[*wrong]));
  }
  return check;
}

// The result of a draw or a blit is no pattern, and too long to list. Then only the bytes around the first
// wrong one are compared.
ByteCheck CompareBytesBriefly(Recorder& recorder, std::span<const uint64_t> serials,
                              const FailedComparison& failure, Verdict& verdict) {
  const auto compare = [&](size_t first, size_t count) {
    return CompareBytes(recorder, "differences", serials.subspan(first, count),
                        std::span(failure.expected).subspan(first, count),
                        std::span(failure.found).subspan(first, count), verdict);
  };
  const auto wrong = static_cast<size_t>(std::ranges::mismatch(failure.expected, failure.found).in1 -
                                         failure.expected.begin());
  const size_t first = wrong - wrong % kWindowBytes;
  ByteCheck window = compare(first, std::min(kWindowBytes, serials.size() - first));
  try {
    ByteCheck whole = compare(0, serials.size());
    return whole.code.size() <= kLongestCheck ? std::move(whole) : std::move(window);
  } catch (const ExportError&) {
    return window;
  }
}

}  // namespace

void AddDataCheck(Attempt& attempt, Recorder& recorder, Verdict& verdict) {
  const FailedComparison& failure = attempt.failure();
  if (failure.kind == DataComparison::Kind::kPeek) {
    if (failure.later_peeks >= recorder.peeks().size())
      throw ExportError("no recorded call asks for the signal");
    const Recorder::Peek& peek = recorder.peeks()[recorder.peeks().size() - 1 - failure.later_peeks];
    verdict.check_after = peek.statement;
    const bool must_be_reached = std::isinf(failure.allowed.front().high);
    verdict.check = peek.is_status ? StatusCheck(peek.answer, must_be_reached)
                                   : NumberCheck("the signal's value is", peek.answer, failure.allowed);
    return;
  }
  const std::vector<uint64_t> serials =
      Serials(attempt, recorder.memory(), failure.kind != DataComparison::Kind::kBytes);
  if (failure.kind != DataComparison::Kind::kBytes) {
    const HostMemory::Place place = recorder.memory().PlaceOf(serials.front());
    verdict.check_after = place.statement;
    verdict.check =
        fmt::format("const auto found = Read<{}>({}, {});\n{}",
                    failure.kind == DataComparison::Kind::kWord ? "uint32_t" : "float", place.variable,
                    place.offset, NumberCheck("the device wrote", "found", failure.allowed));
    return;
  }
  const size_t bytes = failure.expected.size();
  if (serials.size() == bytes) {
    const ByteCheck check = CompareBytesBriefly(recorder, serials, failure, verdict);
    verdict.check = check.code + "Expect(differences.count == 0, differences);";
    verdict.first_difference = check.first_difference;
    return;
  }
  std::vector<std::string> choices;
  for (size_t at = 0; at + bytes <= serials.size(); at += bytes) {
    const std::string name = fmt::format("differences_{}", at / bytes);
    const ByteCheck check =
        CompareBytes(recorder, name, std::span(serials).subspan(at, bytes), failure.expected,
                     std::span(failure.found).subspan(at, bytes), verdict);
    verdict.check += check.code;
    if (at == 0) verdict.first_difference = check.first_difference;
    choices.push_back(name + ".count == 0");
  }
  verdict.check += fmt::format("Expect({}, differences_0);", Join(choices, " || "));
}

}  // namespace tilecheck::repro
