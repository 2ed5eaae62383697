"""The page's routes. A POST starts a task and gives its status, and the page then asks for what to show."""

import shutil
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import replace
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from sendan.app.actions import ACTIONS
from sendan.app.downloads import CHECK_FILES, COMPARE_FILES, DESIGN_FILES
from sendan.app.edited_cells import with_cell_texts
from sendan.app.member_trials import with_trial
from sendan.app.saved_jobs import SavedJobs
from sendan.app.screen import render
from sendan.app.session import Session, State
from sendan.app.tasks import job_context
from sendan.app.uploads import Role, add_upload, new_folder
from sendan.app.user_choices import UserChoices
from sendan.datasets import DEMO_CODE
from sendan.errors import SendanError
from sendan.language import language, say
from sendan.reports.excel.template_workbook import write_template
from sendan.reports.title_block import PAPERS
from sendan.schedules.cell_edits import CellText
from sendan.schedules.job_file import NAME, TITLE
from sendan.units.output_units import in_units

# How many seconds a request waits for its task before it gives the progress.
_WAIT = 0.3
_MOST_DIGITS = 12
_NO_CACHE = {"Cache-Control": "no-store"}


def _number(request: Request, name: str) -> int:
    """A number in the address, or -1 where it can be no version and no row."""
    text = request.path_params[name]
    return int(text) if text.isdecimal() and len(text) <= _MOST_DIGITS else -1


class _Routes:
    def __init__(self, session: Session) -> None:
        self.session = session

    def _refusal(self, status: int, key: str) -> HTTPException:
        with language(self.session.state.choices.lang):
            return HTTPException(status, say(key))

    def _html(self, show: Callable[[State], str]) -> Response:
        with (
            self.session.reading() as state,
            job_context(self.session.folder, state.choices.lang),
            in_units(state.units),
        ):
            try:
                return HTMLResponse(show(state).encode(errors="replace"), headers=_NO_CACHE)
            except render.Outdated:
                raise self._refusal(409, "app.outdated") from None

    def page(self, request: Request) -> Response:
        return self._html(lambda state: render.app_page())

    def script(self, request: Request) -> Response:
        return Response(render.asset("app_page.js"), media_type="text/javascript", headers=_NO_CACHE)

    def view(self, request: Request) -> Response:
        return self._html(lambda state: render.steps(self.session, state, request.query_params))

    def sheet(self, request: Request) -> Response:
        version, name = _number(request, "version"), request.path_params["name"]
        return self._html(lambda state: render.sheet(state, self.session.title, version, name))

    def trial(self, request: Request) -> Response:
        version, row = _number(request, "version"), _number(request, "row")
        return self._html(lambda state: render.trial(state, request.query_params, version, row))

    def file(self, request: Request) -> Response:
        path = self.session.offered.get(request.path_params["folder"])
        if path is None or path.name != request.path_params["name"]:
            raise self._refusal(404, "app.outdated")
        return FileResponse(path, filename=path.name)

    def own_file(self, request: Request) -> Response:
        choices = self.session.state.choices
        for upload in choices.uploads:
            if upload.name == request.query_params.get("name"):
                path = choices.home / upload.name
                return FileResponse(
                    path, headers=_NO_CACHE, media_type="application/octet-stream", filename=upload.name
                )
        raise self._refusal(404, "app.outdated")

    async def status(self, request: Request) -> Response:
        session, task = self.session, self.session.task
        if task and not await run_in_threadpool(task.over.wait, _WAIT):
            return JSONResponse(
                {"busy": True, "what": task.what, "done": task.done, "total": task.total}, headers=_NO_CACHE
            )
        address = session.ready and f"files/{session.ready.parent.name}/{quote(session.ready.name)}"
        return JSONResponse({"busy": False, "file": address}, headers=_NO_CACHE)

    def _require_idle(self, request: Request) -> None:
        """Refuse a request while a task runs, or from a page that is out of date.

        A click in an old tab might otherwise answer a different question from the one that it shows.
        """
        if self.session.busy:
            raise self._refusal(409, "app.busy")
        if request.query_params.get("version", str(self.session.state.version)) != str(self.session.state.version):
            raise self._refusal(409, "app.outdated")

    async def act(self, request: Request) -> Response:
        self._require_idle(request)
        with job_context(self.session.folder, self.session.state.choices.lang), in_units(self.session.state.units):
            try:
                choices = ACTIONS[request.path_params["action"]](self.session.state, request.query_params)
            except SendanError as error:
                raise HTTPException(400, str(error)) from None
            except (LookupError, ValueError):
                raise self._refusal(400, "app.outdated") from None
        self.session.change(lambda before: choices)
        return await self.status(request)

    async def upload(self, request: Request) -> Response:
        self._require_idle(request)
        if request.path_params["role"] not in list(Role):
            raise self._refusal(404, "app.outdated")
        role, name = Role(request.path_params["role"]), request.query_params.get("name", "")
        received = new_folder(self.session.folder) / "received"
        try:
            with received.open("wb") as stream:
                async for piece in request.stream():
                    stream.write(piece)
            self._require_idle(request)
        except BaseException as error:
            shutil.rmtree(received.parent, ignore_errors=True)
            if isinstance(error, ClientDisconnect):
                return Response(status_code=400)
            raise
        self.session.upload(role, name, received)
        return await self.status(request)

    async def demo(self, request: Request) -> Response:
        self._require_idle(request)
        home = new_folder(self.session.folder)
        self.session.change(lambda before: self._demo(before, home / "received"), home)
        return await self.status(request)

    def _demo(self, before: UserChoices, received: Path) -> UserChoices:
        with received.open("wb") as stream:
            write_template(stream, demo=True)
        fresh = add_upload(UserChoices(before.lang, self.session.folder), Role.SCHEDULE, "demo.xlsx", received)
        return replace(fresh, codes=(tuple(DEMO_CODE.split("+")),), code_is_guess=False, is_demo=True)

    def open_first(self, path: Path) -> None:
        self.session.upload(Role.SCHEDULE, path.name, new_folder(self.session.folder) / "received", path.absolute())

    async def edit(self, request: Request) -> Response:
        self._require_idle(request)
        text = CellText(*(request.query_params.get(key, "") for key in ("file", "sheet", "cell", "value")))
        self.session.change(lambda before: with_cell_texts(before, [text]))
        return await self.status(request)

    async def adopt_trial(self, request: Request) -> Response:
        self._require_idle(request)
        results, row = self.session.state.results, _number(request, "row")
        if not results or not 0 <= row < results.run.n:
            raise self._refusal(400, "app.outdated")
        self.session.change(lambda before: with_trial(results, row, request.query_params))
        return await self.status(request)

    async def adopt_proposals(self, request: Request) -> Response:
        self._require_idle(request)
        if not (design := self.session.state.design):
            raise self._refusal(400, "app.outdated")
        try:
            lines = design.chosen(request.query_params["which"])
        except (LookupError, ValueError):
            raise self._refusal(400, "app.outdated") from None
        self.session.adopt(design, lines)
        return await self.status(request)

    async def stop_waiting(self, request: Request) -> Response:
        self._require_idle(request)
        self.session.stop_waiting()
        return await self.status(request)

    def _saved_jobs(self, request: Request) -> SavedJobs:
        self._require_idle(request)
        if not self.session.saved_jobs:
            raise self._refusal(404, "app.outdated")
        return self.session.saved_jobs

    async def open_job(self, request: Request) -> Response:
        self.session.open_saved(self._saved_jobs(request), request.path_params["key"])
        return await self.status(request)

    async def delete_job(self, request: Request) -> Response:
        self.session.delete_saved(self._saved_jobs(request), request.path_params["key"])
        return await self.status(request)

    async def title(self, request: Request) -> Response:
        self._require_idle(request)
        if request.query_params.get("paper", "") not in ("", *PAPERS):
            raise self._refusal(400, "app.outdated")
        self.session.set_title({key: request.query_params.get(key, "") for key in TITLE if key != "logo"})
        await run_in_threadpool(self.session.save)
        if self.session.save_problem:
            raise HTTPException(HTTPStatus.INSUFFICIENT_STORAGE, self.session.save_problem)
        return await self.status(request)

    async def make(self, request: Request) -> Response:
        self._require_idle(request)
        name, results = request.path_params["name"], self.session.state.results
        design_files = DESIGN_FILES if self.session.state.design else {}
        if not results or name not in (
            NAME,
            *CHECK_FILES,
            *design_files,
            *(COMPARE_FILES if results.comparison else ()),
        ):
            raise self._refusal(404, "app.outdated")
        if results.choices.code_is_guess:
            raise self._refusal(409, "app.which_code")
        self.session.make(name)
        return await self.status(request)

    async def cancel(self, request: Request) -> Response:
        if self.session.task:
            self.session.task.cancel()
        return await self.status(request)


