"""Run `derive hcb` on a compile cache that is shared, damaged, stale, abandoned and read-only.

python benchmarks/cache_safety.py

Every run must give the numbers of one on a new cache. It takes several minutes, and needs POSIX.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import bayes_secpois

DERIVE = [sys.executable, "-m", "bayes_secpois", "derive", "hcb", "--json"]
# Root can write anywhere, unless it gives that right up.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


def start(cache: Path, folder: Path | None = None, prefix: list[str] | None = None):
    return subprocess.Popen(
        (prefix or []) + DERIVE,
        cwd=folder or cache.parent,
        env=os.environ | {"BAYES_SECPOIS_CACHE": str(cache)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def standards(process: subprocess.Popen) -> dict:
    out, errors = process.communicate()
    if process.returncode:
        sys.exit(errors)
    return json.loads(out)["standards"]


def other_model(folder: Path) -> Path:
    """A copy of the package in which one term of a model differs."""
    package = Path(bayes_secpois.__file__).parent
    shutil.copytree(package, folder / package.name)
    shutil.copytree(package.parent / "models", folder / "models")
    path = folder / package.name / "inference" / "sensitivity_distribution.py"
    path.write_text(path.read_text().replace("-(sigma_z**2) / 2", "-(sigma_z**2) / 3"))
    return folder


def code(cache: Path) -> list[Path]:
    return sorted(cache.rglob("*.nb[ci]"))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        new, cache = Path(name) / "new", Path(name) / "cache"
        expected = standards(start(new))

        def check(case: str, *processes: subprocess.Popen) -> None:
            if any(standards(process) != expected for process in processes):
                sys.exit(f"{case}: OTHER NUMBERS")
            print(f"{case}: the same numbers", flush=True)

        killed = start(cache)
        while not code(cache) and killed.poll() is None:
            time.sleep(0.01)
        killed.kill()
        check("two at once, after a run that was killed while compiling", *map(start, [cache] * 2))

        if standards(start(cache, other_model(Path(name) / "other"))) == expected:
            sys.exit("stale: a changed model ran on the old code")
        check("after another version of a model", start(cache))

        for place, path in enumerate(code(cache)):
            content = bytearray(path.read_bytes())
            content[len(content) // 2] ^= 0xFF
            path.write_bytes(content[: len(content) // 3] if place % 2 else content)
        check("changed and cut files", start(cache))

        before = {path: path.stat().st_mtime_ns for path in cache.rglob("*")}
        subprocess.run(["chmod", "-R", "a-w", cache], check=True)
        check("read-only", start(cache, prefix=AS_A_USER))
        subprocess.run(["chmod", "-R", "u+w", cache], check=True)
        if before != {path: path.stat().st_mtime_ns for path in cache.rglob("*")}:
            sys.exit("read-only: the cache was written to, so this case proves nothing")


if __name__ == "__main__":
    main()
