"""The real programs of the comparison, all Debian's own builds, and their inputs."""
import random
from pathlib import Path
from typing import Any

PROGRAMS = {
    "xz": "/usr/bin/xz -2 --threads=1 --stdout notes.txt",  # hash chains, at random over a sliding window
    "perl": "/usr/bin/perl graph.pl",  # small objects that point at each other
    "bzip2": "/usr/bin/bzip2 -9 --stdout notes.txt",  # sorts a block at a time
}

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


def write_inputs(folder: Path) -> None:
    draw = random.Random(7)
    syllables = [first + second for first in "bdfgklmnprstvz" for second in "aeiou"]
    words = ["".join(draw.choices(syllables, k=draw.randint(1, 4))) for _ in range(5000)]
    lines = [" ".join(words[int(len(words) * draw.random() ** 3)] for _ in range(8)) + "\n" for _ in range(45_000)]
    (folder / "notes.txt").write_text("".join(lines))
    (folder / "graph.pl").write_text(GRAPH)
