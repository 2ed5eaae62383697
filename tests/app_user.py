"""A user of the app, with no browser."""

import html
import io
import re
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from starlette.testclient import TestClient

from sendan.app.routes import create_app
from sendan.app.saved_jobs import SavedJobs


class User:
    def __init__(self, client):
        self.client = client

    def post(self, address, content=None, **params):
        status = self.client.post(address, params=params, content=content).raise_for_status().json()
        while status["busy"]:
            status = self.client.get("/status").json()
        return status

    def drop(self, name, text, role="schedule"):
        """Drop a file, and confirm the code if the page asks for it."""
        self.post(f"/upload/{role}", text, name=name)
        if role == "schedule" and 'id="code-question"' in self.view():
            self.submit("code-question")

    def form(self, name):
        """Where a form is sent, and the values that a browser would send."""
        head, body = re.search(rf'<form id="{name}"([^>]*)>(.*?)</form>', self.view(), re.S).groups()
        values = {}
        for control, options in re.findall(r"<(?:input|select)([^>]*)>((?:\s*<option.*?</option>)*)", body):
            value = re.search(r'value="([^"]*)"', control) or re.search(r'value="([^"]*)" selected', options)
            values.setdefault(re.search(r'name="(.*?)"', control)[1], []).append(
                html.unescape(value[1]) if value else ""
            )
        return re.search(r'data-post="(.*?)"', head)[1], values

    def submit(self, name, **changes):
        address, values = self.form(name)
        self.post(f"/{address}", **values | changes)

    def view(self, **params):
        return self.client.get("/view", params=params).raise_for_status().text

    def take(self, name):
        return self.client.get(self.post(f"/make/{name}")["file"]).raise_for_status().content

    def results(self):
        return pd.read_csv(io.BytesIO(self.take("results.csv")))

    def problem(self):
        found = re.search(r'id="problem"[^>]*>(.*?)</p>', self.view(), re.S)
        return html.unescape(found[1]) if found else ""

    def trial(self, **typed):
        page = self.client.get(re.search(r'data-trial="(.*?)"', self.view())[1], params=typed).text
        return [float(ratio) for ratio in re.findall(r'<td class="n">([\d.]+)</td>', page)], page


@contextmanager
def running(tmp_path, first=None, forget=False):
    """One run of the app. Its saved jobs are in ``tmp_path / "data"``."""
    saved_jobs = None if forget else SavedJobs(tmp_path / "data")
    with TestClient(create_app(Path(tempfile.mkdtemp(dir=tmp_path)), "en", first, saved_jobs)) as client:
        while client.get("/status").json()["busy"]:
            pass
        yield User(client)
