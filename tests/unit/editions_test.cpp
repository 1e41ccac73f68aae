#include <gtest/gtest.h>

#include "suite/cases/catalog.h"
#include "support/text.h"
#include "tests/unit/built_in.h"

namespace tilecheck {
namespace {

// What `tilecheck list` printed in a release: its count of lines, and their StableHash.
struct ReleasedList {
  uint32_t edition;
  Depth depth;
  size_t count;
  uint64_t hash;
};

constexpr auto kReleasedLists = std::to_array<ReleasedList>({
    {1, Depth::kQuick, 5293, 0x72b1b52d1a0de28f},
    {1, Depth::kDefault, 16517, 0xf5d292378f7bf58b},
    {1, Depth::kFull, 175236, 0x8a52a08094edc065},
    {2, Depth::kQuick, 6469, 0x9035b861c997c1c3},
    {2, Depth::kDefault, 21820, 0xce8d8f312fbb262c},
    {2, Depth::kFull, 233530, 0xc9370b014787ef45},
});

TEST(Editions, TheMarksGiveEachReleasesListOfCases) {
  const std::vector<Case> cases = SelectCases(BuiltIn(), {Depth::kFull, {}});
  for (const ReleasedList& released : kReleasedLists) {
    std::string lines;
    for (const Case& test : cases) {
      if (test.edition <= released.edition && test.depth <= released.depth)
        lines.append(test.id).append("\n");
    }
    SCOPED_TRACE(
        testing::Message() << "edition " << released.edition << ", " << NameOf(released.depth)
                           << " depth: a new case needs Since, and an old one must keep its id and depth");
    EXPECT_EQ(static_cast<size_t>(std::ranges::count(lines, '\n')), released.count);
    EXPECT_EQ(StableHash(lines), released.hash);
  }
}

}  // namespace
}  // namespace tilecheck
