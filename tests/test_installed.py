"""The package as pip builds it, away from the source tree."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_a_built_package_runs_from_another_folder_with_its_rulesets(tmp_path):
    source, target, elsewhere = (tmp_path / name for name in ("source", "target", "elsewhere"))
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".*", "tests", "build", "*.egg-info", "__pycache__"))
    install = ["install", "--no-deps", "--no-build-isolation", "--no-index", "--target", target, source]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True, capture_output=True)
    shutil.rmtree(source)
    assert not {"plugins", "rulesets", "tests", "examples"} & {path.name for path in target.iterdir()}

    # Without `site`, the editable install's path hook is not run, so only the built copy can be imported.
    paths = os.pathsep.join([str(target), sysconfig.get_path("purelib"), sysconfig.get_path("platlib")])
    elsewhere.mkdir()

    def emcrules(*arguments):
        command = [sys.executable, "-S", target / "bin" / "emcrules", *arguments]
        done = subprocess.run(command, cwd=elsewhere, env={**os.environ, "PYTHONPATH": paths}, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    emcrules("init", "box.yaml")
    report = json.loads(emcrules("check", "box.yaml", "--rules", "iec-61587-3-level-1", "--format", "json"))
    assert [(f["rule"], f["verdict"]) for f in report["findings"]] == [("iec-61587-3-level-1/plane-wave", "pass")]
