#include <algorithm>

#include "backends/emulator/parts.h"
#include "backends/parts/copy.h"

namespace tilecheck::emulator {
namespace {

class Copies final : public CopyPart {
 public:
  void Copy(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    if (to_box.size != from_box.size) throw InvalidUse("a copy between boxes of different sizes");
    Memory(to).Store(to_box, Load(from, from_box).data(), to.desc().InElements(to_box.size));
  }

  void Blit(Resource& to, const Box& to_box, Resource& from, const Box& from_box) override {
    Require(to.desc().format->kind == FormatKind::kColor, "the emulator cannot blit the format");
    const std::vector<std::byte> source = Load(from, from_box);
    const size_t bytes = to.desc().format->element_bytes;
    std::vector<std::byte> scaled(BoxBytes(to.desc(), to_box));
    for (size_t texel = 0; texel < Volume(to_box.size); ++texel) {
      size_t rest = texel;
      size_t nearest = 0;
      size_t pitch = 1;
      for (size_t axis = 0; axis < 3; ++axis) {
        nearest +=
            pitch * ((2 * (rest % to_box.size[axis]) + 1) * from_box.size[axis] / (2 * to_box.size[axis]));
        rest /= to_box.size[axis];
        pitch *= from_box.size[axis];
      }
      std::copy_n(&source[nearest * bytes], bytes, &scaled[texel * bytes]);
    }
    Memory(to).Store(to_box, scaled.data(), to_box.size);
  }

  void Update(Resource& buffer, uint32_t offset, std::span<const std::byte> data) override {
    if (offset % 4 != 0 || data.size() % 4 != 0 || data.size() > 65536) {
      throw InvalidUse("an update that is misaligned or too large");
    }
    const Box box{0, 0, {offset, 0, 0}, {static_cast<uint32_t>(data.size()), 1, 1}};
    Memory(buffer).Store(box, data.data(), box.size);
  }
};

}  // namespace

void AddCopyPart(Parts& parts) { parts.Add<CopyPart, Copies>(); }

}  // namespace tilecheck::emulator
