"""The parts of the build that pyproject.toml cannot state."""

import os
import runpy
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py


class BuildWithConsole(build_py):
    """Puts the top-level templates and static files into the package, and compiles catalogues."""

    def run(self) -> None:
        super().run()
        built = Path() if self.editable_mode else Path(self.build_lib)
        if not self.editable_mode:
            for folder in ("templates", "static"):
                self.copy_tree(folder, str(built / "wordguard" / folder))
        # By path: importing the package needs dependencies that a build does not have.
        runpy.run_path("wordguard/translations.py")["compile_catalogues"](built)


setup(
    cmdclass={"build_py": BuildWithConsole},
    ext_modules=runpy.run_path("build_engine.py")["extensions"](),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
