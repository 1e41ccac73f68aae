#include <sstream>

#include "reports/gate/baseline.h"
#include "reports/report_json.h"
#include "suite/runner/workers/protocol.h"
#include "support/input_error.h"
#include "support/json_input.h"
#include "support/text.h"
#include "tests/unit/property.h"

namespace tilecheck {
namespace {

Report ReportWith(const std::string& text) {
  Report report{.command = {text}, .device = {"vulkan", text, text}, .profile = "vulkan"};
  report.rules["map.packed"] = {"fail", text, text};
  report.cases = {{.id = "map.packed.a",
                   .status = Status::kCrash,
                   .flaky = true,
                   .standing = Standing::kKnown,
                   .message = text,
                   .expected = ToJson(text),
                   .actual = {"[1,2,3]"},
                   .tiles = {R"({"subresource":"s","grid":[2,2,1],"bad":[[1,0,0]]})"},
                   .output = text,
                   .reason = text}};
  return report;
}

std::string TextOf(const Report& report) {
  std::ostringstream out;
  WriteReportJson(out, report);
  return out.str();
}

std::string ErrorOf(const std::string& text) {
  try {
    static_cast<void>(ReadBaseline(JsonDocument(text, "b.json").root(), {}));
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(Input, AReportWithAnyTextReadsBackTheSame) {
  ExpectProperty([](const std::string& text) {
    const std::string written = TextOf(ReportWith(text));
    RC_ASSERT(TextOf(ReadReport(JsonDocument(written, "r.json").root())) == written);
  });
}

TEST(Input, DamageGivesAnErrorWithAPlaceOrNone) {
  const std::string baseline =
      R"({"schema_version":1,"known":[{"cases":["a.b.*"],"status":"fail","reason":"r"}],"coverage":{"depth":"full","checked":[]}})";
  ExpectProperty([&](char byte) {
    const bool is_report = *Below(2) == 0;
    std::string text = is_report ? TextOf(ReportWith("x")) : baseline;
    text.replace(*Below(text.size()), *Below(12), *Below(2), byte);
    try {
      const JsonDocument document(text, "f.json");
      is_report ? static_cast<void>(ReadReport(document.root()))
                : static_cast<void>(ReadBaseline(document.root(), {}));
    } catch (const InputError& error) {
      RC_ASSERT(std::string_view(error.what()).starts_with("f.json:"));
    }
  });
}

TEST(Input, ErrorsNameThePlaceAndTheCause) {
  EXPECT_EQ(ErrorOf("{\"schema_version\": 1,\n \"knwon\": []}"),
            "b.json:2:11: at /knwon: unknown key 'knwon'; did you mean 'known'?");
  EXPECT_EQ(ErrorOf(R"({"schema_version": 1, "known": [], "known": []})"),
            "b.json:1:42: duplicate key 'known'");
  EXPECT_EQ(ErrorOf(R"({"schema_version": 1, "known": "x"})"),
            "b.json:1:34: at /known: expected an array, found \"x\"");
  EXPECT_EQ(ErrorOf(std::string(100'000, '[')), "b.json:1:65: nested deeper than the limit of 64");
}

TEST(Input, PrintableTextHasNoControlsAndIsValid) {
  ExpectProperty([](const std::string& text) {
    const std::string printable = Printable(text);
    for (std::string_view rest = printable; !rest.empty(); rest.remove_prefix(Utf8SequenceLength(rest))) {
      RC_ASSERT(Utf8SequenceLength(rest) > 0U && static_cast<unsigned char>(rest[0]) >= 0x20U);
    }
  });
}

TEST(Input, AnOutcomeCrossesThePipeWhole) {
  ExpectProperty([](const std::string& text) {
    const std::string message = text + "\\n\n\t\\";
    std::string line = Encode(Outcome{{.status = Status::kWarn, .message = message}, true});
    RC_ASSERT(line.find('\n') == line.size() - 1);
    line.pop_back();
    Outcome outcome;
    Decode(line, outcome);
    RC_ASSERT(outcome.result.message == message && outcome.result.status == Status::kWarn && outcome.tainted);
  });
}

TEST(Input, FormatsTakeEitherSpelling) {
  for (const char* name : {"BC1_UNORM", "DXGI_FORMAT_BC1_UNORM", "VK_FORMAT_BC1_RGBA_UNORM_BLOCK"}) {
    EXPECT_EQ(FormatNamed(name).name, "bc1_unorm");
  }
  EXPECT_EQ(FormatNamed("r32g32_sfloat").name, "r32g32_float");
}

}  // namespace
}  // namespace tilecheck
