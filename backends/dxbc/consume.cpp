// A buffer as the arguments of an indirect command.
#include <algorithm>

#include "backends/dxbc/shaders.h"
#include "backends/dxbc/views.h"
#include "backends/junk.h"

namespace tilecheck::dxbc {
namespace {

// The words are a count, and then the records.
void AppendRecord(Assembler& code, const Register& record) {
  const Port words = Port::OfWords(code);
  const Register place = code.Temp();
  code.Emit(Op::kMov, {place.To("x"), Literal(0)});
  words.AtomicAdd(place, place, Literal(1));
  code.Emit(Op::kUGe, {place.To("y"), place["x"], Literal(kMostRecords)});
  code.ReturnIf(place["y"]);
  code.Emit(Op::kIMad, {place.To("x"), place["x"], Literal(uint32_t{sizeof(Words)}), Literal(4)});
  words.Store(place, record["xyzw"], 4);
}

Code RecordGroup() {
  Assembler code(ProgramType::kCompute);
  const Register record = code.Temp();
  code.Emit(Op::kMov, {record.To("xyz"), code.ThreadId(1, "xyz")["xyz"]});
  code.Emit(Op::kMov, {record.To("w"), Literal(0)});
  AppendRecord(code, record);
  return code.Finish();
}

// At feature level 11.0 a vertex shader cannot write, so each point hands its record to a pixel.
Code PassVertex() {
  Assembler code(ProgramType::kVertex);
  const Register vertex = code.VertexId();
  const Register instance = code.InstanceId();
  code.Emit(Op::kMov, {code.Position().To("xyzw"), FloatLiteral({0, 0, 0, 1})});
  const Register record = code.Payload();
  code.Emit(Op::kMov, {record.To("x"), vertex["x"]});
  code.Emit(Op::kMov, {record.To("y"), instance["x"]});
  code.Emit(Op::kMov, {record.To("zw"), Literal({0, 0, 0, 0})});
  return code.Finish();
}

Code RecordPoint() {
  Assembler code(ProgramType::kPixel);
  static_cast<void>(code.Position(false));
  AppendRecord(code, code.Payload());
  return code.Finish();
}

}  // namespace

std::vector<Words> Consume(Runner& runner, Resource& buffer, Feed feed, uint32_t offset) {
  Require(feed != Feed::kDrawList, "the backend has no lists of indirect draws");
  const bool draws = feed == Feed::kDrawArguments;
  Require(draws || feed == Feed::kDispatchArguments,
          "Direct3D does not promise tiled vertex or index buffers");
  Job job{.shader = draws ? RecordPoint() : RecordGroup(),
          .vertex_shader = draws ? PassVertex() : Code{},
          .passes = {{.size = {1, 1, 1}}},
          .words = std::vector(1 + 4 * size_t{kMostRecords}, Junk<uint32_t>()),
          .arguments = offset};
  job.words[0] = 0;
  runner.Run(buffer, job);
  std::vector<Words> records(std::min(job.words[0], kMostRecords));
  for (size_t i = 0; i < records.size(); ++i) std::copy_n(&job.words[1 + 4 * i], 4, records[i].begin());
  return records;
}

}  // namespace tilecheck::dxbc
