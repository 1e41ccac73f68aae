#include "suite/harness/scripts/promised_order.h"

#include <algorithm>

namespace tilecheck {
namespace {

const step::Submit* CallAt(const QueueSteps& script, size_t step) {
  return std::get_if<step::Submit>(&script.steps[step]);
}

}  // namespace

PromisedOrder::PromisedOrder(const QueueSteps& script, bool maps_in_order) {
  for (size_t step = 0; step < script.steps.size(); ++step) {
    CallAt(script, step) != nullptr ? AddCall(script, step, maps_in_order) : AddHostStep(script, step);
  }
  for (Edges& edges : edges_) {
    for (const Point& point : edges.waits) edges.promised.push_back(SignallerOf(point));
  }
  Sort(script);
}

size_t PromisedOrder::AddEvent(size_t step, std::optional<size_t> batch, Edges edges) {
  if (!host_events_.empty()) edges.promised.push_back(host_events_.back());
  events_.push_back({step, batch});
  edges_.push_back(std::move(edges));
  return events_.size() - 1;
}

void PromisedOrder::AddCall(const QueueSteps& script, size_t step, bool maps_in_order) {
  const step::Submit& call = *CallAt(script, step);
  const auto add = [&](std::optional<size_t> batch, Edges edges) {
    for (size_t i = 0; i < events_.size(); ++i) {
      const step::Submit* earlier = CallAt(script, events_[i].step);
      if (earlier == nullptr || earlier->queue != call.queue) continue;
      const bool ends_its_call = !batch && earlier == &call;
      const bool is_promised = maps_in_order || ends_its_call || !(call.maps || earlier->maps);
      (is_promised ? edges.promised : edges.possible).push_back(i);
    }
    AddEvent(step, batch, std::move(edges));
  };
  for (size_t i = 0; i < call.batches.size(); ++i) {
    add(i, {.waits = call.batches[i].waits, .signals = call.batches[i].signals});
  }
  if (call.fence) add(std::nullopt, {.signals = {*call.fence}});
}

void PromisedOrder::AddHostStep(const QueueSteps& script, size_t step) {
  const QueueSteps::Step& taken = script.steps[step];
  Edges edges;
  if (const auto* signal = std::get_if<step::Signal>(&taken)) edges.signals = {signal->point};
  if (const auto* await = std::get_if<step::Await>(&taken)) edges.waits = {await->point};
  if (const auto* idle = std::get_if<step::AwaitIdle>(&taken)) {
    for (size_t i = 0; i < events_.size(); ++i) {
      const step::Submit* call = CallAt(script, events_[i].step);
      if (call != nullptr && call->queue == idle->queue) edges.promised.push_back(i);
    }
  }
  host_events_.push_back(AddEvent(step, std::nullopt, std::move(edges)));
}

size_t PromisedOrder::SignallerOf(const Point& point) const {
  const auto signaller = std::find_if(edges_.begin(), edges_.end(), [&](const Edges& edges) {
    return std::find(edges.signals.begin(), edges.signals.end(), point) != edges.signals.end();
  });
  if (signaller == edges_.end()) throw InvalidUse("a wait for a value that nothing signals");
  return static_cast<size_t>(signaller - edges_.begin());
}

void PromisedOrder::Sort(const QueueSteps& script) {
  before_.resize(events_.size());
  // For each sorted event, the last to be submitted of those that it may have to wait for, itself included.
  std::vector<std::optional<size_t>> needs(events_.size());
  const auto all_sorted = [&](const std::vector<size_t>& events) {
    return std::all_of(events.begin(), events.end(), [&](size_t event) { return needs[event].has_value(); });
  };
  while (sequence_.size() < events_.size()) {
    size_t next = 0;
    while (needs[next] || !all_sorted(edges_[next].promised) || !all_sorted(edges_[next].possible)) {
      if (++next == events_.size()) throw InvalidUse("a script that hangs if each queue runs in order");
    }
    size_t last = next;
    for (const size_t earlier : edges_[next].possible) last = std::max(last, needs[earlier].value_or(0));
    for (const size_t earlier : edges_[next].promised) {
      last = std::max(last, needs[earlier].value_or(0));
      before_[next].insert(before_[earlier].begin(), before_[earlier].end());
      before_[next].insert(earlier);
    }
    for (const Point& point : edges_[next].waits) {
      if (script.signals[point.signal] == SignalKind::kBinary && needs[SignallerOf(point)] > next) {
        throw InvalidUse("a wait for a binary signal that depends on a later step");
      }
    }
    needs[next] = last;
    sequence_.push_back(next);
  }
}

}  // namespace tilecheck
