"""The parts of the build that pyproject.toml cannot state.

A build leaves the compiled engine and catalogues in the source folder too. Celery, manage.py and
`python -m` put the current folder first on the import path, so in a clone they run the clone.
"""

import os
import runpy
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.command.build_py import build_py


class BuildWithConsole(build_py):
    """Puts the top-level templates and static files into the package, and compiles catalogues."""

    def run(self) -> None:
        super().run()
        # By path: importing the package needs dependencies that a build does not have.
        compile_catalogues = runpy.run_path("wordguard/translations.py")["compile_catalogues"]
        compile_catalogues(Path())
        if not self.editable_mode:
            built = Path(self.build_lib)
            for folder in ("templates", "static"):
                self.copy_tree(folder, str(built / "wordguard" / folder))
            compile_catalogues(built)


class BuildEngine(build_ext):
    """Compiles the engine, and copies each module to the folder of its source."""

    def run(self) -> None:
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()


setup(
    cmdclass={"build_py": BuildWithConsole, "build_ext": BuildEngine},
    ext_modules=runpy.run_path("build_engine.py")["extensions"](),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
