#include <gtest/gtest.h>

#include <array>

#include "backends/dxbc/assembler.h"
#include "backends/dxbc/listing.h"
#include "suite/repro/recorder.h"
#include "suite/repro/shrink.h"

namespace tilecheck::repro {
namespace {

// An API that no adapter has, in the form of the headers.
calls::Declarations& Api() {
  static constexpr auto kAll = std::to_array<calls::Declaration>({
      {"VkShade", "enum VkShade { VK_SHADE_DARK = 0, VK_SHADE_LIGHT = ( VK_SHADE_DARK + 3 ) }"},
      {"VkDab", "struct VkDab { uint8_t narrow; uint64_t wide; VkShade shade; float weights[2]; }"},
      {"vkPaint", "void (uint32_t dabCount, const VkDab* pDabs)"},
      {"vkNotify", "void (HANDLE event)"},
  });
  static calls::Declarations declarations(kAll);
  return declarations;
}

template <typename... Args>
std::vector<Statement> Recorded(std::string_view name, Args... args) {
  std::vector<Statement> statements;
  const Recorder recorder([&](size_t /*index*/, const Statement& each) { statements.push_back(each); });
  const auto addresses = calls::AddressesOf(args...);
  calls::Observed({name, Api, addresses}, [] {});
  return statements;
}

TEST(Recorder, WritesACallThatItKnowsOnlyFromItsDeclaration) {
  struct Dab {
    uint8_t narrow;
    uint64_t wide;
    int shade;
    std::array<float, 2> weights;
  };
  const std::array<Dab, 2> dabs{{{7, uint64_t{1} << 40, 3, {0.5F, 2}}, {}}};
  const std::vector<Statement> statements = Recorded("vkPaint", uint32_t{2}, dabs.data());
  ASSERT_EQ(statements.size(), 2U);
  EXPECT_EQ(statements[0].text,
            "VkDab $dab_1[] = {{.narrow = 7, .wide = 1099511627776, .shade = VK_SHADE_LIGHT, "
            ".weights = {0.5f, 2.0f}}, {}};");
  EXPECT_EQ(statements[1].text, "vkPaint(2, $dab_1)");
}

TEST(Recorder, NamesACallThatItCannotWrite) {
  int event = 0;
  const std::vector<Statement> statements = Recorded("vkNotify", &event);
  ASSERT_EQ(statements.size(), 1U);
  EXPECT_EQ(statements[0].error, "vkNotify cannot be recorded: no recorded call has made its HANDLE");
}

TEST(DxbcListing, NamesEachInstructionAndOperand) {
  dxbc::Assembler shader(dxbc::ProgramType::kCompute);
  const dxbc::Binding texture{.slot = 2, .shape = dxbc::Shape::k2D, .scalar = dxbc::Scalar::kFloat};
  const dxbc::Register view = shader.Declare(texture);
  const dxbc::Register id = shader.ThreadId(8, "xy");
  const dxbc::Register temp = shader.Temp();
  shader.Emit(dxbc::Op::kIAdd, {temp.To("xz"), id["y"], dxbc::Literal(5)});
  shader.EmitRead(dxbc::Op::kLd, texture, std::array{temp.To("w"), temp["zyxw"], view["xyzw"]}, {-3, 2, 0});
  EXPECT_EQ(dxbc::Listing(shader.Finish()),
            "cs_5_0\ndcl_resource_texture2d t2, float\ndcl_input vThreadID.xy\ndcl_thread_group 8, 1, 1\n"
            "iadd r0.xz, vThreadID.y, l(5)\nld_aoffimmi(-3,2,0) r0.w, r0.zyxw, t2.xyzw\nret");
}

TEST(Shrink, LeavesOutAllThatTheFailureCanDoWithout) {
  const std::array<std::vector<Item>, 2> lists{{{1, 2, 3, 4, 5}, {6, 7, 8}}};
  // 2 and 8 are needed, and 4 for as long as 7 is there.
  const auto still_fails = [](const std::set<Item>& out) {
    return !out.contains(2) && !out.contains(8) && (!out.contains(4) || out.contains(7));
  };
  EXPECT_EQ(Shrink(lists, std::chrono::seconds(60), still_fails), (std::set<Item>{1, 3, 4, 5, 6, 7}));
}

}  // namespace
}  // namespace tilecheck::repro
