#include "backends/dxbc/records.h"

#include <cstring>
#include <utility>

#include "backends/junk.h"

namespace tilecheck::dxbc {
namespace {

Operand Bytes(size_t count) { return Literal(static_cast<uint32_t>(count)); }

}  // namespace

RecordProgram::RecordProgram(ShaderStage stage, size_t operand_bytes)
    : type_(stage == ShaderStage::kFragment ? ProgramType::kPixel : ProgramType::kCompute),
      operand_bytes_(operand_bytes),
      has_neighbours_(stage == ShaderStage::kFragment),
      code_(type_),
      words_(Port::OfWords(code_)),
      record_(code_.Temp()),
      place_(code_.Temp()),
      corner_(code_.Temp()),
      value_(code_.Temp()),
      status_(code_.Temp()) {
  if (has_neighbours_) {
    code_.Emit(Op::kFtoU, {record_.To("xy"), code_.Position()["xy"]});
    code_.Emit(Op::kAnd, {corner_.To("xy"), record_["xy"], Literal({1, 1, 0, 0})});
    code_.Emit(Op::kUShr, {record_.To("x"), record_["x"], Literal(1)});
  } else {
    // The one constant is the number of records.
    code_.Emit(Op::kMov, {record_.To("x"), code_.ThreadId(kGroupWidth, "x")["x"]});
    code_.Emit(Op::kUGe, {place_.To("x"), record_["x"], code_.Constants(0)["x"]});
    code_.ReturnIf(place_["x"]);
  }
  code_.Emit(Op::kIMad, {record_.To("x"), record_["x"], Bytes(sizeof(Reading) + operand_bytes), Literal(0)});
  code_.Emit(Op::kMov, {value_.To("xyzw"), Literal({0, 0, 0, 0})});
}

Register RecordProgram::LoadOperand(size_t offset) {
  Register operand = code_.Temp();
  code_.Emit(Op::kIAdd, {place_.To("x"), record_["x"], Bytes(sizeof(Reading) + offset)});
  words_.Load(operand, 4, place_);
  return operand;
}

void RecordProgram::EndNeighbours() {
  if (!std::exchange(has_neighbours_, false)) return;
  code_.Emit(Op::kOr, {place_.To("x"), corner_["x"], corner_["y"]});
  code_.ReturnIf(place_["x"]);
}

std::vector<Reading> RecordProgram::Run(Runner& runner, Resource& resource, const View& view,
                                        std::optional<uint32_t> filter, bool has_status,
                                        std::span<const std::byte> operands) {
  const Register mapped = code_.Temp();
  if (has_status) {
    code_.Emit(Op::kCheckAccessFullyMapped, {mapped.To("x"), status_["x"]});
    code_.Emit(Op::kMovC, {mapped.To("x"), mapped["x"], Literal(1), Literal(0)});
  } else {
    code_.Emit(Op::kMov, {mapped.To("x"), Literal(0)});
  }
  EndNeighbours();
  words_.Store(record_, value_["xyzw"], 4);
  code_.Emit(Op::kIAdd, {place_.To("x"), record_["x"], Bytes(offsetof(Reading, mapped))});
  words_.Store(place_, mapped["x"], 1);

  const auto count = static_cast<uint32_t>(operands.size() / operand_bytes_);
  if (count == 0) return {};
  const Vec3 size = type_ == ProgramType::kPixel
                        ? Vec3{2 * count, 2, 1}
                        : Vec3{static_cast<uint32_t>(DivideUp(count, kGroupWidth)), 1, 1};
  Job job{code_.Finish(),
          type_ == ProgramType::kPixel ? CoverViewport() : Code{},
          filter,
          {{view, {count}, size}}};
  const size_t record_words = (sizeof(Reading) + operand_bytes_) / 4;
  job.words.assign(count * record_words, Junk<uint32_t>());
  for (size_t i = 0; i < count; ++i) {
    std::memcpy(&job.words[i * record_words + sizeof(Reading) / 4], &operands[i * operand_bytes_],
                operand_bytes_);
  }
  runner.Run(resource, job);
  std::vector<Reading> readings;
  for (size_t i = 0; i < count; ++i) {
    const uint32_t* const words = &job.words[i * record_words];
    readings.push_back({{words[0], words[1], words[2], words[3]}, words[4]});
  }
  return readings;
}

}  // namespace tilecheck::dxbc
