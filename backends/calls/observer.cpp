#include "backends/calls/observer.h"

#include <atomic>

namespace tilecheck::calls {
namespace {

std::atomic<Observer*> current = nullptr;

}  // namespace

void Observe(Observer* observer) { current = observer; }

void NotifyEnter(const Call& call) {
  if (Observer* observer = current) observer->Enter(call);
}

void NotifyLeave(const Call& call) {
  if (Observer* observer = current) observer->Leave(call);
}

}  // namespace tilecheck::calls
