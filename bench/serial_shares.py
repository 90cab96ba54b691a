"""serial_shares.py PROGRAM [EXAMPLE...]: what would keep each study from using 64 cores.

Each example is lengthened to about ten CPU seconds and run on 64 threads, however few cores there are. Every few
milliseconds the threads that are running or waiting for a core are counted. Work done while there is only one is
serial. On 64 cores, work done while there are n would take 1/n of its time. That gives an estimate of the speed-up,
which knows nothing of memory bandwidth, and which counts a thread that is still looking for work as busy.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

THREADS = 64
CPU_SECONDS = 10
SCENARIOS = Path(__file__).resolve().parent.parent / "scenarios"
EXAMPLES = (
    "danish_fire danish_capital retention_lomax tower catastrophe_programme capital_allocation property_exposure "
    "troebliger danish_severity danish_tail power_ruohonen cohort_gamma_600 doray hachemeister pinquet widows"
).split()


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def command(program: str, example: str, paths: float, folder: str) -> list[str]:
    scenario = SCENARIOS / f"{example}.toml"
    # A target is kept, because its tests are serial, but is put out of reach.
    target = ["--set", "simulation.relative_error=1e-6"] if "relative_error" in scenario.read_text() else []
    return [program, "run", str(scenario), "--quiet", "-o", folder, "--set", f"simulation.paths={paths:.0f}", *target]


def paths_for_the_time(program: str, example: str, folder: str) -> float:
    """By the line through two runs that differ by at least a second."""

    def seconds(paths: float) -> float:
        before = cpu_of_children()
        subprocess.run(command(program, example, paths, folder), check=True, capture_output=True)
        return cpu_of_children() - before

    first = paths = 1000.0
    least = took = seconds(first)
    while took < least + 1:
        paths *= 10 if took < least + 0.2 else 3
        took = seconds(paths)
    return first + (paths - first) * max(CPU_SECONDS - least, 1) / (took - least)


def busy_threads(pid: int) -> int:
    count = 0
    for task in Path(f"/proc/{pid}/task").iterdir():
        try:
            count += (task / "stat").read_text().rpartition(") ")[2].startswith("R")
        except OSError:
            continue
    return count


def work_by_busy_threads(arguments: list[str]) -> dict[int, float]:
    work: dict[int, float] = {}
    with subprocess.Popen([*arguments, "--threads", str(THREADS)], stderr=subprocess.DEVNULL) as process:
        # Linux's name for the CPU clock of another process.
        clock = ~process.pid << 3 | 2
        done = 0.0
        while process.poll() is None:
            time.sleep(0.004)
            busy = min(max(busy_threads(process.pid), 1), THREADS)
            before, done = done, time.clock_gettime(clock)
            work[busy] = work.get(busy, 0) + done - before
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return work


def main(program: str, *examples: str) -> None:
    print(f"{'example':24}{'CPU seconds':>12}{'serial':>9}{'speed-up on 64 cores, estimated':>34}")
    for example in examples or EXAMPLES:
        with tempfile.TemporaryDirectory() as folder:
            paths = paths_for_the_time(program, example, folder)
            # Pilots and second passes grow more slowly than the paths, so the first guess may fall short.
            while True:
                work = work_by_busy_threads(command(program, example, paths, folder))
                total = sum(work.values())
                if total > 0.93 * CPU_SECONDS:
                    break
                paths *= 1.05 * CPU_SECONDS / total
        speed_up = total / sum(seconds / busy for busy, seconds in work.items())
        print(f"{example:24}{total:12.1f}{work.get(1, 0) / total:9.1%}{speed_up:34.0f}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
