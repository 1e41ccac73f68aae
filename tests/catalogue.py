"""Runs the suite on every faulty test driver, and prints each fault beside the rules that caught it.

Fails unless the default depth catches every fault by the rule meant for it, the quick depth catches 90% by any
rule, and every rule that can fail a driver has a fault. A rule that can only warn catches its fault with a warning.
"""

import argparse
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import repeat
from typing import Any

from drivers import FAULTY, ROOT, Driver, call, fake_d3d12, faulty, layer, layer_baseline

# By the rule that must catch them. Before a colon stand the legal traits that a fault builds on.
LAYER_FAULTS = {
    "shape.2d": ["shape_transposed", "shape_in_blocks", "array_shape_differs", "zero_shape"],
    "shape.3d": ["3d_shape_by_formula"],
    "shape.msaa": ["msaa:samples_ignored"],
    "shape.bytes": ["block_too_small"],
    "shape.flag": ["standard_shape_flagged", "custom_shapes:custom_shape_unflagged"],
    "shape.extent": ["rebind_unbinds_neighbour"],
    "fmt.required": ["required_format_missing", "rare_format_missing"],
    "fmt.depth": ["depth_block_too_small"],
    "fmt.aspects": ["stencil_aspect_missing"],
    "fmt.consistent": [
        "advertised_then_refused",
        "flags_left_unwritten",
        "image_query_denies_residency",
        "absurd_record_count",
        "single_tail:format_query_lacks_single_tail",
        "tails:device_query_forgets_mips",
    ],
    "fmt.unsupported": ["accepts_1d", "accepts_linear", "requirements_without_residency", "no_3d:3d_without_feature"],
    "dim.3d": ["3d_missing"],
    "count.total": ["size_forgets_layers", "size_forgets_edges"],
    "count.idle_tail": ["tail_without_mips"],
    "count.buffer": ["buffer_size_unrounded", "buffer_size_rounded_down", "long_buffers:buffer_size_wraps_at_4gib"],
    "mip.vk_default": ["no_tail_starts_at_0", "tails:tail_takes_full_mip", "aligned_tails:aligned_flag_unclaimed"],
    "mip.vk_aligned": ["aligned_tails:aligned_flag_ignored"],
    "mip.vk_unflagged": ["tails,may_align_tails:tail_takes_full_mip"],
    "mip.tiles_min": ["tails:tail_always_one_block"],
    "mip.vk_tail": ["tails:tail_size_unrounded", "tails:tail_stride_zero", "absurd_numbers"],
    "map.placement": [
        "binds_ignored",
        "bc_binds_ignored",
        "rebind_ignored",
        "layer_ignored",
        "mip_ignored",
        "cube_faces_swapped",
        "later_cubes_bound_at_first",
        "x_and_y_swapped",
        "third_plane_is_second",
        "edge_tiles_dropped",
        "depth_binds_shifted",
        "memory_offset_ignored",
        "memory_offset_loses_bit_3",
        "tails:later_tails_bound_at_first",
        "tails:tail_stride_doubled",
        "single_tail:last_tail_block_dropped",
        "tails:3d_tail_of_one_slab",
        "planes:chroma_binds_ignored",
        "planes:disjoint_chroma_binds_ignored",
    ],
    "map.buffer": ["64k_buffer_blocks:partial_buffer_block_dropped"],
    "map.packed": ["tails:tail_assumed_contiguous", "tails:cube_tails_bound_at_first"],
    "map.region": [
        "only_first_tile_of_region",
        "region_stays_in_plane",
        "region_rows_share_memory",
        "region_starts_one_late",
        "only_first_buffer_block",
        "tails:tail_run_reversed",
    ],
    "map.update": ["unbind_loses_device", "later_batches_ignored", "later_images_ignored"],
    "map.heaps": ["first_memory_for_all"],
    "map.limits": [
        "layer_wraps_at_256",
        "x_wraps_at_128",
        "memory_offset_wraps_at_1gib",
        "buffer_offset_wraps_at_1gib",
        "binds_capped_at_2048",
    ],
    "fmt.planes": [
        "planes:chroma_record_missing",
        "planes:chroma_has_luma_shape",
        "planes:disjoint_chroma_size_halved",
        "planes:disjoint_chroma_block_small",
        "planes:device_query_forgets_plane",
    ],
    "alias.planes": ["planes:aliased_chroma_is_private"],
    "query.short_array": ["short_array_overrun", "long_array_keeps_count"],
    "query.no_records": ["no_records_clears_array", "no_records_keeps_count"],
    "mip.vk_metadata_tail": [
        "metadata:metadata_tail_starts_late",
        "metadata:metadata_size_unrounded",
        "metadata:metadata_stride_zero",
    ],
    "bind.formats": ["no_linear_binding", "no_depth_binding"],
    "bind.size": ["whole_size_forgets_layers"],
    "bind.whole": [
        "linear_binds_ignored",
        "whole_depth_binds_ignored",
        "whole_last_bind_dropped",
        "whole_memory_offset_is_resource_offset",
        "whole_first_block_of_run",
        "sample_stores_dropped",
        "later_opaque_lists_ignored",
        "later_opaque_batches_ignored",
        "no_residency:buffer_binds_ignored",
    ],
    "bind.opaque": ["tails:range_binds_only_tails", "range_unbind_ignored", "range_skips_bound_tiles"],
    "bind.memory_type": ["three_memory_types:third_memory_type_unbound"],
    "bind.mixed_types": ["three_memory_types:one_memory_type_a_call"],
    "bind.null_offset": ["null_offset_keeps_bind", "null_offset_checked"],
    "bind.far": [
        *(f"long_buffers:{place}_wraps_at_4gib" for place in ("buffer_offset", "descriptor_offset", "address")),
        "long_buffers:texel_view_offset_wraps_at_4gib",
        "long_buffers:bind_stops_at_4gib",
        "long_heaps:heap_run_stops_at_4gib",
        "long_heaps:image_heap_offset_wraps_at_4gib",
    ],
    "bind.bytes": ["buffer_block_halves_swapped", "buffer_memory_counted_from_end"],
    "bind.external": ["import_binds_its_own_pages", "host_memory_offset_ignored", "shared_memory_offset_ignored"],
    "bind.replay": ["replay:sparse_replay_ignored", "replay:replayed_binds_ignored"],
    "option.shape": ["mutable_is_linear", "input_attachment_shape_halved"],
    "option.size": ["block_views_size_in_blocks", "format_list_size_halved"],
    "option.tail": ["tails:extended_usage_tail_unaligned"],
    "option.consistent": ["alias_flag_pads_device_query"],
    "option.data": ["mutable_binds_ignored"],
    "option.view": ["other_format_view_mip_ignored", "float_view_mip_ignored"],
    "null.write": ["unbind_ignored", "claims_strict"],
    "alias.msaa": ["msaa,sample_aliases:sample_aliases_kept_apart"],
    "null.residency": ["unbound_stays_resident", "planes:chroma_stays_resident"],
    "alias.barrier": [
        "many_queues:writes_sink_past_aliases",
        "many_queues:reads_sink_past_aliases",
        "many_queues:reads_rise_past_dispatches",
    ],
    "alias.rendered": ["many_queues:reads_rise_past_render_passes"],
    "queue.wait": [
        "late_queues:bind_ignores_timelines",
        "late_queues:bind_ignores_binary_waits",
        "late_queues:bind_heeds_first_wait",
        "late_queues:bind_takes_any_value",
        "late_queues:unbind_ignores_waits",
        "late_queues:image_bind_ignores_waits",
        "late_queues:later_batches_ignore_waits",
        "sparse_queue:held_bind_reaches_fence",
    ],
    "queue.signal": [
        "late_queues:bind_signals_timeline_early",
        "late_queues:bind_signals_binary_early",
        "late_queues:bind_signals_only_first",
        "late_queues:bind_signals_first_value",
        "sparse_queue:unfenced_binds_dropped",
    ],
    "queue.host": [
        "late_queues:bind_fence_early",
        "many_queues:fence_after_first_batch",
        "late_queues:idle_skips_binds",
    ],
    "queue.batch": [
        "late_queues:empty_batch_dropped",
        "late_queues:empty_batch_ends_call",
        "late_queues:empty_batch_ignores_waits",
        "late_queues:empty_call_drops_fence",
    ],
    "queue.cross": ["many_queues:copy_queue_ignores_waits", "many_queues:copy_queue_drops_binds"],
    "queue.work": [
        "late_queues:dispatch_ignores_waits",
        "late_queues:render_pass_ignores_waits",
        "late_queues:fill_ignores_waits",
        "late_queues:bind_overtakes_dispatches",
        "late_queues:bind_overtakes_render_passes",
    ],
    "queue.recorded": [
        "late_queues:descriptor_keeps_binds",
        "late_queues:unbound_descriptor_is_null",
        "late_queues:framebuffer_keeps_binds",
        "late_queues:dispatch_keeps_binds",
        "late_queues:list_keeps_first_binds",
        "late_queues:simultaneous_list_keeps_first_binds",
    ],
    "queue.owner": ["many_queues:acquire_restores_binds", "many_queues:acquire_discards_image"],
    "queue.busy": ["sparse_queue:held_bind_unbinds_buffer", "many_queues:dispatch_faults_beside_bind"],
    "queue.null": ["many_queues:copy_queue_faults_on_unbound", "many_queues:compute_queue_faults_on_unbound"],
    "life.heap": ["late_queues:free_unbinds_former_blocks", "late_queues:submit_visits_freed_memory"],
    "life.resource": ["late_queues:destroy_unbinds_its_memory"],
    "access.texture": ["clear_dropped"],
    "access.packed": ["tails:view_mip_ignored"],
    "access.buffer": ["buffer_view_offset_wraps_at_64k"],
    "access.msaa": ["msaa:resolve_reads_first_layer"],
    "shader.value": [
        "sparse_bias_ignored",
        "sparse_offset_ignored",
        "variable_offset_ignored",
        "view_forgets_srgb",
        "sparse_gather_takes_red",
        "reduction_ignored",
        "claims_level_clamp:level_clamp_ignored",
        "newer_extensions:heap_view_of_one_mip",
    ],
    "shader.status": [
        "always_resident",
        "never_resident",
        "cube_array_of_one_cube",
        "gather_always_resident",
        "compare_gather_always_resident",
        "implicit_level_always_resident",
        "storage_load_always_resident",
        "nontemporal_load_always_resident",
    ],
    "shader.unmapped": ["strict:unbind_ignored"],
    "shader.volatile": [f"strict:volatile_{way}_ignored" for way in ("decoration", "operand", "semantics")],
    "shader.store": ["msaa:sample_stores_dropped"],
    "shader.atomic": ["atomic_add_exchanges"],
    "buffer.load": ["uniform_offset_wraps_at_64k", "address_one_block_late"],
    "buffer.store": [
        "storage_offset_wraps_at_64k",
        "descriptor_address_wraps_at_64k",
        "newer_extensions:heap_address_wraps_at_64k",
    ],
    "buffer.input": [
        *(f"{use}_offset_wraps_at_64k" for use in ("vertex", "index", "draw", "dispatch")),
        "newer_extensions:copy_commands_stop_at_block_edge",
        "input_buffers_share_nothing",
    ],
    "buffer.descriptors": ["descriptor_rebinds_ignored", "newer_extensions:heap_rebinds_ignored"],
    "buffer.output": ["stream_offset_wraps_at_64k", "stream_stops_at_block_edge"],
    "copy.tiled": ["sparse_copy_keeps_place"],
    "copy.indirect": [
        "newer_extensions:indirect_copy_stops_at_block_edge",
        "newer_extensions:indirect_source_wraps_at_64k",
        "newer_extensions:indirect_copy_of_one_layer",
    ],
    "copy.blit": ["blit_reads_from_top"],
    "copy.update": ["update_stops_at_block_edge"],
    "draw.color": ["color_view_layer_ignored"],
    "draw.depth": ["depth_view_layer_ignored"],
}

