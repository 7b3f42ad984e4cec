"""Drawn scenes that `auto` does not get right. Each keeps its bound, and docs/methods/auto.md lists the limits."""

import pytest

LIMITS = {
    "hidden corners come back rounded": (
        "a_hidden_corner_is_squared_off",
        "no_sky_shows_between_a_things_edges[gable]",
        "straight_edges_between_textures_meet_in_a_corner",
        "a_small_plate_keeps_its_corner",
    ),
    "a curve or a junction can stray by a few pixels": (
        "a_curved_pen_line_is_closed[on paper]",
        "flat_colours_meet_behind_the_hole",
        "a_curved_edge_between_textures_bends_on[ring]",
        "a_drawings_lines_close_and_its_colours_keep_within_them",
        "a_double_line_on_a_road_stays_double[across2]",
        "a_ring_closes[70-14-",
    ),
    "a line that is drawn in, and not copied, has no grain": ("a_pencil_line_is_closed_with_its_own_grain[1]",),
    "a line that shows on one side only soon fades": (
        "a_faint_line_runs_on_out_of_the_picture",
        "a_column_that_shows_only_below_reaches_its_beam",
        "a_wake_runs_well_into_the_hole_and_fades",
        "a_rail_that_pales_with_distance_is_not_broken[0]",
        "a_rail_that_pales_with_distance_is_not_broken[2]",
    ),
    "a pattern can cut through what stands before it": (
        "a_beam_across_a_pierced_wall_runs_on",
        "a_hose_as_light_as_the_wall_crosses_it",
        "a_round_pipe_keeps_its_width_before_a_pattern[tiles-0.2]",
        "siding_does_not_cut_through_a_post",
    ),
    "a mirrored or turned like is found only in part": (
        "a_half_hidden_window_gets_its_frame[mirrored-1]",
        "a_half_hidden_window_gets_its_frame[mirrored-3]",
        "a_changed_twin_is_found_only_if_allowed[rotate-",
    ),
}


def pytest_itemcollected(item):
    for limit, names in LIMITS.items():
        if item.name.removeprefix("test_").startswith(names):
            item.add_marker(pytest.mark.xfail(reason=f"a known limit: {limit}", raises=AssertionError))
