// Exercises that give the state of memory, and ask which page leaves.
#include <fmt/format.h>

#include <algorithm>

#include "base/names.h"
#include "lab/classroom/exercises/drawing.h"
#include "lab/classroom/exercises/kinds.h"
#include "lab/replay/replay.h"

namespace pagelab::exercises {
namespace {

/// The state that the command's --start gives, so that the command and the answer cannot differ.
StartState start_from(const std::string& text) {
  return parse_start_state(text, [](std::string_view name) {
    return PageId{Space{0}, Page{std::stoull(std::string(name))}};
  });
}

std::uint64_t last_victim(const ReplayResult& result) { return number(result.steps.back().victims.at(0).page); }

bool has_one_least(const Numbers& values) { return std::ranges::count(values, std::ranges::min(values)) == 1; }

/// What a policy shows of each page's counter just before the last reference. It follows the R bit and `separator`.
std::vector<std::string> counters_before_last(const ReplayResult& result, std::string_view separator) {
  std::vector<std::string> counters;
  for (const auto& held : result.steps[result.steps.size() - 2].frames)
    counters.emplace_back(split(held->state, separator).back());
  return counters;
}

}  // namespace

std::optional<Exercise> draw_victim(Random& random) {
  const std::uint64_t frames = between(random, 4, 5);
  const Numbers loaded = different_numbers(random, frames, 100, 199);
  const Numbers used = different_numbers(random, frames, 200, 299);
  const std::uint64_t last_tick = between(random, 220, 270);  // R is set in just the pages that were used since

  Exercise exercise{
      .story = fmt::format("A process has {0} frames, which hold the pages in the table. It now faults on page {0}.",
                           frames),
      .table = {{"page", "loaded", "last used", "R", "M"}},
      .conventions =
          "The times are on one clock. NRU's class is 2R + M. Second chance looks at the pages in the order of "
          "loading."};
  std::vector<std::string> states;
  Numbers classes;
  for (std::uint64_t page = 0; page < frames; ++page) {
    const std::uint64_t r_bit = used[page] > last_tick ? 1 : 0;
    const std::uint64_t m_bit = random.below(2);
    classes.push_back(2 * r_bit + m_bit);
    exercise.table.emplace_back();
    for (const std::uint64_t cell : {page, loaded[page], used[page], r_bit, m_bit})
      exercise.table.back().push_back(std::to_string(cell));
    states.push_back(fmt::format("{}:loaded={}:used={}:R={}:M={}", page, loaded[page], used[page], r_bit, m_bit));
  }
  if (!has_one_least(classes)) return std::nullopt;  // NRU would draw lots

  const std::string start = fmt::format("{}", fmt::join(states, ", "));
  Numbers victims;
  for (const auto& [name, title] :
       {std::pair{"fifo", "FIFO"}, {"lru", "LRU"}, {"nru", "NRU"}, {"second-chance", "second chance"}}) {
    victims.push_back(
        last_victim(replay(loads_of({frames}), {name, frames}, {.steps = true, .start = start_from(start)})));
    exercise.parts.push_back(whole_number_part(fmt::format("Which page does {} evict?", title), victims.back()));
  }
  if (count_different(victims) < 3 || victims[3] == victims[0]) return std::nullopt;
  exercise.working = {
      fmt::format("FIFO takes the page that was loaded first: page {}, at {}.", victims[0], loaded[victims[0]]),
      fmt::format("LRU takes the page whose last use is longest ago: page {}, at {}.", victims[1], used[victims[1]]),
      fmt::format("For NRU the classes are {}, and only page {} is in the lowest.", joined(classes, ", "), victims[2]),
      fmt::format("Second chance spares each older page, as its R is 1. The first with R = 0 is page {}.", victims[3])};
  exercise.command = fmt::format(R"(pagelab replay --start "{}" --refs {} --policy fifo,lru,nru,second-chance --steps)",
                                 start, frames);
  return exercise;
}

std::optional<Exercise> draw_aging(Random& random) {
  const std::uint64_t frames = between(random, 4, 5);
  Exercise exercise{
      .story = fmt::format(
          "Pages 0 to {} fill a process's {} frames. The table gives their R bits at each tick of the clock. "
          "Just after the last tick, the process faults on page {}.",
          frames - 1, frames, frames),
      .table = {{"tick"}},
      .conventions =
          "All counters start at 0, and each tick clears R. Aging has counters of 8 bits: it shifts each to the "
          "right and puts R in on the left. NFU adds R to the counter."};
  std::vector<std::string> states;
  for (std::uint64_t page = 0; page < frames; ++page) {
    exercise.table[0].push_back(fmt::format("page {}", page));
    states.push_back(fmt::format("{}:R=0", page));
  }
  Numbers string;
  Numbers marks;
  Numbers uses(frames);
  std::string refs;
  for (const std::uint64_t ticks = between(random, 4, 5); marks.size() < ticks; marks.push_back(string.size())) {
    exercise.table.push_back({std::to_string(marks.size() + 1)});
    const std::uint64_t r_bits = between(random, 1, (1U << frames) - 2);
    for (std::uint64_t page = 0; page < frames; ++page) {
      const bool is_used = (r_bits >> page & 1) != 0;
      exercise.table.back().emplace_back(is_used ? "1" : "0");
      if (!is_used) continue;
      ++uses[page];
      string.push_back(page);
      refs += fmt::format("{} ", page);
    }
    refs += "| ";
  }
  if (!has_one_least(uses)) return std::nullopt;

  string.push_back(frames);
  const std::string start = fmt::format("{}", fmt::join(states, " "));
  const ReplaySettings settings{.steps = true, .start = start_from(start), .tick_marks = marks};
  const ReplayResult aging = replay(loads_of(string), {"aging", frames}, settings);
  const ReplayResult nfu = replay(loads_of(string), {"nfu", frames}, settings);
  const std::vector<std::string> counters = counters_before_last(aging, " ");
  const std::uint64_t victim = last_victim(aging);
  if (victim == last_victim(nfu) || std::ranges::count(counters, counters[victim]) > 1) return std::nullopt;

  const std::uint64_t asked = (victim + between(random, 1, frames - 1)) % frames;
  exercise.parts = {{fmt::format("What is aging's counter for page {} after the last tick, as 8 binary digits?", asked),
                     counters[asked]},
                    whole_number_part("Which page does aging evict?", victim),
                    whole_number_part("Which page does NFU evict?", last_victim(nfu))};
  exercise.working = {
      "Both evict the page with the lowest counter. Aging's has the latest tick on the left, so it weighs "
      "recent use most. NFU's weighs all ticks the same."};
  exercise.working_table = {{"page", "aging", "NFU"}};
  for (std::uint64_t page = 0; page < frames; ++page)
    exercise.working_table.push_back({std::to_string(page), counters[page], counters_before_last(nfu, "+")[page]});
  exercise.command = fmt::format(R"(pagelab replay --start "{}" --refs "{}{}" --tick marks --policy aging,nfu --steps)",
                                 start, refs, frames);
  return exercise;
}

}  // namespace pagelab::exercises
