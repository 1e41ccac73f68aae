tilecheck_library(
  tilecheck_harness
  harness/case.cpp
  harness/case_table.cpp
  harness/context.cpp
  harness/control.cpp
  harness/data/checked_gpu.cpp
  harness/data/diagnosis.cpp
  harness/data/opaque_resource.cpp
  harness/data/page_model.cpp
  harness/data/pattern.cpp
  harness/data/placement.cpp
  harness/data/shadowed_resource.cpp
  harness/data/signs.cpp
  harness/data/tile_grid.cpp
  harness/queried_resource.cpp
  harness/repro_observer.cpp
  harness/scripts/batch_writer.cpp
  harness/scripts/pool_script.cpp
  harness/scripts/promised_order.cpp
  harness/scripts/queue_script.cpp
  harness/traits.cpp)
target_link_libraries(tilecheck_harness PUBLIC tilecheck_expectations tilecheck_reports)

tilecheck_library(
  tilecheck_cases
  cases/binding/far.cpp
  cases/binding/heap_bytes.cpp
  cases/binding/memory.cpp
  cases/binding/opaque.cpp
  cases/binding/options.cpp
  cases/binding/replay.cpp
  cases/binding/two_homes.cpp
  cases/binding/whole_samples.cpp
  cases/catalog.cpp
  cases/forms.cpp
  cases/mapping/alias.cpp
  cases/mapping/alias_targets.cpp
  cases/mapping/lifetime.cpp
  cases/mapping/limits.cpp
  cases/mapping/mapping.cpp
  cases/mapping/null.cpp
  cases/mapping/paging.cpp
  cases/mapping/placement.cpp
  cases/mapping/planar.cpp
  cases/mapping/sequence.cpp
  cases/mapping/sharing.cpp
  cases/mapping/solid_tail.cpp
  cases/mapping/tile_commands.cpp
  cases/pool/generate_mips.cpp
  cases/pool/overlap.cpp
  cases/pool/pool.cpp
  cases/pool/pool_commands.cpp
  cases/pool/refusals.cpp
  cases/query/count.cpp
  cases/query/format.cpp
  cases/query/mip.cpp
  cases/query/records.cpp
  cases/query/shape.cpp
  cases/query/sizes.cpp
  cases/queue/alias_work.cpp
  cases/queue/queue_calls.cpp
  cases/queue/queue_order.cpp
  cases/queue/queue_owner.cpp
  cases/queue/queue_recorded.cpp
  cases/queue/queue_streams.cpp
  cases/queue/queue_work.cpp
  cases/queue/queued_use.cpp
  cases/queue/queued_use.cpp
  cases/queue/two_heaps.cpp
  cases/shader/buffer_draws.cpp
  cases/shader/buffer_use.cpp
  cases/shader/descriptors.cpp
  cases/shader/converted.cpp
  cases/shader/draw.cpp
  cases/shader/every_format.cpp
  cases/shader/filtering.cpp
  cases/shader/instruction_setup.cpp
  cases/shader/long_row.cpp
  cases/shader/lookups.cpp
  cases/shader/rare_lookups.cpp
  cases/shader/resource_clamp.cpp
  cases/shader/sample_stores.cpp
  cases/shader/shader.cpp
  cases/shader/stored_operands.cpp
  cases/transfer/access.cpp
  cases/transfer/clears.cpp
  cases/transfer/copy.cpp
  cases/transfer/indirect_copies.cpp
  cases/transfer/resource_copy.cpp
  cases/transfer/sample_copies.cpp
  cases/transfer/wide_copies.cpp)
target_link_libraries(tilecheck_cases PUBLIC tilecheck_harness)
tilecheck_optimise(1 tilecheck_cases)

tilecheck_library(
  tilecheck_runner
  runner/commands/commands.cpp
  runner/commands/devices_command.cpp
  runner/commands/explain_command.cpp
  runner/commands/google_test.cpp
  runner/commands/outputs.cpp
  runner/commands/report_commands.cpp
  runner/commands/run_command.cpp
  runner/declared.cpp
  runner/journal.cpp
  runner/options.cpp
  runner/progress.cpp
  runner/run_setup.cpp
  runner/selection.cpp
  runner/values.cpp
  runner/workers/controls.cpp
  runner/workers/flaky_check.cpp
  runner/workers/lane.cpp
  runner/workers/plan.cpp
  runner/workers/protocol.cpp
  runner/workers/scheduler.cpp
  runner/workers/session.cpp
  runner/workers/worker.cpp)
target_link_libraries(tilecheck_runner PUBLIC tilecheck_cases PRIVATE cli11_headers GTest::gtest)
tilecheck_optimise(1 tilecheck_runner)
target_compile_definitions(tilecheck_runner PRIVATE TILECHECK_VERSION="${PROJECT_VERSION}")

add_subdirectory(repro)

add_executable(tilecheck runner/main.cpp)
target_link_libraries(tilecheck PRIVATE tilecheck_runner tilecheck_backends)
