// Exercises on a reference string.
#include <fmt/format.h>

#include <algorithm>

#include "lab/classroom/exercises/drawing.h"
#include "lab/classroom/exercises/kinds.h"
#include "lab/replay/variable_replay.h"

namespace pagelab::exercises {
namespace {

constexpr std::string_view kEmptyStart = "Memory is empty at the start, and the first use of a page counts as a fault.";

struct BookPolicy {
  std::string name;
  std::string title;
  std::string convention;
};

std::vector<std::string> heading_of(const Numbers& string) {
  std::vector<std::string> heading{"page"};
  for (const std::uint64_t page : string) heading.push_back(std::to_string(page));
  return heading;
}

/// Adds the classroom table: a line of faults under the title, and then a line for each frame.
void add_frame_lines(TextGrid& grid, const std::string& title, const ReplayResult& result) {
  const std::size_t top = grid.size();
  grid.push_back({title});
  for (std::size_t frame = 0; frame < result.steps.back().frames.size(); ++frame)
    grid.push_back({fmt::format("frame {}", frame)});
  for (const ReplayStep& step : result.steps) {
    grid[top].emplace_back(step.fault ? "F" : "");
    for (std::size_t frame = 0; top + 1 + frame < grid.size(); ++frame) {
      const bool is_used = frame < step.frames.size() && step.frames[frame];
      grid[top + 1 + frame].push_back(is_used ? std::to_string(number(step.frames[frame]->page.page)) : "");
    }
  }
}

Numbers resident_after(const ReplayStep& step) {
  Numbers pages;
  for (const auto& held : step.frames) {
    if (held) pages.push_back(number(held->page.page));
  }
  std::ranges::sort(pages);
  return pages;
}

/// Belady's own string, for any number of frames: with one frame more, its last pages all fault.
Numbers anomalous_string(std::uint64_t frames, const Numbers& pages) {
  Numbers string(pages.begin(), pages.begin() + static_cast<std::ptrdiff_t>(frames) + 1);
  string.insert(string.end(), pages.begin(), pages.begin() + static_cast<std::ptrdiff_t>(frames) - 1);
  string.push_back(pages.back());
  string.insert(string.end(), pages.begin(), pages.end());
  return string;
}

}  // namespace

std::optional<Exercise> draw_replacement(Random& random) {
  std::vector<BookPolicy> policies{
      {"fifo", "FIFO", ""},
      {"lru", "LRU", ""},
      {"clock", "clock",
       " Under clock a page is loaded with R = 1, and the hand starts at the first page and stops just past each "
       "victim."},
      {"opt", "OPT",
       " Among pages that are never used again OPT takes the least recently used, which changes no count."}};
  policies.erase(policies.begin() + static_cast<std::ptrdiff_t>(random.below(3)));
  const std::uint64_t frames = between(random, 3, 4);
  const Numbers pages = different_numbers(random, frames + between(random, 2, 3), 0, 7);
  const Numbers string = string_over(random, between(random, 12, 15), pages);

  Exercise exercise{
      .story = fmt::format("A process has {} frames, and uses these pages in turn: {}.", frames, joined(string)),
      .conventions = std::string(kEmptyStart),
      .working = {"Each column shows the frames after its reference, and F marks a fault."},
      .working_table = {heading_of(string)}};
  Numbers faults;
  std::vector<std::string> names;
  for (const BookPolicy& policy : policies) {
    const ReplayResult result = replay(loads_of(string), {policy.name, frames}, {.steps = true});
    faults.push_back(result.faults);
    names.push_back(policy.name);
    exercise.conventions += policy.convention;
    exercise.parts.push_back(
        whole_number_part(fmt::format("How many faults does {} have?", policy.title), result.faults));
    add_frame_lines(exercise.working_table, policy.title, result);
  }
  if (count_different(faults) < policies.size()) return std::nullopt;
  exercise.command = fmt::format(R"(pagelab replay --refs "{}" --policy {} --frames {} --steps)", joined(string),
                                 fmt::join(names, ","), frames);
  return exercise;
}

/// A random string hardly ever shows the anomaly. So this disguises one that does, with other pages and a few more.
std::optional<Exercise> draw_belady(Random& random) {
  const std::uint64_t frames = between(random, 3, 4);
  const Numbers pages = different_numbers(random, frames + 2, 0, 8);
  Numbers string = anomalous_string(frames, pages);
  for (std::uint64_t more = between(random, 1, 3); more > 0; --more) {
    const std::uint64_t page = pages[random.below(pages.size())];
    string.insert(string.begin() + static_cast<std::ptrdiff_t>(random.below(string.size())), page);
  }
  if (std::ranges::adjacent_find(string) != string.end()) return std::nullopt;

  Exercise exercise{
      .story = fmt::format("A process uses these pages in turn: {}.", joined(string)),
      .conventions = std::string(kEmptyStart),
      .working =
          {"FIFO has more faults with more frames, which is Belady's anomaly: its larger memory need not hold all "
           "that the smaller one does. LRU's always does, so one more frame never costs LRU a fault."},
      .working_table = {heading_of(string)},
      .command = fmt::format(R"(pagelab replay --refs "{}" --policy fifo,lru --frames {},{} --steps)", joined(string),
                             frames, frames + 1)};
  Numbers faults;
  for (const auto& [name, title] : {std::pair{"fifo", "FIFO"}, {"lru", "LRU"}}) {
    for (const std::uint64_t size : {frames, frames + 1}) {
      const ReplayResult result = replay(loads_of(string), {name, size}, {.steps = true});
      faults.push_back(result.faults);
      exercise.parts.push_back(
          whole_number_part(fmt::format("How many faults does {} have with {} frames?", title, size), result.faults));
      add_frame_lines(exercise.working_table, fmt::format("{}, {} frames", title, size), result);
    }
  }
  return faults[1] > faults[0] ? std::optional(exercise) : std::nullopt;
}

std::optional<Exercise> draw_working_set(Random& random) {
  const std::uint64_t window = between(random, 4, 5);
  const Numbers pages = different_numbers(random, 7, 0, 8);
  // Two localities with one page in common, so that the working set shrinks and grows.
  Numbers string = string_over(random, between(random, 6, 7), {pages.begin(), pages.begin() + 3});
  std::ranges::copy(string_over(random, between(random, 7, 8), {pages.begin() + 2, pages.end()}),
                    std::back_inserter(string));
  const std::uint64_t early = between(random, window + 1, 7);
  const std::uint64_t late = between(random, 9, string.size());

  const VariableResult result =
      replay_variable(loads_of(string), {VariableRule::Kind::working_set, window}, {.steps = true});
  const std::vector<ReplayStep>& steps = result.counts.steps;
  const Numbers early_set = resident_after(steps[early - 1]);
  const Numbers late_set = resident_after(steps[late - 1]);
  const bool some_page_comes_back = result.counts.faults > count_different(string);
  if (early_set.size() == late_set.size() || !some_page_comes_back) return std::nullopt;

  TextGrid grid{{"reference", "page", "working set", "fault"}};
  for (std::size_t i = 0; i < steps.size(); ++i)
    grid.push_back({std::to_string(i + 1), std::to_string(string[i]), joined(resident_after(steps[i])),
                    steps[i].fault ? "F" : ""});
  return Exercise{
      .story = fmt::format("With a window of {} references, a process uses these pages in turn: {}.", window,
                           joined(string)),
      .conventions =
          "References count from 1, and the window after a reference includes that reference. A reference faults if "
          "its page was not in the working set just before it, which is empty at the start.",
      .parts = {page_set_part(fmt::format("Which pages are in the working set after reference {}?", early), early_set),
                page_set_part(fmt::format("Which pages are in it after reference {}?", late), late_set),
                whole_number_part("How many faults does it have, if memory holds exactly the working set?",
                                  result.counts.faults)},
      .working = {fmt::format("After each reference, the working set is the pages of the last {}.", window)},
      .working_table = grid,
      .command =
          fmt::format(R"(pagelab replay --refs "{}" --quotas working-set:window={} --steps)", joined(string), window)};
}

}  // namespace pagelab::exercises
