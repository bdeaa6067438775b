#include <fmt/format.h>
#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"
#include "cli/commands/replay/options.h"
#include "cli/commands/replay/steps_json.h"
#include "cli/output/text/untimed_views.h"
#include "lab/replay/local_replay.h"

namespace pagelab::cli {
namespace {

/// OPT keeps four bytes for each reference, so a longer trace gets it only when asked.
constexpr std::uint64_t kLongestForYardstick = 5'000'000;

/// A report steps through a replay within these bounds, even without --steps.
constexpr std::uint64_t kLongestForStepping = 200;
constexpr std::uint64_t kMostFramesForStepping = 16;
constexpr std::uint64_t kMostRowsForStepping = 64;

/// The default sizes of memory: every one for a few pages, and else the powers of two up to the footprint.
std::vector<std::uint64_t> sizes_for(std::uint64_t pages) {
  std::vector<std::uint64_t> sizes;
  for (std::uint64_t size = 1; size < pages; size = pages <= 12 ? size + 1 : 2 * size) sizes.push_back(size);
  sizes.push_back(std::max<std::uint64_t>(pages, 1));
  return sizes;
}

/// Where one policy faults more with the next larger memory.
Json find_anomalies(const Json& all_rows, std::size_t sizes) {
  Json rows = Json::array();
  std::ranges::copy_if(all_rows, std::back_inserter(rows),
                       [](const Json& row) { return row.value("quotas", "none") == "none"; });
  Json anomalies = Json::array();
  for (std::size_t start = 0; start < rows.size(); start += sizes) {
    std::map<std::uint64_t, std::uint64_t> curve;
    for (std::size_t i = start; i < start + sizes; ++i) curve[rows[i]["frames"]] = rows[i]["faults"];
    for (auto fewer = curve.begin(), more = std::next(fewer); more != curve.end(); ++fewer, ++more) {
      if (more->second <= fewer->second) continue;
      anomalies.push_back({{"policy", rows[start]["policy"]},
                           {"prefetch", rows[start]["prefetch"]},
                           {"page_size", rows[start]["page_size"]},
                           {"frames", fewer->first},
                           {"faults", fewer->second},
                           {"more_frames", more->first},
                           {"more_faults", more->second}});
    }
  }
  return anomalies;
}

class ReplayCommand {
 public:
  explicit ReplayCommand(const Arguments& arguments)
      : options_(arguments), input_(arguments, "replay"), names_(input_) {
    ReplaySettings& settings = options_.settings;
    if (const auto start = arguments.text("--start")) {
      names_.learn(options_.page_sizes.front());
      settings.start = at_place("--start", [&] {
        return parse_start_state(*start, [&](std::string_view name) { return names_.page_named(name); });
      });
    }
    if (options_.ticks_at_marks)
      settings.tick_marks = find_tick_marks(*arguments.text("--refs"), count(options_.page_sizes.front()).references);
    note_idle_options(arguments, options_);
    if (options_.frames.empty() && options_.quotas.empty()) options_.frames = usual_sizes();
    const std::uint64_t points =
        options_.contenders.size() * (options_.frames.size() + options_.quotas.size()) * options_.page_sizes.size();
    if (points > limits::kPoints) {
      throw InputError(fmt::format("that is {} replays, and the limit is {}; give fewer sizes or policies",
                                   format_count(points), format_count(limits::kPoints)));
    }
  }

  void run(const Arguments& arguments) {
    const ReplaySettings& settings = options_.settings;
    const bool is_for_reading = input_.delivery().wants_text() || input_.delivery().wants_report();
    if (is_for_reading) input_.allow_rereading();
    const Json rows = replay_rows(options_.contenders, settings);
    Json result = input_.heading();
    result["references"] = rows[0]["references"];
    result["pages"] = rows[0]["pages"];
    result["settings"] = {{"tick", settings.tick_marks ? Json("marks")
                                   : settings.tick     ? Json(*settings.tick)
                                                       : Json()},
                          {"load_bit", settings.load_bit ? 1 : 0},
                          {"seed", settings.seed}};
    if (const auto start = arguments.text("--start")) result["settings"]["start"] = *start;
    result["rows"] = rows;
    result["anomalies"] = find_anomalies(rows, options_.frames.size());
    if (settings.steps) result["steps"] = steps_;
    const Json opt = is_for_reading && options_.quotas.empty() ? yardstick(rows) : Json::array();
    if (input_.delivery().wants_report() && !settings.steps) add_steps_if_short(rows);
    input_.deliver(
        result, "rows", [&] { return replay_text(result, opt); }, [&] { return replay_report(result, opt, steps_); });
  }

