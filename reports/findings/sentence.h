#pragma once

#include "reports/findings/grouping.h"

namespace tilecheck::findings {

// A finding's summary, such as "3D textures with a mip tail are refused by vkCreateImage in shape.3d".
// `others` are the other cases of its rules.
[[nodiscard]] std::string SentenceOf(const Group& group, const Trigger& trigger, const CaseResult& example,
                                     const Cases& others);

}  // namespace tilecheck::findings
