tilecheck_library(
  tilecheck_harness
  harness/case.cpp
  harness/case_table.cpp
  harness/context.cpp
  harness/control.cpp
  harness/diagnosis.cpp
  harness/lab.cpp
  harness/mirror.cpp
  harness/page_model.cpp
  harness/pattern.cpp
  harness/placement.cpp
  harness/plan.cpp
  harness/pool_script.cpp
  harness/promised_order.cpp
  harness/signs.cpp
  harness/specimen.cpp
  harness/tile_grid.cpp
  harness/traits.cpp
  harness/whole.cpp
  harness/witness.cpp)
target_link_libraries(tilecheck_harness PUBLIC tilecheck_expectations tilecheck_reports)

tilecheck_library(
  tilecheck_cases
  cases/access.cpp
  cases/alias.cpp
  cases/alias_targets.cpp
  cases/buffer_use.cpp
  cases/catalog.cpp
  cases/clears.cpp
  cases/copy.cpp
  cases/count.cpp
  cases/draw.cpp
  cases/filtering.cpp
  cases/format.cpp
  cases/forms.cpp
  cases/generate_mips.cpp
  cases/lifetime.cpp
  cases/limits.cpp
  cases/lookups.cpp
  cases/mapping.cpp
  cases/memory.cpp
  cases/mip.cpp
  cases/null.cpp
  cases/opaque.cpp
  cases/options.cpp
  cases/placement.cpp
  cases/pool.cpp
  cases/pool_commands.cpp
  cases/queue_calls.cpp
  cases/queue_order.cpp
  cases/queue_streams.cpp
  cases/records.cpp
  cases/resource_copy.cpp
  cases/sample_stores.cpp
  cases/sequence.cpp
  cases/shader.cpp
  cases/shape.cpp
  cases/sizes.cpp
  cases/texture_plan.cpp
  cases/tile_commands.cpp
  cases/two_places.cpp
  cases/wide_copies.cpp)
target_link_libraries(tilecheck_cases PUBLIC tilecheck_harness)
tilecheck_optimise(1 tilecheck_cases)

tilecheck_library(
  tilecheck_runner
  runner/commands.cpp
  runner/controls.cpp
  runner/declared.cpp
  runner/devices_command.cpp
  runner/explain_command.cpp
  runner/google_test.cpp
  runner/options.cpp
  runner/outputs.cpp
  runner/protocol.cpp
  runner/report_commands.cpp
  runner/reruns.cpp
  runner/run_command.cpp
  runner/scheduler.cpp
  runner/session.cpp
  runner/values.cpp
  runner/worker.cpp)
target_link_libraries(tilecheck_runner PUBLIC tilecheck_cases PRIVATE cli11_headers GTest::gtest)
tilecheck_optimise(1 tilecheck_runner)
target_compile_definitions(tilecheck_runner PRIVATE TILECHECK_VERSION="${PROJECT_VERSION}")

add_subdirectory(repro)

add_executable(tilecheck runner/main.cpp)
target_link_libraries(tilecheck PRIVATE tilecheck_runner tilecheck_backends)