 private:
  /// What the rows of one page size have in common.
  struct Stream {
    Bytes page_size;
    std::uint64_t references;
    std::uint64_t pages;
  };

  Stream count(Bytes page_size) {
    input_.expect_readings(2);
    const Replayed replayed = replay_all(input_.source(page_size), {});
    return {page_size, replayed.references, replayed.pages};
  }

  std::vector<std::uint64_t> usual_sizes() {
    const ReplaySettings& settings = options_.settings;
    if (!settings.start.pages.empty()) return {settings.start.pages.size()};
    return settings.steps ? std::vector<std::uint64_t>{3} : sizes_for(count(options_.page_sizes.front()).pages);
  }

  Json replay_rows(const std::vector<CheckedPoint>& contenders, const ReplaySettings& settings) {
    rows_ = Json::array();
    for (const Bytes page_size : options_.page_sizes) {
      if (!options_.quotas.empty()) add_quota_rows(count(page_size), settings);
      if (options_.uses_policies) add_global_rows(page_size, contenders, settings);
    }
    if (settings.steps) check_step_tables(rows_.size(), 1);
    return rows_;
  }

  void add_global_rows(Bytes page_size, const std::vector<CheckedPoint>& contenders, const ReplaySettings& settings) {
    if (options_.frames.empty()) {
      std::set<std::uint64_t> sizes;  // as much memory as the quotas have, to compare with them
      for (const Json& row : rows_) sizes.insert(row["frames"].get<std::uint64_t>());
      options_.frames.assign(sizes.begin(), sizes.end());
    }
    std::vector<ReplayPoint> points;
    for (const CheckedPoint& contender : contenders) {
      for (const std::uint64_t frames : options_.frames)
        points.push_back({contender.label, frames, contender.point.prefetch});
    }
    const auto sizes_left =
        static_cast<std::size_t>(options_.page_sizes.end() - std::ranges::find(options_.page_sizes, page_size));
    input_.expect_readings(sizes_left * readings_needed(points, settings));
    const Replayed replayed = replay_all(input_.source(page_size), points, settings);
    for (std::size_t i = 0; i < points.size(); ++i) {
      add_row({page_size, replayed.references, replayed.pages}, points[i], "none", replayed.results[i]);
      if (settings.steps) add_steps(replayed.results[i], {{"", points[i].frames}});
    }
  }

  void add_quota_rows(const Stream& stream, const ReplaySettings& settings) {
    const LocalReplay local(input_.source(stream.page_size));
    processes_ = local.processes();
    for (const QuotaChoice& choice : options_.quotas) {
      if (const auto* rule = std::get_if<VariableRule>(&choice.way)) {
        const VariableResult result = replay_variable(input_.source(stream.page_size), *rule, settings);
        add_row(stream, {"none", result.peak_frames}, choice.label, result.counts);
        rows_.back()["mean_frames"] = result.mean_frames;
        if (settings.steps) add_steps(result.counts, {{"", result.peak_frames}});
        continue;
      }
      const std::vector<std::uint64_t> quotas = one_for_each_process(std::get<std::vector<std::uint64_t>>(choice.way));
      std::vector<FrameGroup> groups;
      for (std::uint32_t i = 0; i < processes_; ++i)
        groups.push_back({processes_ > 1 ? input_.trace().process_id(Space{i}) : "", quotas[i]});
      for (const CheckedPoint& contender : options_.contenders) {
        const ReplayPoint point{contender.label, std::reduce(quotas.begin(), quotas.end()), contender.point.prefetch};
        const ReplayResult result = local.replay(point, quotas, settings);
        add_row(stream, point, choice.label, result);
        if (settings.steps) add_steps(result, groups);
      }
    }
  }

  std::vector<std::uint64_t> one_for_each_process(std::vector<std::uint64_t> quotas) const {
    if (quotas.size() == 1) quotas.assign(processes_, std::uint64_t{quotas.front()});
    if (quotas.size() == processes_) return quotas;
    throw InputError(
        fmt::format("--quotas gives {} quotas, but the references are of {}; give one for each, in the order in which "
                    "they first appear. In a string, write a process before its page, as in \"A:1 B:1 A:2\"",
                    quotas.size(), counted(processes_, "process")));
  }

