"""A logo is a PNG or JPEG image of bounded size, and nothing else."""

import pandas as pd
import pytest
from images import jpeg, png
from support import TIE

import sendan
from sendan.reports.logo import MOST_BYTES
from sendan.reports.title_block import Project


@pytest.mark.parametrize(
    ("data", "expected"), [(png(), ("png", 120, 40)), (jpeg(), ("jpeg", 32, 16))], ids=["png", "jpeg"]
)
def test_the_content_gives_the_type_and_the_size(tmp_path, data, expected):
    (tmp_path / "logo.gif").write_bytes(data)
    logo = Project({"logo": str(tmp_path / "logo.gif")}).logo
    assert (logo.data, logo.kind, logo.width, logo.height) == (data, *expected)
    assert logo.fitted(60, 60) == pytest.approx((60, 60 * expected[2] / expected[1]))


_REFUSED = {
    "svg": (b'<svg xmlns="http://www.w3.org/2000/svg"/>', "must be a PNG or JPEG"),
    "empty": (b"", "must be a PNG or JPEG"),
    "only a signature": (png()[:8] + b"<b>text</b>", "damaged"),
    "png cut short": (png()[:-20], "damaged"),
    "png changed": (png().replace(b"IDAT", b"IDAX"), "damaged"),
    "no width": (png(0, 10), "damaged"),
    "jpeg cut short": (jpeg()[:-2], "damaged"),
    "jpeg without a frame": (jpeg().replace(b"\xff\xc0", b"\xff\xe1"), "damaged"),
    "too many bytes": (png() + bytes(MOST_BYTES), "at most 1 MB"),
    "too tall": (png(10, 60_000, rows=1), "10 × 60,000 pixels"),
    "too wide": (jpeg(4008, 8), "4,008 × 8 pixels"),
}


@pytest.fixture(scope="module")
def result():
    return sendan.check(pd.DataFrame([TIE]), code="jsce-2007")


@pytest.mark.parametrize("name", _REFUSED)
def test_anything_else_is_refused_before_a_file_is_written(tmp_path, result, name):
    data, reason = _REFUSED[name]
    (tmp_path / "logo.png").write_bytes(data)
    with pytest.raises(sendan.SendanError, match=f"logo.png.*{reason}"):
        result.write(tmp_path / "out", logo=tmp_path / "logo.png")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("name", ["missing.png", "."])
def test_a_logo_must_be_a_file(tmp_path, result, name):
    with pytest.raises(sendan.SendanError, match="no such file"):
        result.write(tmp_path / "out", logo=tmp_path / name)
