"""Disks that fail, ignore case or guard read-only files, made by wrapping the calls that reach the file system."""

import errno
import io
import os
import stat
import unicodedata
from contextlib import contextmanager
from pathlib import Path

import pytest

CALLS = [(os, name) for name in ("stat", "lstat", "listdir", "scandir", "mkdir", "rmdir", "unlink", "replace", "open")]
CALLS += [(io, "open")]


class Death(BaseException):
    """The process is gone: no later call reaches the disk."""


@contextmanager
def wrapped(wrap):
    with pytest.MonkeyPatch.context() as patch:
        for module, name in CALLS:
            patch.setattr(module, name, wrap(name, getattr(module, name)))
        yield


@contextmanager
def failing(at, error, times=1, after=False):
    """Raise an error at so many calls from the one numbered ``at``, before or after it acts. Gives the calls made."""
    calls = []

    def wrap(name, real):
        def call(*args, **options):
            calls.append(name)
            if not at <= len(calls) - 1 < at + times:
                return real(*args, **options)
            if after and name in ("replace", "unlink", "mkdir", "rmdir"):
                real(*args, **options)
            raise error

        return call

    with wrapped(wrap):
        yield calls


def dying(at):
    return failing(at, Death(), times=10**9)


def ignoring_case(root):
    """Under ``root``, names keep their spelling and match whatever their case or normal form, as on a Mac."""
    listdir = os.listdir

    def key(name):
        return unicodedata.normalize("NFD", name).lower()

    def found(path):
        if not isinstance(path, str | Path) or not Path(path).is_relative_to(root):
            return path
        real = root
        for part in Path(path).relative_to(root).parts:
            try:
                real /= next((name for name in listdir(real) if key(name) == key(part)), part)
            except OSError:
                real /= part
        return real

    def wrap(name, real):
        count = 2 if name == "replace" else 1
        return lambda *args, **options: real(*map(found, args[:count]), *args[count:], **options)

    return wrapped(wrap)


def guarding_read_only():
    """As on Windows, what is read-only can be moved, but not deleted, replaced or opened for writing."""
    lstat = os.lstat

    def is_read_only(path, dir_fd):
        try:
            return not lstat(path, dir_fd=dir_fd).st_mode & stat.S_IWUSR
        except OSError:
            return False

    def wrap(name, real):
        def call(*args, **options):
            writes = real is os_open and args[1] & (os.O_RDWR | os.O_WRONLY)
            changes = writes or name in ("unlink", "rmdir", "replace")
            if changes and is_read_only(args[1 if name == "replace" else 0], options.get("dir_fd")):
                raise PermissionError(errno.EACCES, "Access is denied")
            return real(*args, **options)

        return call

    os_open = os.open
    return wrapped(wrap)


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def visible(folder):
    return {name: content for name, content in contents(folder).items() if not name.startswith(".")}
