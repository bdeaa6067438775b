#pragma once

#include <fmt/format.h>

#include <bitset>
#include <string>
#include <vector>

#include "base/random.h"

namespace pagelab::test {

/// Draws a valid trace of events: a few processes that map, fork and use two files, and touch only what they map.
class EventDraw {
 public:
  explicit EventDraw(Random& random) : random_(random), is_condensed_(random.below(4) == 0) {
    for (std::uint64_t roots = 1 + random.below(2); roots > 0; --roots) {
      const std::uint64_t id = ++processes_;
      Mapped mapped;
      map(id, mapped);
      draw_program(id, mapped);
    }
  }

  const std::string& text() const { return text_; }
  std::uint64_t references() const { return references_; }
  bool is_condensed() const { return is_condensed_; }

 private:
  static constexpr std::uint64_t kPages = 24;
  using Mapped = std::bitset<kPages>;

  struct Run {
    std::uint64_t first = 0;
    std::uint64_t pages = 0;
  };

  static std::uint64_t address_of(std::uint64_t page) { return 0x10000 + page * 4096; }
  const char* any_file() { return random_.below(2) == 0 ? "lib" : "data"; }

  /// Some neighbouring pages that are all mapped, or all free; perhaps none.
  Run run_in(const Mapped& mapped, bool is_mapped, std::uint64_t most = 8) {
    Run run{random_.below(kPages)};
    most = 1 + random_.below(most);
    while (run.pages < most && run.first + run.pages < kPages && mapped[run.first + run.pages] == is_mapped)
      ++run.pages;
    return run;
  }

  static void set(Mapped& mapped, Run run, bool value) {
    for (std::uint64_t i = 0; i < run.pages; ++i) mapped[run.first + i] = value;
  }

  void say(std::uint64_t id, const std::string& line) { text_ += fmt::format("{} {}\n", id, line); }
  void say(std::uint64_t id, const char* verb, Run run, const std::string& rest = "") {
    if (run.pages > 0) say(id, fmt::format("{} {:#x} {}K{}", verb, address_of(run.first), 4 * run.pages, rest));
  }

  void map(std::uint64_t id, Mapped& mapped) {
    const Run run = run_in(mapped, false);
    std::string how = random_.below(2) == 0 ? "" : fmt::format(" file={} offset={}K", any_file(), 4 * random_.below(6));
    if (random_.below(3) == 0) how += " shared";
    say(id, "map", run, how);
    set(mapped, run, true);
  }

  void remap(std::uint64_t id, Mapped& mapped) {
    Run from = run_in(mapped, true);
    const Run to = run_in(mapped, false, std::max<std::uint64_t>(from.pages, 1));
    from.pages = std::min(from.pages, to.pages);
    say(id, "remap", from, fmt::format(" {:#x}", address_of(to.first)));
    set(mapped, from, false);
    set(mapped, {to.first, from.pages}, true);
  }

  void refer(std::uint64_t id, const Mapped& mapped) {
    for (std::uint64_t tries = random_.below(30); tries > 0; --tries) {
      const std::uint64_t page = random_.below(kPages);
      if (!mapped[page]) continue;
      const std::uint64_t weight = is_condensed_ ? 1 + random_.below(20) : 1;
      references_ += weight;
      const char operation = "RRWWI"[random_.below(5)];
      say(id, fmt::format("{} {:#x}{}", operation, address_of(page) + random_.below(4096),
                          is_condensed_ ? fmt::format(" references={} instructions={}", weight, weight / 2) : ""));
    }
  }

  void use_file(std::uint64_t id, const char* verb) {
    const char* file = any_file();
    const std::uint64_t length = 2048 * (1 + random_.below(8));
    std::uint64_t offset = 2048 * random_.below(16);
    for (std::uint64_t calls = 1 + random_.below(3); calls > 0; --calls, offset += length) {
      say(id, fmt::format("{} {} {} {}", verb, file, offset, length));
    }
  }

  void draw_program(std::uint64_t id, Mapped mapped) {  // NOLINT(misc-no-recursion)
    std::vector<std::uint64_t> children;
    for (std::uint64_t steps = 1 + random_.below(30); steps > 0; --steps) {
      const std::uint64_t choice = random_.below(20);
      if (choice < 4) map(id, mapped);
      if (choice == 4) remap(id, mapped);
      if (choice == 5 || choice == 6) {
        const Run run = run_in(mapped, true);
        say(id, choice == 5 ? "unmap" : "discard", run);
        set(mapped, run, choice != 5);
      }
      if (choice == 7 || choice == 8) use_file(id, choice == 7 ? "read" : "write");
      if (choice == 9) say(id, fmt::format("compute {}", 1 + random_.below(5000)));
      if ((choice == 10 || choice == 11) && processes_ < 6) {
        say(id, fmt::format("fork {}", children.emplace_back(++processes_)));
        draw_program(children.back(), mapped);
      }
      if (choice == 12 && !children.empty()) {
        say(id, fmt::format("wait {}", children.back()));
        children.pop_back();
      }
      if (choice == 13 && random_.below(4) == 0) {
        say(id, "exec");
        map(id, mapped.reset());
      }
      refer(id, mapped);
    }
    if (random_.below(2) == 0) say(id, "exit");
  }

  Random& random_;
  bool is_condensed_;
  std::string text_;
  std::uint64_t processes_ = 0;
  std::uint64_t references_ = 0;
};

}  // namespace pagelab::test
