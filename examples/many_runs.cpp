// Finds by bisection the fewest frames with which the shipped `sort` keeps the CPU half busy.
#include <pagelab/simulation.h>

#include <iostream>

int main() try {
  pagelab::Simulation simulation;
  simulation.add_trace("sort").set("process.references", "1M").set("disk.latency", "1ms");
  int too_few = 4;
  int enough = 256;
  while (enough - too_few > 1) {
    const int frames = (too_few + enough) / 2;
    const pagelab::Result result = simulation.set("memory.frames", std::to_string(frames)).run();
    (result.number("system.cpu_utilization") >= 0.5 ? enough : too_few) = frames;
  }
  std::cout << enough << '\n';
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
