"""``sendan app``."""

from sendan.cli import flags


def command(file: flags.FirstFile = None, port: flags.Port = 0, no_browser: flags.NoBrowser = False) -> None:
    from sendan.app.serving import serve
    from sendan.app.site import site  # type: ignore[import-untyped, import-not-found, unused-ignore]

    serve(site, file, port, browser=not no_browser)
