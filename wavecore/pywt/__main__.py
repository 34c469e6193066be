"""Run a program with wavecore in the place of PyWavelets."""

import os
import runpy
import sys

from ._switch import install

USAGE = "usage: python -m wavecore.pywt (SCRIPT | -m MODULE | -c CODE) [ARGUMENT ...]"


def main(arguments: list[str]) -> None:
    """Run it as ``python`` would with those arguments."""
    first = arguments[0] if arguments else ""
    if first in ("-h", "--help"):
        print(f"{__doc__}\n\n{USAGE}")
    elif first in ("-m", "-c") and len(arguments) > 1:
        install()
        sys.argv = [first, *arguments[2:]]
        if first == "-m":
            runpy.run_module(arguments[1], run_name="__main__", alter_sys=True)
        else:
            sys.modules["__main__"] = program = type(sys)("__main__")
            exec(compile(arguments[1], "<string>", "exec"), vars(program))
    elif first and not first.startswith("-") and os.path.exists(first):
        if not sys.flags.safe_path:  # the script's folder comes first, not the current one
            sys.path[0] = os.path.dirname(os.path.realpath(first))
        install()
        sys.argv = arguments
        runpy.run_path(os.path.abspath(first), run_name="__main__")
    else:
        missing = f"there is no file {first!r}\n" if first and not first.startswith("-") else ""
        sys.exit(missing + USAGE)


if __name__ == "__main__":
    main(sys.argv[1:])
