"""What the app keeps on disk, and how it meets odd addresses."""

import pytest
from starlette.testclient import TestClient

from sendan.app.routes import create_app

BEAMS = "id,bw,h,d,As,Aw,fck,fwy,Vd (kN)\nG1,400,700,640,4-D25,2-D13@200,24,345,900\n"


def post(client, address, content=None, **params):
    status = client.post(address, params=params, content=content).raise_for_status().json()
    while status["busy"]:
        status = client.get("/status").json()


@pytest.mark.parametrize("starts_again", [False, True])
def test_only_the_files_in_use_are_kept(tmp_path, starts_again):
    revised = BEAMS.replace("900", "800")
    with TestClient(create_app(tmp_path, "en", None)) as client:
        post(client, "/demo")
        for name, text in (("a.csv", BEAMS), ("b.csv", revised), ("c.csv", "no table"), ("sendan.toml", "x")):
            post(client, "/upload/schedule", text, name=name)
        own = client.get("/own", params={"name": "b.csv"})
        assert (own.text, own.headers["content-type"]) == (revised, "application/octet-stream")
        if starts_again:
            post(client, "/change/start-again")
    assert [[file.name for file in home.iterdir()] for home in tmp_path.iterdir()] == (
        [] if starts_again else [["b.csv"]]
    )


def test_a_huge_number_in_an_address_is_refused(tmp_path):
    with TestClient(create_app(tmp_path, "en", None)) as client:
        post(client, "/upload/schedule", BEAMS, name="a.csv")
        assert client.get("/trial/1/0").status_code == 200
        for huge in ("9" * 30, "9" * 5000):
            for address in (f"/trial/1/{huge}", f"/trial/{huge}/0", f"/sheets/{huge}/1-G1.html"):
                assert client.get(address).status_code == 409
