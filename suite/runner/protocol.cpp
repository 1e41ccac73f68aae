#include "suite/runner/protocol.h"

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

}  // namespace

std::string Encode(const Opening& opening) {
  const DeviceIdentity& device = opening.device;
  return Line({device.backend, device.name, device.driver, device.capabilities.text, opening.unsupported});
}

void Decode(std::string_view line, Opening& opening) {
  DeviceIdentity& device = opening.device;
  ReadFields(
      line, {&device.backend, &device.name, &device.driver, &device.capabilities.text, &opening.unsupported});
}

std::string Encode(const Outcome& outcome) {
  const CaseResult& result = outcome.result;
  return Line({Digit(static_cast<int>(result.status)), Digit(outcome.tainted ? 1 : 0), result.message,
               result.expected.text, result.actual.text, result.tiles.text});
}

void Decode(std::string_view line, Outcome& outcome) {
  CaseResult& result = outcome.result;
  std::string status;
  std::string tainted;
  ReadFields(line, {&status, &tainted, &result.message, &result.expected.text, &result.actual.text,
                    &result.tiles.text});
  result.status = static_cast<Status>(DigitBelow(status, kNames<Status>.size()));
  outcome.tainted = DigitBelow(tainted, 2) == 1;
}

std::string Encode(const Reply& reply) { return Line({Digit(reply.exit_code), reply.out, reply.error}); }

void Decode(std::string_view line, Reply& reply) {
  std::string code;
  ReadFields(line, {&code, &reply.out, &reply.error});
  reply.exit_code = DigitBelow(code, 4);
}

}  // namespace tilecheck
