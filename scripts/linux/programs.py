"""The real programs of the comparison, all Debian's own builds, and their inputs."""
import random
from pathlib import Path
from typing import Any

PROGRAMS = {
    "xz": "/usr/bin/xz -2 --threads=1 --stdout notes.txt",  # hash chains, at random over a sliding window
    "perl": "/usr/bin/perl graph.pl",  # small objects that point at each other
    "bzip2": "/usr/bin/bzip2 -9 --stdout notes.txt",  # sorts a block at a time
}

# Programs with arrays of many huge pages, which only the comparison of huge pages runs.
LARGE_PROGRAMS = {
    "xz-6": "/usr/bin/xz -6 --threads=1 --stdout notes.txt",  # a tree and a hash table, of which it uses a part
    "sieve": "/usr/bin/perl sieve.pl",  # one long string
    "sqlite": "/usr/bin/sqlite3 :memory: -init sort.sql .quit",  # a sorter whose buffer doubles
}
COMMANDS = PROGRAMS | LARGE_PROGRAMS

# Programs, frames, and then any of the policy, the read-ahead and where the files are.
CASES: list[tuple[Any, ...]] = [
    *((name, 100_000) for name in PROGRAMS),
    *((name, frames, policy) for name, frames in (("perl", 4000), ("bzip2", 1400), ("xz", 3300), ("perl", 3400))
      for policy in ("linux", "mglru")),
    *(("bzip2", frames) for frames in (1580, 1700)),  # these and the next lie on both sides of what `fit` answers
    *(("perl", frames) for frames in (4380, 4700)),
    ("perl+bzip2", 5000),
    ("bzip2", 1400, "linux", 8, "disk"),
]

GRAPH = """my ($count, $state) = (30000, 1);
my @nodes = map { {name => "node $_", edges => []} } 1 .. $count;
for my $i (0 .. $count - 1) {
  for (1 .. 3) {
    $state = ($state * 1103515245 + 12345) % 2147483648;
    push @{$nodes[$i]{edges}}, $nodes[($i + ($state >> 8) % 3000) % $count];
  }
}
my @queue = ($nodes[0]);
while (my $node = shift @queue) {
  push @queue, grep { !$_->{seen}++ } @{$node->{edges}};
}
print scalar(grep { $_->{seen} } @nodes), "\\n";
"""

SIEVE = """my $marks = "\\0" x 40_000_000;
for my $step (1009, 2003, 3001, 4001) {
  for (my $i = $step; $i < length $marks; $i += $step) { vec($marks, $i, 8) = 1; }
}
print $marks =~ tr/\\1//, "\\n";
"""

SORT = """pragma temp_store = memory;
with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 60000)
select count(*) from (select printf('%0500d', n * 7919 % 60013) as line from numbers order by line limit -1 offset 1);
"""


def write_inputs(folder: Path) -> None:
    draw = random.Random(7)
    syllables = [first + second for first in "bdfgklmnprstvz" for second in "aeiou"]
    words = ["".join(draw.choices(syllables, k=draw.randint(1, 4))) for _ in range(5000)]
    lines = [" ".join(words[int(len(words) * draw.random() ** 3)] for _ in range(8)) + "\n" for _ in range(45_000)]
    (folder / "notes.txt").write_text("".join(lines))
    (folder / "graph.pl").write_text(GRAPH)
    (folder / "sieve.pl").write_text(SIEVE)
    (folder / "sort.sql").write_text(SORT)
