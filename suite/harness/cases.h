#pragma once

#include <initializer_list>
#include <span>
#include <type_traits>
#include <utility>

#include "suite/harness/case_table.h"

// Declares cases by their parameters. docs/architecture.md has an example.
namespace tilecheck {

// A value with a label of its own. Functions are given the value alone.
template <typename Value>
struct Named {
  std::string_view name;
  Value value;
};

namespace parameter {

template <typename Value>
const Value& Unwrap(const Value& value) {
  return value;
}
template <typename Value>
const Value& Unwrap(const Named<Value>& named) {
  return named.value;
}
template <typename Value>
requires std::is_class_v<Value>
const Value& Unwrap(const Value* pointer) { return *pointer; }

// The value's part of a case id.
template <typename Value>
std::string Label(const Value& value) {
  if constexpr (std::is_convertible_v<Value, std::string_view>) {
    return std::string(value);
  } else if constexpr (std::is_pointer_v<Value>) {
    return Label(*value);
  } else if constexpr (std::is_enum_v<Value>) {
    static_assert(!kNames<Value>.empty(), "give the enum kNames, or wrap its values in Named");
    return std::string(NameOf(value));
  } else if constexpr (std::is_integral_v<Value>) {
    return std::to_string(value);
  } else if constexpr (requires { value.Id(); }) {
    return value.Id();
  } else if constexpr (requires { IdOf(value); }) {
    return IdOf(value);
  } else {
    return std::string(value.name);
  }
}

template <typename Value>
Choice Hold(std::string_view name, Value value) {
  Choice choice{name, std::make_shared<const Value>(std::move(value))};
  if constexpr (requires(const Oracle& oracle) { NominalDesc(Unwrap(value), oracle); }) {
    choice.nominal = [](const void* held, const Oracle& oracle) {
      return NominalDesc(Unwrap(*static_cast<const Value*>(held)), oracle);
    };
  }
  return choice;
}

template <typename Value>
Choice Choose(std::string_view name, Value value) {
  Choice choice = Hold(name, std::move(value));
  choice.make_label = [](const void* held) { return Label(*static_cast<const Value*>(held)); };
  if constexpr (requires(Parameters & all) { ListParameters(value, all); }) {
    choice.list_parameters = [](const void* held, Parameters& all) {
      ListParameters(*static_cast<const Value*>(held), all);
    };
  }
  return choice;
}

}  // namespace parameter

// Each step gives a new set of cases, so one set can serve several rules. A function is given the values in
// the order of their declaration, and may leave out the last ones. A pointer is given as a reference.
// Names and patterns are string literals.
template <typename... Values>
class [[nodiscard]] Cases {
 public:
  explicit Cases(CaseList& list) : table_(list) {}
  explicit Cases(CaseTable table) : table_(std::move(table)) {}