def create_app(folder: Path, lang: str, first: Path | None, saved_jobs: SavedJobs | None = None) -> Starlette:
    """Nothing is written outside ``folder`` and ``saved_jobs``. ``first`` is a schedule or a job file to start with."""
    routes = _Routes(Session(folder.resolve(), lang, saved_jobs))

    @asynccontextmanager
    async def lifespan(app: Starlette) -> AsyncIterator[None]:
        if first:
            routes.open_first(first)
        try:
            yield
        finally:
            await run_in_threadpool(routes.session.close)

    def post(path: str, endpoint: Callable[[Request], Awaitable[Response]]) -> Route:
        return Route(path, endpoint, methods=["POST"])

    return Starlette(
        lifespan=lifespan,
        routes=[
            Route("/", routes.page),
            Route("/app_page.js", routes.script),
            Route("/view", routes.view),
            Route("/status", routes.status),
            Route("/sheets/{version}/{name}", routes.sheet),
            Route("/trial/{version}/{row}", routes.trial),
            Route("/files/{folder}/{name}", routes.file),
            Route("/own", routes.own_file),
            post("/upload/{role}", routes.upload),
            post("/edit", routes.edit),
            post("/adopt/trial/{row}", routes.adopt_trial),
            post("/adopt/proposals", routes.adopt_proposals),
            post("/stop-waiting", routes.stop_waiting),
            post("/jobs/{key}/open", routes.open_job),
            post("/jobs/{key}/delete", routes.delete_job),
            post("/demo", routes.demo),
            post("/change/{action}", routes.act),
            post("/title", routes.title),
            post("/make/{name}", routes.make),
            post("/cancel", routes.cancel),
        ],
    )
