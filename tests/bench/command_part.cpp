#include "backends/parts/command.h"
#include "tests/bench/parts.h"

namespace tilecheck::bench {
namespace {

class RecordedCommands final : public CommandPart {
 public:
  explicit RecordedCommands(Tape tape) : tape_(tape) {}

  void CopyRegions(Resource& to, Resource& from, std::span<const CopyRegion> regions) override {
    Between(to, from, [kept = Kept(regions)](CommandPart& part, Resource& a, Resource& b) {
      part.CopyRegions(a, b, kept);
    });
  }
  void WritePitched(Resource& texture, const Stack& stack, const Pitch& pitch,
                    std::span<const std::byte> data) override {
    On(texture, [=, kept = Kept(data)](CommandPart& part, Resource& own) {
      part.WritePitched(own, stack, pitch, kept);
    });
  }
  void ReadPitched(Resource& texture, const Stack& stack, const Pitch& pitch,
                   std::span<std::byte> data) override {
    tape_.real.Get<CommandPart>().ReadPitched(texture, stack, pitch, data);
    tape_.Note(texture, [=, bytes = data.size()](Stage& stage, Resource& own) {
      stage.device.Get<CommandPart>().ReadPitched(own, stack, pitch, stage.Bytes(bytes));
    });
  }
  void ClearSubresources(Resource& texture, const IndexRange& slices, const IndexRange& mips,
                         const Texel& value) override {
    On(texture, [=](CommandPart& part, Resource& own) { part.ClearSubresources(own, slices, mips, value); });
  }
  void FillToEnd(Resource& buffer, uint32_t offset, uint32_t word) override {
    On(buffer, [=](CommandPart& part, Resource& own) { part.FillToEnd(own, offset, word); });
  }
  void Resolve(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    Between(to, from,
            [=](CommandPart& part, Resource& a, Resource& b) { part.Resolve(a, to_box, b, from_box); });
  }
  void Halve(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    Between(to, from,
            [=](CommandPart& part, Resource& a, Resource& b) { part.Halve(a, to_box, b, from_box); });
  }
  void WriteEmptyQueries(Resource& buffer, uint32_t offset, uint32_t stride, uint32_t count) override {
    On(buffer, [=](CommandPart& part, Resource& own) { part.WriteEmptyQueries(own, offset, stride, count); });
  }

 private:
  // These make a call now, and again on the stage.
  template <typename Action>
  void On(Resource& resource, Action action) {
    action(tape_.real.Get<CommandPart>(), resource);
    tape_.Note(resource,
               [action](Stage& stage, Resource& own) { action(stage.device.Get<CommandPart>(), own); });
  }
  template <typename Action>
  void Between(Resource& to, Resource& from, Action action) {
    action(tape_.real.Get<CommandPart>(), to, from);
    tape_.Note(to, [action, key = &from](Stage& stage, Resource& own) {
      action(stage.device.Get<CommandPart>(), own, *stage.resources.at(key));
    });
  }

  Tape tape_;
};

}  // namespace

void AddCommandPart(Parts& parts, Tape tape) { parts.Add<CommandPart, RecordedCommands>(tape); }

}  // namespace tilecheck::bench
