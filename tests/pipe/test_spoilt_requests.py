"""Whatever arrives on the pipe, the answer is a result or a plain error."""

import json
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lacuna.server.answers import answer
from lacuna_client import wire
from lacuna_client.errors import LacunaError

from . import messages

GOOD = messages.encoded(messages.fill(paths=[[[2, 16, 38, 16]]]))
PIXELS_START = len(GOOD) - 40 * 40 * 4
HEADER = GOOD[wire.PREFIX.size : PIXELS_START]
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=300)

leaves = st.one_of(
    st.none(),
    st.booleans(),
    st.integers(-50, 50),
    st.sampled_from([2**31, -(2**63), 10**30, "heal", "extend", "texture", "float16", "cmyk", "lab", "bgr"]),
    st.floats(),
    st.text(max_size=4),
)
junk = st.recursive(leaves, lambda inner: st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=3), inner))


def places(value):
    """Every (container, key) in a JSON value."""
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    return [place for key in keys for place in [(value, key), *places(value[key])]]


def test_a_good_request_survives_the_wire():
    assert messages.decoded(messages.encoded(messages.fill())) == messages.fill()
    assert [reply.kind for reply in answer(messages.decoded(GOOD), lambda done: None)] == ["result"]


@seeded
@given(st.integers(1, len(GOOD) - 1))
def test_a_truncated_request_is_an_error(length):
    with pytest.raises(LacunaError, match="cut short"):
        messages.decoded(GOOD[:length])


@seeded
@given(st.integers(0, PIXELS_START - 1), st.integers(0, 8), st.binary(max_size=8))
def test_any_change_to_the_framing_or_header_is_an_error(start, removed, inserted):
    spoilt = GOOD[:start] + inserted + GOOD[start + removed :]
    if spoilt[:PIXELS_START] != GOOD[:PIXELS_START]:
        with pytest.raises(LacunaError, match="malformed"):
            messages.decoded(spoilt)


@settings(seeded, max_examples=600)
@given(st.data())
def test_a_well_framed_header_of_nonsense_never_crashes(data):
    header = json.loads(HEADER)
    container, key = places(header)[data.draw(st.integers(0, len(places(header)) - 1))]
    if data.draw(st.integers(0, 5)):
        container[key] = data.draw(leaves | junk)
    else:
        del container[key]
    try:
        request = messages.decoded(wire.framed(json.dumps(header).encode()) + GOOD[PIXELS_START:])
        replies = list(answer(request, lambda done: None))
    except LacunaError as error:
        assert str(error)
    else:
        assert replies[-1].kind == "result"


@pytest.mark.parametrize("header", [b"", b"\xff\xfe{", b"[" * 100_000, b"[]", b"9" * 5000], ids=range(5))
def test_a_header_that_is_no_object(header):
    with pytest.raises(LacunaError, match="malformed"):
        messages.decoded(wire.framed(header))


def claiming(width, height):
    header = json.loads(HEADER)
    header["pictures"]["sample"][0] = [0, 0, width, height]
    return wire.framed(json.dumps(header).encode())


def test_the_limit_is_500_megapixels_and_a_claimed_size_costs_no_memory():
    with pytest.raises(LacunaError, match="limit of 500 megapixels"):
        messages.decoded(claiming(25_000, 20_001))
    tracemalloc.start()
    with pytest.raises(LacunaError, match="cut short"):
        messages.decoded(claiming(25_000, 20_000))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000_000


@pytest.mark.parametrize(
    ("kind", "shape"), [("texture", {"width": 30_000, "height": 30_000}), ("extend", {"left": 30_000, "top": 30_000})]
)
def test_a_small_request_for_an_oversized_result(kind, shape):
    request = messages.fill(own=shape)
    request.kind = kind
    with pytest.raises(LacunaError, match="limit of 500 megapixels"):
        list(answer(request, lambda done: None))


def test_another_version_of_the_wire_names_the_cure():
    with pytest.raises(LacunaError, match=r"install\.py"):
        messages.decoded(wire.framed(b'{"version": 1}'))