# Written without sight of the cases, as is the emulator's null_mappings_not_copied. See docs/measurements.md.
BLIND_FAULTS = {
    "fmt.consistent": ["tails:device_query_forgets_layers"],
    "bind.size": ["device_query_forgets_sparse_buffer"],
    "option.consistent": ["mutable_shape_halved"],
    "map.initial": ["strict:new_buffer_inherits_binds"],
    "map.heaps": ["merged_across_memory"],
    "map.update": ["split_loses_right", "tails,strict:tail_unbind_ignored"],
    "map.placement": ["rebind_within_memory_skipped", "tails:tail_dropped_beside_blocks"],
    "map.region": ["partial_slab_dropped", "region_has_pitch_of_mip"],
    "map.shared": ["unbind_goes_by_memory"],
    "queue.wait": ["late_queues:wait_value_of_32_bits"],
    "queue.signal": ["late_queues:second_signal_at_once", "binds_read_when_recording"],
    "life.resource": ["destroyed_image_unbinds_aliases"],
    "access.clear": ["whole_fill_stops_at_hole", "tails:clear_stops_at_tail", "load_clears_whole_blocks"],
    "copy.regions": ["sparse_copy_of_one_region", "image_copy_of_one_layer"],
    "copy.pitched": ["row_length_ignored"],
    "copy.resolve": ["resolve_writes_at_origin"],
    "copy.filtered": ["blit_never_filters"],
    "copy.queries": ["query_results_in_first_block"],
    "buffer.load": ["buffer_view_starts_at_block", "dynamic_offset_in_first_block"],
    "buffer.input": ["draws_stop_at_block_edge"],
    "shader.value": ["view_swizzle_ignored"],
}

