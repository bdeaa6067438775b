#include <fmt/format.h>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"
#include "cli/commands/common/trace_input.h"
#include "cli/output/text/untimed_views.h"
#include "lab/replay/replay.h"

namespace pagelab::cli {
namespace {

using Json = nlohmann::ordered_json;

/// OPT keeps four bytes for each reference, so a longer trace gets it only when asked.
constexpr std::uint64_t kLongestForYardstick = 5'000'000;

/// A report steps through a replay within these bounds, even without --steps.
constexpr std::uint64_t kLongestForStepping = 200;
constexpr std::uint64_t kMostFramesForStepping = 16;
constexpr std::uint64_t kMostRowsForStepping = 64;

ReplaySettings read_replay_settings(const Arguments& arguments) {
  const auto count = [](std::uint64_t least, std::uint64_t most) {
    return [=](const std::string& text) { return parse_count(text, least, most); };
  };
  ReplaySettings settings;
  if (arguments.has("--tick")) settings.tick = arguments.parse("--tick", "", count(1, limits::kReferences));
  settings.load_bit = arguments.parse("--load-bit", "1", count(0, 1)) == 1;
  settings.seed = arguments.parse("--seed", "1", count(0, ~std::uint64_t{0}));
  settings.steps = arguments.has("--steps");
  if (settings.steps && arguments.has("--csv") && !arguments.has("--html"))
    throw InputError("--csv has no place for --steps; use --json");
  return settings;
}

std::vector<Bytes> parse_page_sizes(const std::string& text) {
  std::vector<Bytes> sizes;
  for (const std::string_view item : split(text, ",")) {
    const Bytes size = parse_any_page_size(item);
    if (std::ranges::find(sizes, size) == sizes.end()) sizes.push_back(size);
  }
  return sizes;
}

/// Every policy with every prefetcher, each once, and as yet with one frame.
std::vector<CheckedPoint> read_contenders(const Arguments& arguments) {
  std::vector<CheckedPoint> contenders;
  for (const std::string& policy : split_choices(arguments.text("--policy").value_or("lru,fifo,clock"))) {
    at_place("--policy", [&] { return check_point({policy}); });
    for (const std::string& prefetch : split_choices(arguments.text("--prefetch").value_or("none"))) {
      const CheckedPoint next = at_place("--prefetch", [&] { return check_point({policy, 1, prefetch}); });
      const auto same = [&](const CheckedPoint& other) {
        return other.label == next.label && other.point.prefetch == next.point.prefetch;
      };
      if (std::ranges::none_of(contenders, same)) contenders.push_back(next);
    }
  }
  if (arguments.has("--tick") && std::ranges::none_of(contenders, &CheckedPoint::ticks)) {
    fmt::print(stderr, "pagelab: note: --tick changes nothing, as none of these policies uses the clock\n");
  }
  return contenders;
}

/// Every size for a short string, and else powers of two up to the footprint.
std::vector<std::uint64_t> sizes_for(std::uint64_t pages) {
  std::vector<std::uint64_t> sizes;
  for (std::uint64_t size = 1; size < pages; size = pages <= 12 ? size + 1 : 2 * size) sizes.push_back(size);
  sizes.push_back(std::max<std::uint64_t>(pages, 1));
  return sizes;
}

/// Where one policy faults more with the next larger memory.
Json find_anomalies(const Json& rows, std::size_t sizes) {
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
      : settings_(read_replay_settings(arguments)),
        contenders_(read_contenders(arguments)),
        page_sizes_(arguments.parse("--page-size", "4KiB", parse_page_sizes)),
        frames_(arguments.parse("--frames", "3",
                                [](const std::string& text) { return parse_count_list(text, 1, limits::kFrames); })),
        input_(arguments, "replay") {
    if (!arguments.has("--frames") && !settings_.steps) {
      input_.expect_readings(2);
      frames_ = sizes_for(replay_all(input_.source(page_sizes_.front()), {}).pages);
    }
    const std::uint64_t points = contenders_.size() * frames_.size() * page_sizes_.size();
    if (points > limits::kPoints) {
      throw InputError(fmt::format("that is {} replays, and the limit is {}; give fewer sizes or policies",
                                   format_count(points), format_count(limits::kPoints)));
    }
  }

  void run() {
    const bool is_for_reading = input_.delivery().wants_text() || input_.delivery().wants_report();
    if (is_for_reading) input_.allow_rereading();
    const Json rows = replay_rows(contenders_, settings_);
    Json result = input_.heading();
    result["references"] = rows[0]["references"];
    result["pages"] = rows[0]["pages"];
    result["settings"] = {{"tick", settings_.tick ? Json(*settings_.tick) : Json()},
                          {"load_bit", settings_.load_bit ? 1 : 0},
                          {"seed", settings_.seed}};
    result["rows"] = rows;
    result["anomalies"] = find_anomalies(rows, frames_.size());
    if (settings_.steps) result["steps"] = steps_;
    const Json opt = is_for_reading ? yardstick(rows) : Json();
    if (input_.delivery().wants_report() && !settings_.steps) add_steps_if_short(rows);
    input_.deliver(
        result, "rows", [&] { return replay_text(result, opt); }, [&] { return replay_report(result, opt, steps_); });
  }

 private:
  Json replay_rows(const std::vector<CheckedPoint>& contenders, const ReplaySettings& settings) {
    std::vector<ReplayPoint> points;
    for (const CheckedPoint& contender : contenders) {
      for (const std::uint64_t frames : frames_) points.push_back({contender.label, frames, contender.point.prefetch});
    }
    input_.expect_readings(page_sizes_.size() * readings_needed(points, settings));
    Json rows = Json::array();
    for (const Bytes page_size : page_sizes_) {
      const Replayed replayed = replay_all(input_.source(page_size), points, settings);
      for (std::size_t i = 0; i < points.size(); ++i) {
        const ReplayResult& result = replayed.results[i];
        rows.push_back({{"policy", points[i].policy},
                        {"frames", points[i].frames},
                        {"faults", result.faults},
                        {"writes", result.writes},
                        {"prefetches", result.prefetches},
                        {"prefetches_used", result.prefetches_used},
                        {"fault_rate", ratio(result.faults, replayed.references)},
                        {"prefetch", points[i].prefetch},
                        {"page_size", number(page_size)},
                        {"references", replayed.references},
                        {"pages", replayed.pages}});
        if (settings.steps) add_steps(rows.size() - 1, points[i], result);
      }
    }
    return rows;
  }

  Json yardstick(const Json& rows) {
    Json opt = Json::array();
    for (const Json& row : rows) {
      if (row["policy"] == "opt" && row["prefetch"] == "none") opt.push_back(row);
    }
    const bool is_affordable = rows[0]["references"] <= kLongestForYardstick && frames_.size() <= 100;
    return opt.empty() && is_affordable ? replay_rows({check_point({"opt"})}, {}) : opt;
  }

  void add_steps_if_short(const Json& rows) {
    if (rows[0]["references"] > kLongestForStepping || rows.size() > kMostRowsForStepping ||
        std::ranges::max(frames_) > kMostFramesForStepping) {
      return;
    }
    ReplaySettings stepping = settings_;
    stepping.steps = true;
    replay_rows(contenders_, stepping);
  }

  Json names(const std::vector<PageId>& pages) const {
    Json list = Json::array();
    for (const PageId page : pages) list.push_back(input_.name_of(page));
    return list;
  }

  void add_steps(std::size_t row, const ReplayPoint& point, const ReplayResult& result) {
    Json steps = Json::array();
    for (const ReplayStep& step : result.steps) {
      Json held = Json::array();
      for (const auto& [page, state] : step.frames) held.push_back({{"page", input_.name_of(page)}, {"state", state}});
      steps.push_back({{"page", input_.name_of({step.reference.space, step.reference.page})},
                       {"write", step.reference.access == Access::store},
                       {"fault", step.fault},
                       {"victims", names(step.victims)},
                       {"written", names(step.written)},
                       {"prefetched", names(step.prefetched)},
                       {"tick", step.tick},
                       {"frames", held}});
    }
    steps_.push_back({{"row", row},
                      {"policy", point.policy},
                      {"frames", point.frames},
                      {"legend", result.legend},
                      {"steps", steps}});
  }

  ReplaySettings settings_;
  std::vector<CheckedPoint> contenders_;
  std::vector<Bytes> page_sizes_;
  std::vector<std::uint64_t> frames_;
  UntimedInput input_;
  Json steps_ = Json::array();
};

}  // namespace

Command replay_command() {
  return {"replay",
          "Count the faults of policies on a trace or a string, untimed",
          {R"(pagelab replay --refs "7 0 1 2 0 3 0 4 2 3" --policy fifo,lru,opt --frames 3 --steps)",
           "pagelab replay gcc.trace.xz --policy lru,clock,arc --frames 16..256:16",
           "pagelab replay gcc.trace.xz --policy aging:bits=16 --tick 50 --frames 32 --json"},
          UntimedInput::parameters(
              {{"--policy", "LIST", "Policies, with options as in aging:bits=16 (default: lru,fifo,clock)"},
               {"--frames", "LIST", "Sizes, as 3,4 or 100..900:100 (default: up to the footprint; 3 with --steps)"},
               {"--steps", "", "Show memory and the policy's state after each reference"},
               {"--prefetch", "LIST", "Prefetchers, each tried with each policy (default: none)"},
               {"--page-size", "LIST", "Page sizes for a trace of addresses, such as 100 or 2MiB (default: 4KiB)"},
               {"--tick", "N", "References between clock ticks (default: as many as there are frames)"},
               {"--load-bit", "0|1", "R of a page that a fault has just loaded (default: 1)"},
               {"--seed", "N", "For the policies that draw lots (default: 1)"}},
              "the rows"),
          [](const Arguments& arguments) {
            ReplayCommand(arguments).run();
            return 0;
          }};
}

}  // namespace pagelab::cli
