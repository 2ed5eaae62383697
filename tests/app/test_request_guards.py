"""Each guard, against a small site served on a free port of this computer."""

import http.client
import re
import threading
from contextlib import closing, contextmanager
from pathlib import PureWindowsPath

import httpx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from playwright.sync_api import sync_playwright
from starlette.applications import Starlette
from starlette.responses import HTMLResponse, PlainTextResponse
from starlette.routing import Route

from sendan.app import request_guards
from sendan.app.actions import ACTIONS
from sendan.app.request_guards import MAX_NAME, MAX_UPLOAD, Guard, new_token, safe_name
from sendan.app.routes import create_app
from sendan.app.saved_jobs import SavedJobs
from sendan.app.server import _listening, _Server

TOKEN = new_token()
PAGE = "<p>page</p><script>document.title = 'ran'</script>"
OWN = {"X-Sendan": "1"}
CHANGING = ["POST", "PUT", "PATCH", "DELETE"]


async def page(request):
    return HTMLResponse(PAGE)


async def upload(request):
    return PlainTextResponse(str(len(await request.body())))


async def forgiving(request):
    try:
        return await upload(request)
    except Exception:
        return PlainTextResponse("a bad file")


async def failing(request):
    raise RuntimeError


@contextmanager
def served(app_at):
    ready, stop = threading.Event(), threading.Event()
    with _listening(0) as listener:
        host, port = listener.getsockname()
        assert host == "127.0.0.1"
        server = _Server(app_at(port), ready.set, stop)
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            assert ready.wait(60)
            yield port
        finally:
            stop.set()
            thread.join()


@pytest.fixture(scope="module")
def port():
    routes = [Route("/", page), Route("/files/book.html", page), Route("/failing", failing)]
    routes += [Route("/upload", upload, methods=CHANGING), Route("/forgiving", forgiving, methods=CHANGING)]
    with served(lambda port: Guard(Starlette(routes=routes), TOKEN, port, "en")) as port:
        yield port


@pytest.fixture
def stranger(port):
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, verify=False) as client:
        yield client


@pytest.fixture
def user(stranger):
    stranger.get("/", params={"token": TOKEN})
    return stranger


def test_the_printed_address_gives_the_page_and_a_cookie_named_for_the_port(stranger, port):
    answer = stranger.get("/", params={"token": TOKEN})
    assert (answer.status_code, answer.text) == (200, PAGE)
    assert answer.headers["set-cookie"] == f"sendan-{port}={TOKEN}; Path=/; HttpOnly; SameSite=Strict"
    assert stranger.get("/files/book.html").status_code == 200


def test_each_token_is_long_and_new():
    assert len(TOKEN) >= 43
    assert new_token() != TOKEN


@pytest.mark.parametrize("path", ["/", "/files/book.html", "/nothing"])
@pytest.mark.parametrize("token", [None, "", "short", "longer", "梁"])
def test_nothing_is_given_without_the_token(stranger, path, token):
    token = {"short": TOKEN[:-1], "longer": TOKEN + "x"}.get(token, token)
    answer = stranger.get(path, params={} if token is None else {"token": token})
    assert answer.status_code == 403
    assert "set-cookie" not in answer.headers
    assert TOKEN not in answer.text


def test_a_wrong_cookie_and_that_of_another_port_are_refused(stranger, port):
    for cookie in (f"sendan-{port}=x", f"sendan-{port}=é", f"sendan-{port + 1}={TOKEN}"):
        assert stranger.get("/", headers={"Cookie": cookie.encode()}).status_code == 403


@pytest.mark.parametrize("host", ["site.invalid:{}", "127.0.0.1.site.invalid:{}", "127.0.0.1", "127.0.0.1:{}0", ""])
def test_another_host_name_is_refused_even_with_the_token(user, port, host):
    answer = user.get("/", params={"token": TOKEN}, headers={"Host": host.format(port)})
    assert answer.status_code == 403
    assert "set-cookie" not in answer.headers


