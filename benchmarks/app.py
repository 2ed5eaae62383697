"""How long the page keeps its user waiting, beside ``sendan.check`` on the same file.

``sendan app`` runs as a process of its own, and is asked what the page's script asks. A time runs from the click until
the HTML of the verdicts has arrived; it leaves out the browser's drawing.
"""

import html
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
import pandas as pd
import schedules

import sendan
from sendan.datasets import DEMO_CODE

ROWS = 100_000
#: In seconds: the most for anything on the demo, and for anything that checks no rows.
AT_ONCE = 1.0
#: The most that new verdicts of a large file may take, as a multiple of ``sendan.check``, beyond ``AT_ONCE``.
OVER_CHECK = 2
_MEMBER = re.compile(r'<th scope="row"><a href="(sheets/[^"]+)"[^>]*>([^<]*)</a>.*?<td class="n">([^<]*)</td>', re.S)


class Page:
    def __init__(self, client: httpx.Client) -> None:
        self.client, self.shown = client, ""
        #: The longest that a request for progress has waited.
        self.longest_silence = 0.0

    def get(self, address: str, **query: object) -> httpx.Response:
        return self.client.get(address, params=query).raise_for_status()

    def look(self, **view: object) -> None:
        self.shown = self.get("view", **view).text
        assert 'id="verdicts"' in self.shown and 'id="problem"' not in self.shown

    def post(self, address: str, body: bytes = b"", **query: object) -> None:
        status = self.client.post(address, params=query, content=body).raise_for_status().json()
        while status["busy"]:
            start = time.perf_counter()
            status = self.get("status").json()
            self.longest_silence = max(self.longest_silence, time.perf_counter() - start)

    def send(self, address: str, **query: object) -> None:
        self.post(address, **query)
        self.look()

    def drop(self, path: Path) -> None:
        """Verdicts are shown only once the code is chosen."""
        self.post("upload/schedule", path.read_bytes(), name=path.name)
        self.send("change/codes", base="jsce-2007")

    def confirm(self, table: pd.DataFrame) -> None:
        """Each member that is shown has its worst ratio in the API's table."""
        worst, listed = table.groupby("id")["ratio"].max(), _MEMBER.findall(self.shown)
        assert listed
        for _, member, ratio in listed:
            assert abs(float(ratio) - worst[html.unescape(member)]) <= 0.01, member


@contextmanager
def opened() -> Iterator[Page]:
    command = [sys.executable, "-m", "sendan", "app", "--no-browser", "--forget", "--lang", "en"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            address = httpx.URL(server.stdout.readline().strip())
            root = f"http://{address.host}:{address.port}"
            with httpx.Client(base_url=root, headers={"X-Sendan": "1"}, timeout=600, trust_env=False) as client:
                client.get(address).raise_for_status()
                yield Page(client)
        finally:
            server.send_signal(signal.SIGTERM)


def _seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def _report(work: str, ours: float, check: float, limit: float) -> bool:
    figures = f"page {ours * 1e3:9.0f} ms  sendan.check {check * 1e3:7.0f} ms"
    print(f"{work:<36} {figures}  target {limit:.1f} s: {'met' if ours <= limit else 'MISSED'}", flush=True)
    return ours <= limit


def _demo(folder: Path) -> bool:
    """Each time is the slowest of five, since the user waits for every one."""
    path = folder / "demo.xlsx"
    with opened() as page:
        first = _seconds(lambda: page.send("demo"))
        path.write_bytes(page.get("own", name=path.name).content)
        page.confirm(sendan.check(path, DEMO_CODE).table)
        check = min(_seconds(lambda: sendan.check(path, DEMO_CODE).table) for _ in range(5))
        header = html.unescape(re.search(r'data-header="([^"]*)" data-field="Vd"', page.shown)[1])
        times = []
        for unit in ("tf", "kN", "tf", "kN", "tf"):
            times.append(_seconds(lambda u=unit: page.send("change/column", header=header, field="Vd", unit=u)))
            page.confirm(sendan.check(path, DEMO_CODE, map={header: f"Vd [{unit}]"}).table)
        return all(
            [_report("demo, opened", first, check, AT_ONCE), _report("demo, a mapping", max(times), check, AT_ONCE)]
        )


def _with_question(folder: Path, rows: int, suffix: str) -> bool:
    """A column P may be the axial force, so the page has a question to ask."""
    path, table = folder / f"asking.{suffix}", schedules.frame_model(rows).rename(columns={"Nd [kN]": "P [kN]"})
    (table.to_csv if suffix == "csv" else table.to_excel)(path, index=False)
    result = sendan.check(path)
    answer = {each.name: each.value for each in result.questions[0].choices[1].answers}
    check = min(_seconds(lambda: sendan.check(path).table) for _ in range(2))
    anew = AT_ONCE + (OVER_CHECK * check if rows == ROWS else 0)
    with opened() as page:
        times = {"dropped": (_seconds(lambda: page.drop(path)), anew)}
        times["an answer"] = _seconds(lambda: page.send("change/answer", question=0, choice=1)), anew
        answered = sendan.check(path, map=answer).table
        page.confirm(answered)
        if rows == ROWS:
            times["turning a page"] = max(_seconds(lambda n=n: page.look(members=n, lines=n)) for n in (2, 40)), AT_ONCE
            page.confirm(answered)
            times["a search"] = _seconds(lambda: page.look(search="B19")), AT_ONCE
            times["a sheet"] = _seconds(lambda: page.get(_MEMBER.search(page.shown)[1])), AT_ONCE
            times["progress heard"] = page.longest_silence, anew / 2
    met = [_report(f"{rows:,} {suffix} rows, {work}", ours, check, limit) for work, (ours, limit) in times.items()]
    return all(met)


def app(folder: Path) -> bool:
    """The demo has no question, so an answer is timed on a small workbook that has one."""
    sizes = ((schedules.CASES, "xlsx"), (ROWS, "csv"), (ROWS, "xlsx"))
    return all([_demo(folder), *(_with_question(folder, *size) for size in sizes)])
