#include "suite/runner/workers/protocol.h"

#include <algorithm>
#include <sstream>

namespace tilecheck {
namespace {

std::string Line(std::initializer_list<std::string_view> fields) {
  std::string line;
  for (const std::string_view field : fields) {
    for (const char letter : field) {
      if (letter == '\t' || letter == '\n' || letter == '\\') line += '\\';
      line += letter == '\t' ? 't' : letter == '\n' ? 'n' : letter;
    }
    line += '\t';
  }
  line += '\n';
  return line;
}

[[noreturn]] void Garbled() { throw std::runtime_error("the worker sent a garbled message"); }

void ReadFields(std::string_view line, std::initializer_list<std::string*> fields) {
  for (std::string* field : fields) {
    const size_t end = line.find('\t');
    if (end == std::string_view::npos) Garbled();
    field->clear();
    field->reserve(end);
    for (size_t i = 0; i < end; ++i) {
      const bool escaped = line[i] == '\\';
      const char letter = line[escaped ? ++i : i];
      *field += escaped && letter == 't' ? '\t' : escaped && letter == 'n' ? '\n' : letter;
    }
    line.remove_prefix(end + 1);
  }
  if (!line.empty()) Garbled();
}

std::string Digit(int value) { return {static_cast<char>('0' + value)}; }

int DigitBelow(const std::string& text, size_t limit) {
  if (text.size() != 1 || text[0] < '0' || static_cast<size_t>(text[0] - '0') >= limit) Garbled();
  return text[0] - '0';
}

template <typename Enum>
Enum ValueNamed(std::string_view name) {
  const auto index =
      static_cast<size_t>(std::find(kNames<Enum>.begin(), kNames<Enum>.end(), name) - kNames<Enum>.begin());
  if (index == kNames<Enum>.size()) Garbled();
  return static_cast<Enum>(index);
}

}  // namespace

std::string Encode(const Opening& opening) {
  const DeviceIdentity& device = opening.device;
  return Line({device.backend, device.name, device.driver, device.capabilities.text, device.runtime,
               opening.unsupported, Digit(opening.is_software ? 1 : 0)});
}

void Decode(std::string_view line, Opening& opening) {
  DeviceIdentity& device = opening.device;
  std::string is_software;
  ReadFields(line, {&device.backend, &device.name, &device.driver, &device.capabilities.text, &device.runtime,
                    &opening.unsupported, &is_software});
  opening.is_software = DigitBelow(is_software, 2) == 1;
}

// Its resource is an ordinary one, as AsControl makes it.
std::string Encode(const RoundTrip& round_trip) {
  const ResourceDesc& desc = round_trip.desc;
  return Line({desc.format->name, Digit(static_cast<int>(desc.dimension)),
               Digit(static_cast<int>(desc.usage)),
               fmt::format("{} {} {} {} {} {} {:d} {:d}", desc.size[0], desc.size[1], desc.size[2], desc.mips,
                           desc.slices, desc.samples, desc.cube, round_trip.clears),
               NameOf(round_trip.write), NameOf(round_trip.read)});
}

void Decode(std::string_view line, RoundTrip& round_trip) {
  std::string format;
  std::string dimension;
  std::string usage;
  std::string numbers;
  std::string write;
  std::string read;
  ReadFields(line, {&format, &dimension, &usage, &numbers, &write, &read});
  const auto formats = AllFormats();
  const auto named =
      std::find_if(formats.begin(), formats.end(), [&](const Format& each) { return each.name == format; });
  if (named == formats.end()) Garbled();
  ResourceDesc& desc = round_trip.desc = {.dimension = static_cast<Dimension>(DigitBelow(dimension, 4)),
                                          .format = &*named,
                                          .usage = static_cast<Usage>(DigitBelow(usage, 3)),
                                          .sparsity = Sparsity::kNone};
  std::istringstream in(numbers);
  in >> desc.size[0] >> desc.size[1] >> desc.size[2] >> desc.mips >> desc.slices >> desc.samples >>
      desc.cube >> round_trip.clears;
  if (!in) Garbled();
  round_trip.write = ValueNamed<Route>(write);
  round_trip.read = ValueNamed<Route>(read);
}

std::string Encode(const Outcome& outcome) {
  const CaseResult& result = outcome.result;
  const std::string flags =
      fmt::format("{:d}{:d}{:d}{:d}", outcome.tainted, outcome.disturbs, outcome.unshrunk, result.blocked);
  return Line({Digit(static_cast<int>(result.status)), flags, result.message, result.expected.text,
               result.actual.text, result.tiles.text, outcome.control ? Encode(*outcome.control) : "",
               result.traits, NameOf(result.symptom.kind), result.symptom.call, result.symptom.check});
}

void Decode(std::string_view line, Outcome& outcome) {
  CaseResult& result = outcome.result;
  std::string status;
  std::string flags;
  std::string control;
  std::string symptom;
  ReadFields(
      line, {&status, &flags, &result.message, &result.expected.text, &result.actual.text, &result.tiles.text,
             &control, &result.traits, &symptom, &result.symptom.call, &result.symptom.check});
  result.symptom.kind = ValueNamed<SymptomKind>(symptom);
  if (!control.empty())
    Decode(std::string_view(control).substr(0, control.size() - 1), outcome.control.emplace());
  result.status = static_cast<Status>(DigitBelow(status, kNames<Status>.size()));
  if (flags.size() != 4) Garbled();
  outcome.tainted = flags[0] == '1';
  outcome.disturbs = flags[1] == '1';
  outcome.unshrunk = flags[2] == '1';
  result.blocked = flags[3] == '1';
}

std::string Encode(const Reply& reply) { return Line({Digit(reply.exit_code), reply.out, reply.error}); }

void Decode(std::string_view line, Reply& reply) {
  std::string code;
  ReadFields(line, {&code, &reply.out, &reply.error});
  reply.exit_code = DigitBelow(code, 4);
}

}  // namespace tilecheck
