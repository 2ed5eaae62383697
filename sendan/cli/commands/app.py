"""``sendan app``."""

import gc

from sendan.cli import flags

# Other commands all but turn the collector off. This one runs for hours, and must free each earlier result.
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def command(file: flags.FirstFile = None, port: flags.Port = 0, no_browser: flags.NoBrowser = False) -> None:
    from sendan.app.routes import create_app
    from sendan.app.server import serve

    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    serve(create_app, file, port, browser=not no_browser)