def test_localhost_is_this_computer_too(stranger, port):
    assert stranger.get("/", params={"token": TOKEN}, headers={"Host": f"localhost:{port}"}).status_code == 200


@pytest.mark.parametrize("method", CHANGING)
def test_a_change_needs_the_pages_own_header(user, port, method):
    browser = {"Origin": f"http://127.0.0.1:{port}", "Sec-Fetch-Site": "same-origin"}
    assert user.request(method, "/upload", content=b"abc", headers=browser | OWN).text == "3"
    assert user.request(method, "/upload", content=b"abc", headers=browser | OWN | {"Origin": "null"}).text == "3"
    assert user.request(method, "/upload", content=b"abc", headers=browser).status_code == 403


@pytest.mark.parametrize(
    "header",
    [
        {"Origin": "https://site.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_site_or_port_is_refused_even_with_the_cookie(user, header):
    assert user.get("/files/book.html", headers=header).status_code == 403
    assert user.post("/upload", params={"token": TOKEN}, headers=header | OWN).status_code == 403
    asking = user.options("/upload", headers=header | {"Access-Control-Request-Method": "POST"})
    assert asking.status_code == 403
    assert "access-control-allow-origin" not in asking.headers


def test_every_route_of_the_app_is_behind_the_guards(tmp_path):
    app = create_app(tmp_path, "en", None, SavedJobs(tmp_path / "data"))
    with (
        served(lambda port: Guard(app, TOKEN, port, "en")) as port,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, verify=False) as client,
    ):
        for route in app.routes:
            path, cookie = re.sub(r"{\w+}", "0" * 16, route.path), {"Cookie": f"sendan-{port}={TOKEN}"}
            method = "POST" if "POST" in route.methods else "GET"
            refused = [OWN, cookie | OWN | {"Sec-Fetch-Site": "cross-site"}, cookie | OWN | {"Host": "site.invalid"}]
            for headers in refused + ([cookie] if method == "POST" else []):
                assert client.request(method, path, headers=headers).status_code == 403, path
            if method == "POST":
                assert client.get(path, headers=cookie).status_code == 405, path
    assert list(tmp_path.iterdir()) == []


def test_the_apps_own_changes_are_behind_the_guard(tmp_path):
    addresses = ["/upload/logo", "/title", "/make/book.html", *(f"/change/{action}" for action in ACTIONS)]
    with (
        served(lambda port: Guard(create_app(tmp_path, "en", None), TOKEN, port, "en")) as port,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False, verify=False) as client,
    ):
        assert {client.post(address, headers=OWN).status_code for address in addresses} == {403}
        client.get("/", params={"token": TOKEN})
        assert {client.post(address).status_code for address in addresses} == {403}
        assert client.post("/change/without-logo", headers=OWN).status_code == 200


def test_the_printed_address_may_be_followed_as_a_link(stranger):
    assert stranger.get("/", params={"token": TOKEN}, headers={"Sec-Fetch-Site": "cross-site"}).status_code == 200


def test_a_large_upload_is_refused_before_any_of_it_is_sent(port):
    headers = OWN | {"Cookie": f"sendan-{port}={TOKEN}", "Content-Length": str(MAX_UPLOAD + 1)}
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("POST", "/upload", headers=headers)
        answer = connection.getresponse()
        assert answer.status == 413
        assert b"100 MB" in answer.read()


@pytest.mark.parametrize("path", ["/upload", "/forgiving"])
def test_an_upload_of_no_stated_length_is_refused_past_the_limit(user, monkeypatch, path):
    monkeypatch.setattr(request_guards, "MAX_UPLOAD", 1000)
    assert user.post(path, content=iter([b"x" * 500] * 2), headers=OWN).text == "1000"
    answer = user.post(path, content=iter([b"x" * 500] * 2 + [b"x"]), headers=OWN)
    assert answer.status_code == 413
    assert "larger than" in answer.text


def policy(answer):
    return dict(rule.split(" ", 1) for rule in answer.headers["content-security-policy"].split("; "))


@pytest.mark.parametrize("path", ["/", "/nothing", "/failing", "/upload"])
def test_every_answer_tells_the_browser_to_trust_nothing_else(user, path):
    for answer in (user.get(path, headers={"Origin": "null"}), user.get(path)):
        rules = policy(answer)
        assert (rules["default-src"], rules["script-src"], rules["frame-ancestors"]) == ("'none'", "'self'", "'self'")
        assert set(" ".join(rules.values()).split()) == {"'none'", "'self'", "'unsafe-inline'", "data:"}
        names = ("x-content-type-options", "referrer-policy", "cache-control")
        assert [answer.headers[name] for name in names] == ["nosniff", "no-referrer", "no-store"]


def test_a_report_may_run_its_own_script_and_ask_nothing_of_the_server(user):
    rules = policy(user.get("/files/book.html"))
    assert (rules["script-src"], rules["connect-src"], rules["form-action"]) == ("'unsafe-inline'", "'none'", "'none'")


def test_a_browser_serves_the_page_and_not_its_neighbour_on_another_port(chromium, port):
    own = f"http://127.0.0.1:{port}"
    post = "url => fetch(url, {method: 'POST', body: 'abc', headers: {'X-Sendan': '1'}, credentials: 'include'})"
    post += ".then(answer => answer.text(), () => 'refused')"
    with served(lambda _: Starlette(routes=[Route("/", page)])) as other, sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=chromium).new_page()
        tab.goto(f"{own}/?token={TOKEN}")
        assert (tab.title(), tab.evaluate("document.cookie"), tab.evaluate(post, "/upload")) == ("", "", "3")
        tab.goto(f"{own}/files/book.html")
        assert (tab.title(), tab.evaluate(post, "/upload")) == ("ran", "refused")
        tab.goto(f"http://127.0.0.1:{other}/")
        assert tab.evaluate(post, f"{own}/upload") == "refused"
        tab.set_content(f'<iframe src="{own}/?token={TOKEN}"></iframe>')
        assert PAGE not in tab.frames[1].content()
        for way in (f'<form method=post action="{own}/upload"><button>Go</button></form>', f'<a href="{own}/">Go</a>'):
            tab.goto(f"http://127.0.0.1:{other}/")
            tab.set_content(way)
            with tab.expect_navigation() as moving:
                tab.get_by_text("Go").click()
            assert moving.value.status == 403


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("部材表（２階） 改1.xlsx", "部材表（２階） 改1.xlsx"),
        ("テ\u3099ータ.csv", "データ.csv"),
        ("beams v1.2+office.toml", "beams v1.2+office.toml"),
        ("../../beams.csv", "beams.csv"),
        ("C:\\Users\\me\\beams.xlsx", "beams.xlsx"),
        ("C:beams.xlsx", "beams.xlsx"),
        ("beams.csv:stream", "beams.csv_stream"),
        ('<b>"a"|?*.csv', "_b__a____.csv"),
        ("a\x00\r\n\u202eb.csv", "ab.csv"),
        ("CON", "_CON"),
        ("nul .tar.csv", "_nul .tar.csv"),
        ("com¹.xlsx", "_com¹.xlsx"),
        ("concrete.csv", "concrete.csv"),
        ("beams.csv. .", "beams.csv"),
        (".csv", "upload.csv"),
        ("..", "upload"),
        ("", "upload"),
        ("梁" * 300 + ".xlsx", "梁" * 48 + ".xlsx"),
    ],
)
def test_an_uploads_name_is_fit_for_any_disk(typed, name):
    assert safe_name(typed) == name


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([*"./\\: a\x00\ud800", "..", "nul", "梁" * 40]) | st.text(max_size=3)).map("".join))
def test_any_name_becomes_one_plain_file(typed):
    name = safe_name(typed)
    assert PureWindowsPath("job", name).parts == ("job", name)
    assert 0 < len(name.encode()) <= MAX_NAME
    assert name == name.strip(". ")
    assert not set(name) & set('<>:"/\\|?*\x00')
