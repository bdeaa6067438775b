"""Works out the kernel's costs for the preset linux-qemu, from what Linux counted for the probes."""
from guest import Case

MUCH = 100_000  # frames
DISK_US = 100
PAGES = 40_000  # that each of the first probes goes through
PAGES_PER_READ = 16  # kBufferPages in probe.c

IDLE = Case("probe first-load 1 1", MUCH)
ZERO_PAGE = Case(f"probe first-load {PAGES} 1", MUCH)
ZERO_FILL = Case(f"probe first-store {PAGES} 1", MUCH)
CALL = Case(f"probe call 1 {PAGES}", MUCH)
COPY = Case(f"probe read {PAGES} 1", MUCH)
ONE_AT_A_TIME = Case("probe loop-load 6000 3", 4000, readahead=1)
PAGING = [case for policy in ("linux", "mglru") for case in (
    Case("probe first-store 30000 1", 4000, policy),
    *(Case(f"probe loop-{kind} 6000 3", 4000, policy, window) for window in (1, 8) for kind in ("load", "store")),
    Case("probe change 3000 20000", 2000, policy, 1),
    *(Case(f"probe random-{kind} 6000 40000", 4000, policy, 1) for kind in ("load", "store")))]
PROBES = [IDLE, ZERO_PAGE, ZERO_FILL, CALL, COPY, *PAGING]


def least_squares(rows: list[list[float]], values: list[float]) -> list[float]:
    """Solves the normal equations by Gaussian elimination."""
    size = len(rows[0])
    matrix = [[sum(row[i] * row[j] for row in rows) for j in range(size)]
              + [sum(row[i] * value for row, value in zip(rows, values))] for i in range(size)]
    for i in range(size):
        matrix[i] = [cell / matrix[i][i] for cell in matrix[i]]
        for j in range(size):
            if j != i:
                matrix[j] = [cell - matrix[j][i] * pivot for cell, pivot in zip(matrix[j], matrix[i])]
    return [row[-1] for row in matrix]


def costs_from(measured: dict[Case, dict[str, int]]) -> dict[str, float]:
    """Microseconds by key. The first five each have a probe, and the rest are fitted to the probes that page."""
    def over_idle(case: Case, field: str = "cpu_us") -> float:
        return measured[case][field] - measured[IDLE][field]

    fault = over_idle(ZERO_PAGE) / PAGES
    call = over_idle(CALL) / PAGES
    copy = over_idle(COPY) / PAGES - call / PAGES_PER_READ
    frame = over_idle(ZERO_FILL) / PAGES - fault - copy
    # Whatever is neither CPU time nor the device's is the interrupt that wakes the process.
    waiting = over_idle(ONE_AT_A_TIME, "time_us") - over_idle(ONE_AT_A_TIME)
    interrupt = waiting / measured[ONE_AT_A_TIME]["major_faults"] - DISK_US

    rows, values = [], []
    for case in PAGING:
        counts, pages = measured[case], int(case.programs.split()[2])
        faults = over_idle(case, "minor_faults") + counts["major_faults"]
        known = (fault * faults + (frame + copy) * pages + frame * counts["swap_reads"]
                 + interrupt * counts["write_requests"])
        unknown = [counts["swap_reads"], counts["swap_writes"], counts["read_requests"] + counts["write_requests"],
                   counts["pages_scanned"], pages + counts["swap_reads"] - case.frames]
        # The division makes each probe's error count as a share of its time.
        rows.append([count / over_idle(case) for count in unknown])
        values.append(1 - known / over_idle(case))
    read, write, request, scan, evict = least_squares(rows, values)
    return {"fault_cost": fault, "call_cost": call, "copy_cost": copy, "frame_cost": frame, "interrupt_cost": interrupt,
            "read_cost": read, "write_cost": write, "request_cost": request, "scan_cost": scan, "evict_cost": evict}
