"""tidy.py BUILD FILE...: runs clang-tidy on the built units with these sources, unless one passed with the same inputs."""

import functools
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-19"
ROOT = Path(__file__).resolve().parent.parent
PASSED = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "cramer" / "tidy"


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


@functools.cache
def digest_of(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def inputs_by_unit(build: Path) -> dict[Path, list[Path]]:
    """Each unit of compilation, then all that it includes, as the compiler told Ninja."""
    inputs: dict[Path, list[Path]] = {}
    for entry in output_of("ninja", "-C", build, "-t", "deps").split("\n\n"):
        if files := [Path(os.path.normpath(build / line.strip())) for line in entry.splitlines()[1:]]:
            inputs[files[0]] = files
    return inputs


def main(build: Path, sources: list[Path]) -> int:
    # Clang lacks some of g++'s flags, and takes a deprecation inside libstdc++'s stable_sort for ours.
    database = (build / "compile_commands.json").read_text().replace(" -fschedule-insns -fsched-pressure", "")
    database = database.replace(" -Wno-subobject-linkage", " -Wno-deprecated-declarations")
    (build / "lint").mkdir(exist_ok=True)
    (build / "lint" / "compile_commands.json").write_text(database)
    commands = {Path(entry["file"]): entry["command"] for entry in json.loads(database)}
    inputs = inputs_by_unit(build)
    units = [unit for unit in commands if not set(sources).isdisjoint(inputs.get(unit, []))]
    if unbuilt := set(sources).difference(*(inputs[unit] for unit in units)):
        print("These sources are in no built unit:", *sorted(unbuilt))
        return 1
    # The largest first, so that none is left to run alone at the end.
    units.sort(key=lambda unit: -sum(path.suffix == ".cpp" for path in inputs[unit]))
    setup = output_of(TIDY, "--version") + digest_of(ROOT / ".clang-tidy")
    PASSED.mkdir(parents=True, exist_ok=True)

    def passes(unit: Path) -> bool:
        own = [path for path in inputs[unit] if path.suffix != ".cxx"]
        facts = [setup, commands[unit].replace(str(ROOT), ""), *map(digest_of, own)]
        mark = PASSED / hashlib.sha256("\n".join(facts).encode()).hexdigest()
        if mark.exists():
            return True
        done = subprocess.run(
            [TIDY, "-p", build / "lint", "--quiet", unit], check=False, capture_output=True, text=True
        )
        print(re.sub(r".*warnings? generated.*\n", "", done.stdout + done.stderr), end="", flush=True)
        if done.returncode == 0:
            mark.touch()
        return done.returncode == 0

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return int(False in list(pool.map(passes, units)))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), [Path(name).resolve() for name in sys.argv[2:]]))