# Those of the Direct3D 12 test runtime.
RUNTIME_FAULTS = [
    ("queue.order", "mapping_jumps_queue"),
    ("queue.cross", "copy_queue_drops_mappings"),
    ("queue.work", "shaders_jump_queue"),
    ("queue.recorded", "list_runs_only_once"),
    ("map.defaults", "default_region_is_one_tile"),
    ("map.defaults", "first_range_takes_all"),
    ("buffer.load", "stride_of_11_bits"),
    ("buffer.load", "members_stay_in_first_tile"),
    ("buffer.input", "unmapped_arguments_remove_device"),
    ("life.freed", "freed_heap_removes_device"),
    ("draw.targets", "hole_in_one_target_drops_the_draw"),
    ("life.offer", "eviction_loses_contents"),
    ("life.shared", "opened_heap_has_own_memory"),
    ("map.address_space", "process_has_36_address_bits"),
    ("copy.linear", "tile_copy_gives_wrong_sample_order"),
    ("shader.resource_clamp", "resource_clamp_ignored"),
    ("shader.resource_clamp", "resource_clamp_counts_in_view"),
    ("shader.resource_clamp", "resource_clamp_rounded_down"),
]


@dataclass
class Fault:
    name: str
    rule: str
    driver: Driver

    def catches(self, *flags: str) -> list[Any]:
        run = self.driver.run(*flags)
        if run.report is None:
            sys.exit(f"{self.name}: no report\n{run.stderr}")
        warned = [] if self.rule in rules_that_can_fail() else run.with_status("warn")
        return run.new_failures() + [case for case in warned if case["rule"] == self.rule]

    def at_both_depths(self, to_the_end: bool) -> tuple[list[str], list[str]]:
        cases = self.catches(*([] if to_the_end else ["--fail-fast", "--filter", f"{self.rule}.*"]))
        quick = [case for case in cases if case["depth"] == "quick"] or self.catches("--depth", "quick", "--fail-fast")
        return sorted({case["rule"] for case in quick}), sorted({case["rule"] for case in cases})


