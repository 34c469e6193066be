"""Run a program with wavecore in the place of PyWavelets."""

import os
import runpy
import sys
import zipfile
from types import ModuleType
from typing import Any

from ._switch import install

USAGE = "usage: python -m wavecore.pywt (SCRIPT | -m MODULE | -c CODE) [ARGUMENT ...]"


def _new_main() -> dict[str, Any]:
    """The program's globals. They outlast its last line, for its threads and its exit handlers."""
    sys.modules["__main__"] = program = ModuleType("__main__")
    return vars(program)


def _run_script(path: str) -> None:
    if not sys.flags.safe_path:  # the script's folder comes first, not the current one
        sys.path[0] = os.path.dirname(os.path.realpath(path))
    install()
    if os.path.isdir(path) or zipfile.is_zipfile(path):
        runpy.run_path(path, run_name="__main__")
        return
    with open(path, "rb") as file:
        code = compile(file.read(), path, "exec")
    (scope := _new_main())["__file__"] = path
    exec(code, scope)


def main(arguments: list[str]) -> None:
    """Run it as ``python`` would with those arguments."""
    first = arguments[0] if arguments else "-"
    if first in ("-h", "--help"):
        print(f"{__doc__}\n\n{USAGE}")
    elif first in ("-m", "-c") and len(arguments) > 1:
        install()
        sys.argv, scope = [first, *arguments[2:]], _new_main()
        if first == "-m":  # the interpreter's own way, since run_module takes __main__ back
            runpy._run_module_as_main(arguments[1])  # type: ignore[attr-defined]
        else:
            exec(compile(arguments[1], "<string>", "exec"), scope)
    elif first.startswith("-"):
        sys.exit(USAGE)
    elif not os.path.exists(first):
        sys.exit(f"there is no file {first!r}\n{USAGE}")
    else:
        sys.argv = arguments
        _run_script(os.path.abspath(first))


if __name__ == "__main__":
    main(sys.argv[1:])
