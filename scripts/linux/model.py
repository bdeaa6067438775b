"""Runs cases in pagelab under the preset linux-qemu, as guest.py runs them on a real Linux."""
import json
import os
import subprocess
import sys
from pathlib import Path

from guest import Case
from programs import COMMANDS

ROOT = Path(__file__).resolve().parent.parent.parent
PAGELAB = ROOT / "build/pagelab"


def require_pagelab() -> None:
    if not PAGELAB.exists():
        sys.exit(f"{PAGELAB} does not exist; run scripts/build first")


def pagelab(*words: str | Path, folder: Path | None = None) -> bytes:
    """Returns its output, or stops with its error. A recorded program gets the settings that it has in the guest."""
    done = subprocess.run([PAGELAB, *words], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                          env={**os.environ, "LC_ALL": "C", "PERL_HASH_SEED": "0"})
    if done.returncode != 0:
        sys.exit(done.stderr.decode(errors="replace").strip() or f"pagelab {words[0]} failed")
    return done.stdout


def predicted(case: Case, folder: Path, settings: list[str]) -> dict[str, int]:
    """Each program is recorded once, into `folder`, which must hold the programs' inputs."""
    traces = [folder / f"{name}.pgt" for name in case.programs.split("+")]
    for trace in traces:
        if not trace.exists():
            pagelab("record", "--detail", "pages", "-o", trace, "--", *COMMANDS[trace.stem].split(), folder=folder)
    keys = [f"os.readahead={case.readahead}", "os.files=" + ("cached" if case.files == "cached" else "code-cached"),
            *settings]
    result = pagelab("run", *traces, "--preset", "linux-qemu", "--frames", str(case.frames), "--policy", case.policy,
                     "--json", *(word for key in keys for word in ("--set", key)))
    system = json.loads(result)["system"]
    return {**system, "time_us": round(system["time_ns"] / 1000)}
