"""``sendan app``."""

import gc
from functools import partial

from sendan.cli import flags

# Other commands all but turn the collector off. This one runs for hours, and must free each earlier result.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def command(
    file: flags.FirstFile = None,
    port: flags.Port = 0,
    no_browser: flags.NoBrowser = False,
    forget: flags.Forget = False,
) -> None:
    from sendan.app.routes import create_app
    from sendan.app.saved_jobs import SavedJobs, data_folder
    from sendan.app.server import serve

    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    saved_jobs = None if forget else SavedJobs(data_folder())
    serve(partial(create_app, saved_jobs=saved_jobs), file, port, browser=not no_browser)
