"""Paths and open files of any kind, as something to read from or to write to."""

import errno
import io
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, TypeAlias

if sys.platform != "win32":
    import fcntl

File: TypeAlias = str | os.PathLike[str] | IO[bytes]

# These name a file that is already open, whose owner would not see a replacement.
_DESCRIPTORS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/")


def is_plain(file: Any) -> bool:
    """Whether it is a buffer or a file on disk. Others cannot seek, or only pretend to."""
    raw = getattr(file, "raw", file)
    if isinstance(raw, io.FileIO):
        return stat.S_ISREG(os.fstat(raw.fileno()).st_mode)
    return isinstance(raw, io.BytesIO) and raw.seekable()


def _appends(file: Any) -> bool:
    raw = getattr(file, "raw", file)
    if not isinstance(raw, io.FileIO):
        return False
    if sys.platform == "win32":
        return "a" in raw.mode
    return bool(fcntl.fcntl(raw, fcntl.F_GETFL) & os.O_APPEND)


def would_block(file: Any) -> BlockingIOError:
    """The error for a file that is not ready, and will not wait."""
    return BlockingIOError(errno.EAGAIN, f"path is non-blocking, got {file!r}; use os.set_blocking")


class _Onward(io.RawIOBase):
    """A file with no position, so that a writer never goes back to correct what it wrote."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def write(self, data: Any) -> int:
        rest = data
        while len(rest):
            count = self._file.write(rest)
            if not isinstance(self._file, io.RawIOBase):  # any other takes all that it is given
                break
            if count is None:
                raise would_block(self._file)
            rest = memoryview(rest)[count:]
        return len(data)


def _check_open(file: Any, mode: str, takes_bytes: Callable[[], bool]) -> None:
    """Refuse a file that cannot serve. `takes_bytes` tries it on no data."""
    if getattr(file, "closed", False):
        raise ValueError(f"path is a closed file, {file!r}; open it again with mode {mode!r}")
    try:
        is_binary = not isinstance(file, io.TextIOBase) and takes_bytes()
    except TypeError:
        is_binary = False
    except OSError as error:
        if not isinstance(error, io.UnsupportedOperation) and error.errno != errno.EBADF:
            raise
        purpose = "reading" if mode == "rb" else "writing"
        raise io.UnsupportedOperation(
            f"path is not open for {purpose}, got {file!r}; open it with mode {mode!r}"
        ) from None
    if not is_binary:
        raise TypeError(
            f"path must be a binary file, got {file!r} in text mode; open it with mode {mode!r}"
        )


def _checked_path(path: Any) -> str:
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path must be a path or an open binary file, got {path!r}")
    return os.fsdecode(path)


@contextmanager
def reading(path: Any) -> Iterator[IO[bytes]]:
    """A binary file. One that came open stays open."""
    if hasattr(path, "read"):
        _check_open(path, "rb", lambda: not isinstance(path.read(0), str))
        yield path
    else:
        with open(_checked_path(path), "rb") as file:
            yield file


@contextmanager
def _replacing(path: str) -> Iterator[IO[bytes]]:
    """Write beside the target, and rename only what has reached the disk."""
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    if not os.path.isdir(folder):
        raise FileNotFoundError(f"path is in a folder that does not exist: {folder!r}")
    temporary = os.path.join(folder, f".{secrets.token_hex(8)}.partial")
    try:
        with open(temporary, "xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, temporary)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(temporary)


def _is_replaced(path: str) -> bool:
    """Whether saving replaces what is there, or else writes through it."""
    try:
        mode = os.stat(path).st_mode
    except (FileNotFoundError, NotADirectoryError):
        return True
    if stat.S_ISDIR(mode):
        raise IsADirectoryError(errno.EISDIR, "path is a folder; name a file in it", path)
    has_ids = os.access in os.supports_effective_ids
    # The system would let the superuser write to anything, and anyone rename over it.
    if not mode & 0o222 or not os.access(path, os.W_OK, effective_ids=has_ids):
        raise PermissionError(
            errno.EACCES, "path is read-only; make it writable, or save elsewhere", path
        )
    return stat.S_ISREG(mode) and not os.path.abspath(path).startswith(_DESCRIPTORS)


@contextmanager
def writing(path: Any) -> Iterator[Any]:
    """A binary file, which can seek only if that really moves where it writes."""
    if hasattr(path, "write"):
        _check_open(path, "wb", lambda: not path.write(b""))
        yield path if is_plain(path) and not _appends(path) else _Onward(path)
        if hasattr(path, "flush"):
            path.flush()
    elif _is_replaced(name := _checked_path(path)):
        with _replacing(name) as file:
            yield file
    else:
        with open(name, "wb") as file:
            yield _Onward(file)
