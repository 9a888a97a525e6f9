"""Optional programs and packages. A test that needs one skips without it, but fails in CI, which installs them all."""

import importlib
import os
import shutil
import subprocess
import sys
import sysconfig

import pytest


def _missing(name):
    if os.environ.get("CI"):
        pytest.fail(f"{name} is not installed")
    pytest.skip(f"{name} is not installed")


def program(*names):
    """The path of the first of these programs that is installed."""
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    return next(filter(None, (shutil.which(name, path=path) for name in names)), None) or _missing(names[0])


def package(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        return _missing(name)


COMMAND = [sys.executable, "-P", "-m", "hopfqft"]


def hopfqft(*arguments, **options):
    """Run the command in a process of its own."""
    return subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)
