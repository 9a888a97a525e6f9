"""Compile each module that has a ``.pxd`` beside it. Without a C compiler the same modules run as plain Python."""

import os
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the C types are in the .pxd files; the annotations are for mypy
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
}


def extensions() -> list[Extension]:
    if os.environ.get("HOPFQFT_PLAIN"):
        return []
    from Cython.Build import cythonize

    sources = sorted(path.with_suffix(".py").as_posix() for path in Path("hopfqft").rglob("*.pxd"))
    modules = cythonize(sources, build_dir="build/cython", compiler_directives=DIRECTIVES, quiet=True)
    for module in modules:
        module.optional = True
        if os.name != "nt":
            module.extra_compile_args = ["-O3", "-g0"]
    return modules


class AllOrNothing(build_ext):
    """The modules reach into each other's C attributes, so a build with only some of them compiled would not run."""

    def build_extensions(self) -> None:
        self.parallel = os.cpu_count()
        super().build_extensions()
        outputs = [Path(self.get_ext_fullpath(module.name)) for module in self.extensions]
        if not all(path.exists() for path in outputs):
            for path in outputs:
                path.unlink(missing_ok=True)


setup(ext_modules=extensions(), cmdclass={"build_ext": AllOrNothing})
