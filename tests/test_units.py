import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from opennest.errors import InputError
from opennest.units import format_length, parse_length

SPELLINGS = {
    6.35: ["6.35", " 6.35 MM ", "0.635cm", ".25in", '1/4"', "1 / 4 inch", "¼″", "635e-2"],
    38.1: ['1 1/2"', "1-1/2in", "1½ in", "+38.1"],
    1371.6: ["4ft 6in", "4' 6\"", "4'-6\"", "4ft6", "4.5 feet", "1.3716m"],
    -2.0: ["-2", "−2 mm"],
}


@pytest.mark.parametrize(("text", "length"), [(text, mm) for mm, texts in SPELLINGS.items() for text in texts])
def test_lengths_as_people_type_them(text, length):
    assert parse_length(text) == length


@pytest.mark.parametrize("text", ["", "mm", "1,5", "1/0", "1 2", "2 yards", "nan", "1e999", "--1", "6mm 3in", "9" * 99])
def test_what_is_no_length_is_refused(text):
    with pytest.raises(InputError, match="is not a length"):
        parse_length(text)


@given(st.floats(-1e5, 1e5), st.sampled_from(["mm", "inch"]))
def test_a_shown_length_reads_back(length, unit):
    assert parse_length(format_length(length, unit), unit) == pytest.approx(length, abs=0.0051)


@settings(max_examples=300)
@given(st.text("0123456789 ./-+e'\"minft½²", max_size=12))
def test_any_text_gives_a_length_or_a_clear_error(text):
    with contextlib.suppress(InputError):
        assert math.isfinite(parse_length(text))
