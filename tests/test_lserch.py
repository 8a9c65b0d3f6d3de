"""Each line and constant of the search, on functions whose trials can be worked by hand."""

import math

import pytest

from fmcga import EARLY_BUILD, FINAL_BUILD, lserch


def steps(search):
    return [a for a, _ in search.trials]


def table(heights, **options):
    """Search from F = 100 with slope -1. F(1) puts b at 8, and the rest of F is given."""
    return lserch(({1.0: 99.0625} | heights).__getitem__, 100.0, -1.0, **options)


def test_it_is_exact_on_a_parabola():
    step, f, trials, failure = lserch(lambda a: (a - 3) ** 2 + 1, 10.0, -6.0)
    assert (step, f, trials, failure) == (3.0, 1.0, [(1.0, 5.0), (3.0, 1.0)], None)


@pytest.mark.parametrize("f", [1.0, -1.0])
@pytest.mark.parametrize(("build", "offset"), [(FINAL_BUILD, 0.25), (EARLY_BUILD, 0.125)])
def test_the_offset(f, build, offset):
    search = lserch(lambda a: f - 8 * a + a * a, f, -8.0, build=build)
    assert steps(search) == [offset, 4.0]


@pytest.mark.parametrize(
    ("build", "lo", "hi"), [(FINAL_BUILD, 0.48, 0.55), (EARLY_BUILD, 0.1, 0.9)]
)
def test_the_window(build, lo, hi):
    for ratio in lo - 1e-6, lo + 1e-6, hi - 1e-6, hi + 1e-6:
        search = table({8: 100 - 8 * ratio, 4: 99.5, 16: 200}, build=build)
        assert (len(search.trials) == 2) == (lo < ratio < hi)


@pytest.mark.parametrize("height", [98.0, 94.0])
def test_the_edges_are_outside_the_window(height):
    build = FINAL_BUILD._replace(lo=0.25, hi=0.75)
    assert steps(table({8: height, 16: 200}, build=build)) == [1, 8, 16]


def test_armijo_doubles_below_a_tenth_of_the_predicted_fall_and_else_halves():
    assert steps(table({8: 99.2 - 1e-6, 16: 200})) == [1, 8, 16]
    assert steps(table({8: 99.2, 4: 99.6, 2: 99.8 - 1e-6})) == [1, 8, 4, 2]


def test_doubling_goes_on_while_f_at_2b_is_within_a_fifth_of_the_fall_at_b():
    assert steps(table({8: 99, 16: 98.4, 32: 96.8 + 1e-6})) == [1, 8, 16, 32]
    assert steps(table({8: 99, 16: 98.4 + 1e-6})) == [1, 8, 16]


def test_the_lowest_candidate_is_taken_and_never_the_offset():
    assert table({8: 90, 16: 95, 32: 97})[:2] == (8, 90)
    assert table({8: 200, 4: 99.5})[:2] == (4, 99.5)  # though F(1) is lower
    assert table({8: 99.3, 4: 99.5})[:2] == (8, 99.3)  # though only 4 meets Armijo's rule


@pytest.mark.parametrize("at_offset", [99.0, 98.0])  # a line, and a parabola that opens down
def test_a_parabola_with_no_minimum_gives_twice_the_offset(at_offset):
    assert steps(table({1: at_offset, 2: 99})) == [1, 2]


def test_a_parabola_whose_minimum_is_out_of_range():
    assert steps(lserch(lambda a: 1.0 if a < 1e-160 else 9.0, 1e-170, -1.0))[:2] == [2e-170, 4e-170]
    assert steps(lserch(lambda a: 1e308, 1.0, -2e3))[:2] == [1e-3, 2e-3]


@pytest.mark.parametrize("error", [OverflowError, ZeroDivisionError, None])
def test_an_offset_where_f_has_no_value_is_cut_by_tens(error):
    def line(a):
        if a > 0.05 and error:
            raise error
        return 100 - a + 50 * a * a if a <= 0.05 else math.nan

    assert steps(lserch(line, 100.0, -1.0)) == pytest.approx([1, 0.1, 0.01, 0.01])


def test_an_offset_that_cannot_change_f_is_replaced():
    assert steps(lserch(lambda a: a * a - a, 0.0, -1.0, unit=0.125)) == [0.125, 0.5]
    assert steps(lserch(lambda a: a * a - a, 0.0, -1.0)) == [1, 0.5]


def test_the_offset_is_the_last_resort():
    search = lserch(lambda a: {1.0: 99.0625, 2.0: 200.0}.get(a, 100.0), 100.0, -1.0)
    assert search == (1, 99.0625, [(1, 99.0625), (8, 100), (1, 99.0625), (2, 200)], None)


def test_the_last_resort_is_lengthened_until_f_responds():
    search = lserch(lambda a: 100.0 if a < 50 else 80.0, 100.0, -1.0)
    assert steps(search) == [1, 0.5, 1, 10, 100, 200, 400] and search.step == 100


@pytest.mark.parametrize(("unit", "limit"), [(1.0, 2e30), (1e9, 1e39), (1e290, 1e300)])
def test_endless_doubling_is_reported(unit, limit):
    search = lserch(lambda a: 1 - a, 1.0, -1.0, unit=unit)
    assert search.failure == "unbounded" and limit <= search.step < 2 * limit


@pytest.mark.parametrize(
    ("line", "failure"),
    [
        (lambda a: 1.0, "rounding"),
        (lambda a: 1 + a, "gradient"),
        (lambda a: math.inf, "non-finite"),
    ],
)
def test_a_failure_says_why(line, failure):
    search = lserch(line, 1.0, -1.0)
    assert (search.step, search.f, search.failure) == (0, 1, failure) and len(search.trials) < 200


@pytest.mark.parametrize(("f", "slope"), [(0, 1), (0, 0), (0, -math.inf), (math.nan, -1)])
def test_it_needs_a_finite_start_that_slopes_down(f, slope):
    with pytest.raises(ValueError, match="negative slope"):
        lserch(abs, f, slope)


@pytest.mark.parametrize("scale", [0.25, 4.0])
def test_the_scale_of_f_does_not_matter(scale):
    for heights in {8: 99.2, 4: 99.6, 2: 99.7}, {8: 99, 16: 98.4, 32: 96.9}:
        scaled = {a: scale * f for a, f in ({1: 99.0625} | heights).items()}
        assert steps(lserch(scaled.__getitem__, 100 * scale, -scale)) == [1, *heights]


@pytest.mark.parametrize(("slope", "offset"), [(-1e-16, 7.0), (-1e-14, 1.0)])
def test_an_offset_must_promise_more_than_rounding(slope, offset):
    assert steps(lserch(lambda a: 1.0, 1.0, slope, unit=7.0))[0] == offset