def layer_faults() -> list[tuple[str, str]]:
    """Each one's rule and name."""
    return [(rule, name) for table in (LAYER_FAULTS, BLIND_FAULTS) for rule, names in table.items() for name in names]


def all_faults() -> list[Fault]:
    faults = []
    for rule, name in layer_faults():
        driver = layer(name.replace(":", ","))
        driver.flags += ["--baseline", str(layer_baseline())]
        faults.append(Fault(f"layer {name}", rule, driver))
    for rule, name in RUNTIME_FAULTS:
        faults.append(Fault(f"runtime {name}", rule, fake_d3d12("reference", TILECHECK_FAKE_FAULT=name)))
    for line in call(FAULTY, "--faults").stdout.splitlines():
        name, rule, profile = line.split()
        driver = faulty(name)
        driver.flags += ["--profile", profile]
        faults.append(Fault(f"emulator {name}", rule, driver))
    return faults


def rules_that_can_fail() -> set[str]:
    rules = json.loads((ROOT / "expectations/data/rules.json").read_bytes())["rules"]
    return {rule["id"] for rule in rules if rule["binds"] == "driver" and "fail" in rule["level"].values()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="run each fault to the end, and name every rule (slow)")
    parser.add_argument("words", nargs="*", help="only the faults whose name has one of these")
    options = parser.parse_args()
    faults = [fault for fault in all_faults() if not options.words or any(w in fault.name for w in options.words)]

    missed, quick = [], 0
    print(f"{'fault':60}{'quick depth':28}default depth")
    # A run is short, and spends much of it on one core.
    with ThreadPoolExecutor(2) as pool:
        for fault, (early, rules) in zip(faults, pool.map(Fault.at_both_depths, faults, repeat(options.all))):
            print(f"{fault.name:60}{early[0] if early else '-':28}{' '.join(rules) or '-'}", flush=True)
            quick += bool(early)
            if fault.rule not in rules:
                missed.append(f"{fault.rule} misses {fault.name}")

    idle = [] if options.words else sorted(rules_that_can_fail() - {fault.rule for fault in faults})
    print(f"\n{len(faults)} faults: the default depth catches {len(faults) - len(missed)}, the quick depth {quick}")
    problems = missed + [f"no fault is meant for {rule}" for rule in idle]
    if quick < 0.9 * len(faults):
        problems.append("the quick depth catches less than 90%")
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