  // Every case so far, with each of the values.
  template <typename Value>
  Cases<Values..., Value> Cross(std::string_view name, const std::vector<Value>& values) const {
    CaseTable next = table_.Emptied(1);
    for (const Value& value : values) {
      const Choice* choice = next.Hold(parameter::Choose(name, value));
      for (size_t row = 0; row < table_.size(); ++row) next.Append(table_, row, choice);
    }
    return Cases<Values..., Value>(std::move(next));
  }
  template <typename Value>
  Cases<Values..., Value> Cross(std::string_view name, std::initializer_list<Value> values) const {
    return Cross(name, std::vector<Value>(values));
  }
  // The same without copies, for a table that outlives the cases: AllFormats(), or one of the expectations.
  template <typename Table>
  auto CrossTable(std::string_view name, const Table& values) const {
    std::vector<const typename Table::value_type*> pointers;
    pointers.reserve(values.size());
    for (const auto& value : values) pointers.push_back(&value);
    return Cross(name, pointers);
  }
  // A parameter with one value, which tells a variant from its siblings.
  Cases<Values..., std::string_view> With(std::string_view name, std::string_view label) const {
    return Cross(name, {label});
  }
  // A parameter whose values depend on the earlier ones: `values` returns a vector.
  template <typename Function>
  auto Expand(std::string_view name, Function values) const {
    using Value = typename decltype(Call(values, table_[0]))::value_type;
    CaseTable next = table_.Emptied(1);
    for (size_t row = 0; row < table_.size(); ++row) {
      for (Value& value : Call(values, table_[row])) {
        next.Append(table_, row, next.Hold(parameter::Choose(name, std::move(value))));
      }
    }
    return Cases<Values..., Value>(std::move(next));
  }
  // A value for later functions, which is no part of the id.
  template <typename Function>
  auto Derive(Function value) const {
    using Value = decltype(Call(value, table_[0]));
    CaseTable next = table_.Emptied(1);
    for (size_t row = 0; row < table_.size(); ++row) {
      next.Append(table_, row, next.Hold(parameter::Hold({}, Call(value, table_[row]))));
    }
    return Cases<Values..., Value>(std::move(next));
  }
  template <typename Function>
  Cases Where(Function keep) const {
    CaseTable next = table_.Emptied(0);
    for (size_t row = 0; row < table_.size(); ++row) {
      if (Call(keep, table_[row])) next.Append(table_, row);
    }
    return Cases(std::move(next));
  }
  // The least depth that runs a case: a Depth, or a function that gives one. It starts as quick, and only
  // deepens.
  template <typename Function>
  Cases AtDepth(Function depth) const {
    return Marked(&Marks::depth, depth);
  }
  // The edition that added the cases, or a function that gives it. An older baseline says nothing of them.
  template <typename Function>
  Cases Since(Function edition) const {
    return Marked(&Marks::edition, edition);
  }
  // For cases with heaps of 1 GiB or more: no other case runs beside one for which the function holds.
  template <typename Function>
  Cases AloneIf(Function is_large) const {
    return Marked(&Marks::runs_alone, is_large);
  }
  // As "{resource}.{write}_to_{read}". Without a pattern, an id is the labels with dots between them.
  Cases Id(std::string_view pattern) const {
    Cases next = *this;
    next.table_.SetIdPattern(pattern);
    return next;
  }

  // These add the cases to the list. A body is given the context, and then the values.
  template <typename Body>
  void Query(std::string_view rule, Body body) const {
    table_.AddTo(rule, CaseKind::kQueries, false, Erased(body));
  }
  // For a query that a wrong driver may corrupt its process with.
  template <typename Body>
  void IsolatedQuery(std::string_view rule, Body body) const {
    table_.AddTo(rule, CaseKind::kQueries, true, Erased(body));
  }
  template <typename Body>
  void Data(std::string_view rule, Body body) const {
    table_.AddTo(rule, CaseKind::kData, true, Erased(body));
  }

 private:
  template <typename Mark, typename Function>
  Cases Marked(Mark Marks::*mark, Function value) const {
    CaseTable next = table_.Emptied(0);
    for (size_t row = 0; row < table_.size(); ++row) {
      Marks marks;
      if constexpr (std::is_class_v<Function> || std::is_pointer_v<Function>) {
        marks.*mark = static_cast<Mark>(Call(value, table_[row]));
      } else {
        marks.*mark = static_cast<Mark>(value);
      }
      next.Append(table_, row, nullptr, marks);
    }
    return Cases(std::move(next));
  }
  // Adds one value after another until the function can be called.
  template <typename Next = void, typename... Later, typename Function, typename... Given>
  static auto CallWith(const Function& function, CaseTable::Row row, Given&... given) {
    if constexpr (std::is_invocable_v<const Function&, Given&...> || std::is_void_v<Next>) {
      return function(given...);
    } else {
      return CallWith<Later...>(function, row + 1, given...,
                                parameter::Unwrap(*static_cast<const Next*>((*row)->value.get())));
    }
  }
  template <typename Function>
  static auto Call(const Function& function, CaseTable::Row row) {
    return CallWith<Values...>(function, row);
  }
  template <typename Body>
  static CaseTable::Body Erased(Body body) {
    return [body](Context& context, CaseTable::Row row) { CallWith<Values...>(body, row, context); };
  }

  CaseTable table_;
};

}  // namespace tilecheck