  void add_row(const Stream& stream, const ReplayPoint& point, const std::string& quotas, const ReplayResult& result) {
    rows_.push_back({{"policy", point.policy},
                     {"frames", point.frames},
                     {"faults", result.faults},
                     {"writes", result.writes},
                     {"prefetches", result.prefetches},
                     {"prefetches_used", result.prefetches_used},
                     {"fault_rate", ratio(result.faults, stream.references)},
                     {"prefetch", point.prefetch},
                     {"page_size", number(stream.page_size)},
                     {"references", stream.references},
                     {"pages", stream.pages},
                     {"prefetches_used_next", result.prefetches_used_next}});
    if (options_.quotas.empty()) return;
    rows_.back()["quotas"] = quotas;
    Json& by_process = rows_.back()["faults_by_process"];
    for (std::uint32_t i = 0; i < processes_; ++i)
      by_process[input_.trace().process_id(Space{i})] =
          i < result.faults_by_process.size() ? result.faults_by_process[i] : 0;
  }

  /// A table for the last row.
  void add_steps(const ReplayResult& result, const std::vector<FrameGroup>& groups) {
    steps_.push_back(
        {{"row", rows_.size() - 1}, {"policy", rows_.back()["policy"]}, {"frames", rows_.back()["frames"]}});
    steps_.back().update(steps_json(result, options_.settings, groups, names_));
  }

  /// OPT's rows, against which the views measure the other policies. There are none where OPT would take long.
  Json yardstick(const Json& rows) {
    Json opt = Json::array();
    for (const Json& row : rows) {
      if (row["policy"] == "opt" && row["prefetch"] == "none") opt.push_back(row);
    }
    const bool is_affordable = rows[0]["references"] <= kLongestForYardstick && options_.frames.size() <= 100;
    return opt.empty() && is_affordable ? replay_rows({check_point({"opt"})}, {.start = options_.settings.start}) : opt;
  }

  void add_steps_if_short(const Json& rows) {
    const auto is_large = [](const Json& row) { return row["frames"] > kMostFramesForStepping; };
    if (rows[0]["references"] > kLongestForStepping || rows.size() > kMostRowsForStepping ||
        std::ranges::any_of(rows, is_large))
      return;
    ReplaySettings stepping = options_.settings;
    stepping.steps = true;
    replay_rows(options_.contenders, stepping);
  }

  ReplayOptions options_;
  UntimedInput input_;
  PageNames names_;
  std::size_t processes_ = 0;  ///< counted only for --quotas
  Json rows_;                  ///< of the replays under way
  Json steps_ = Json::array();
};

}  // namespace

Command replay_command() {
  return {
      "replay",
      "Count the faults of policies on a trace or a string, untimed",
      {R"(pagelab replay --refs "7 0 1 2 0 3 0 4 2 3" --policy fifo,lru,opt --frames 3 --steps)",
       R"(pagelab replay --start "a b:R=0 c:hand" --refs "d a e" --policy clock --steps)",
       R"(pagelab replay --refs "A:1 B:1 A:2 B:2 A:1 B:3 A:2" --policy lru --quotas 2,1 --steps)",
       "pagelab replay gcc.trace.xz --policy lru,clock,arc --frames 16..256:16",
       "pagelab replay gcc.trace.xz --policy aging:bits=16 --tick 50 --frames 32 --json"},
      UntimedInput::parameters(
          {{"--pattern", "NAME", "A generator instead, with options as in zipf:pages=50:references=1000"},
           {"--policy", "LIST", "Policies, with options as in aging:bits=16 (default: lru,fifo,clock)"},
           {"--frames", "LIST", "Sizes, as 3,4 or 100..900:100 (default: up to the footprint; 3 with --steps)"},
           {"--steps", "", "Show memory and the policy's state after each reference"},
           {"--order", "NAME", "A column of --steps by frames, or as a queue or a stack (default: frames)"},
           {"--start", "STATE", "The pages in memory at the start: a b c, or 0:loaded=126:used=280:R=1:M=0, ..."},
           {"--quotas", "LIST", "Each process's own frames, as 1,3; or working-set:window=N or pff:interval=N; repeats",
            true},
           {"--prefetch", "LIST", "Prefetchers, each tried with each policy (default: none)"},
           {"--page-size", "LIST", "Page sizes for a trace of addresses, such as 100 or 2MiB (default: 4KiB)"},
           {"--drop-repeats", "", "Count a run of references to one page as one"},
           {"--tick", "N|marks", "References between clock ticks (default: as many as frames), or each | in --refs"},
           {"--load-bit", "0|1", "R of a page that a fault has just loaded (default: 1)"},
           {"--seed", "N", "For a pattern, and for the policies that draw lots (default: 1)"}},
          "the rows"),
      [](const Arguments& arguments) {
        ReplayCommand(arguments).run(arguments);
        return 0;
      }};
}

}  // namespace pagelab::cli
