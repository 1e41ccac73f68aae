#pragma once

#include "backends/dxbc/views.h"

// Shaders that run one instruction for each record of Job::words. A record is a Reading, and then the
// instruction's operands.
namespace tilecheck::dxbc {

// What such a program does before and after its instruction.
class RecordProgram {
 public:
  RecordProgram(ShaderStage stage, size_t operand_bytes);
  RecordProgram(const RecordProgram&) = delete;
  RecordProgram& operator=(const RecordProgram&) = delete;

  [[nodiscard]] Assembler& code() { return code_; }
  // Where the instruction leaves its result, which is zero until then.
  [[nodiscard]] const Register& value() const { return value_; }
  [[nodiscard]] const Register& status() const { return status_; }
  // In a pixel shader: x and y, each 0 or 1, within the record's 2x2 pixels.
  [[nodiscard]] const Register& corner() const { return corner_; }

  // Four words of the operands.
  [[nodiscard]] Register LoadOperand(size_t offset);
  // Ends all but the first of the 2x2 pixels. Call it before an instruction that writes.
  void EndNeighbours();
  // Runs the program on these operands, and gives the readings.
  [[nodiscard]] std::vector<Reading> Run(Runner& runner, Resource& resource, const View& view,
                                         std::optional<uint32_t> filter, bool has_status,
                                         std::span<const std::byte> operands);

 private:
  ProgramType type_;
  size_t operand_bytes_;
  bool has_neighbours_;
  Assembler code_;
  Port words_;
  Register record_;
  Register place_;
  Register corner_;
  Register value_;
  Register status_;
};

}  // namespace tilecheck::dxbc
