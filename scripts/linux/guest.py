"""Runs cases on a real Linux in QEMU, and returns what it counted. docs/linux.md describes the machine."""
import re
import shlex
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from programs import COMMANDS, write_inputs

HERE = Path(__file__).resolve().parent
PAGE_BYTES = 4096
MODULES = ("configfs", "null_blk", "crc16", "crc32c_generic", "mbcache", "jbd2", "ext4")


@dataclass(frozen=True)
class Case:
    programs: str  # names in COMMANDS, or `probe KIND PAGES COUNT`; those joined by + start together
    frames: int
    policy: str = "linux"
    readahead: int = 8
    files: str = "cached"

    def commands(self) -> list[list[str]]:
        return [COMMANDS.get(name, "/bin/" + name).split() for name in self.programs.split("+")]

    def line_for_guest(self) -> str:
        """A call of run_case in init.sh. Linux takes 7 for all three parts of MGLRU, and the read-ahead as its log2."""
        words = [self.frames * PAGE_BYTES, 7 if self.policy == "mglru" else 0, self.readahead.bit_length() - 1,
                 "/inputs" if self.files == "cached" else "/disk"]
        return " ".join(["run_case", *map(str, words), " + ".join(map(shlex.join, self.commands()))])


def output_of(*words: object, folder: Path | None = None, given: str | None = None) -> str:
    return subprocess.run(list(map(str, words)), cwd=folder, input=given, check=True,
                          capture_output=True, text=True).stdout


def debian_kernel(cache: Path) -> Path:
    """Downloads and unpacks the system's usual kernel package, once. Nothing is installed."""
    unpacked = cache / "kernel"
    if not unpacked.exists():
        cache.mkdir(parents=True, exist_ok=True)
        name = re.findall(r"linux-image-\d\S+", output_of("apt-cache", "depends", "linux-image-amd64"))[0]
        output_of("apt-get", "download", name, folder=cache)
        output_of("dpkg-deb", "--extract", next(cache.glob(f"{name}_*.deb")), cache / "unpacking")
        (cache / "unpacking").rename(unpacked)
    return unpacked


def copy_into(root: Path, source: Path, place: str | None = None) -> None:
    target = root / (place or str(source)).lstrip("/")
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, target)


def fill_root(root: Path, kernel: Path, cases: list[Case]) -> None:
    copy_into(root, Path("/bin/busybox"))
    copy_into(root, HERE / "init.sh", "init")
    (root / "init").chmod(0o755)
    for name in ("launch", "probe"):
        output_of("cc", "-O2", "-static", HERE / f"{name}.c", "-o", root / "bin" / name)
    for module in MODULES:
        copy_into(root, next(kernel.rglob(f"{module}.ko")), f"modules/{module}.ko")
    for program in {command[0] for case in cases for command in case.commands()} - {"/bin/probe"}:
        for path in [program, *re.findall(r"/\S+", output_of("ldd", program))]:
            copy_into(root, Path(path))
    (root / "inputs").mkdir()
    write_inputs(root / "inputs")
    (root / "cases").write_text("".join(case.line_for_guest() + "\n" for case in cases))


def counts_between(before: dict[str, int], after: dict[str, int]) -> dict[str, int]:
    grown = {name: value - before.get(name, 0) for name, value in after.items()}
    if grown["failures"] > 0:
        raise RuntimeError("a program failed in the guest; it may have been killed for lack of memory")
    return {**{name: grown[name] for name in ("time_us", "cpu_us", "major_faults", "minor_faults")},
            "swap_reads": grown["pswpin"], "swap_writes": grown["pswpout"],
            "file_reads": grown["pgpgin"] * 1024 // PAGE_BYTES - grown["pswpin"],
            "read_requests": grown["read_requests"], "write_requests": grown["write_requests"],
            "pages_scanned": grown["pgscan"] + grown["pgrefill"], "peak_frames": after["peak_bytes"] // PAGE_BYTES}


def measure(cases: list[Case], cache: Path, huge_pages: str = "never") -> Iterator[dict[str, int]]:
    """Boots the guest once, and yields each case's counts as it ends. It has no network, and no disk of the host's."""
    kernel = debian_kernel(cache)
    with tempfile.TemporaryDirectory() as scratch:
        root, image = Path(scratch) / "root", Path(scratch) / "root.cpio"
        fill_root(root, kernel, cases)
        names = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*")))
        output_of("cpio", "--create", "--format=newc", f"--file={image}", folder=root, given=names)
        qemu = ["qemu-system-x86_64", "-icount", "shift=0,sleep=off", "-cpu", "max", "-m", "1500", "-nic", "none",
                "-nographic", "-no-reboot", "-kernel", str(next(kernel.glob("boot/vmlinuz*"))), "-initrd", str(image),
                "-append", f"console=ttyS0 quiet panic=-1 norandmaps mitigations=off transparent_hugepage={huge_pages}"]
        with subprocess.Popen(qemu, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
                              errors="replace") as guest:
            try:
                before: dict[str, int] = {}
                for line in guest.stdout or []:
                    counters = {name: int(value) for name, value in re.findall(r"([a-z_]+) (\d+)", line)}
                    if "BEFORE " in line:
                        before = counters
                    elif "AFTER " in line:
                        yield counts_between(before, counters)
            finally:
                guest.kill()
