#include "cli/commands/replay/options.h"

#include <fmt/format.h>
#include <pagelab/options.h>

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"
#include "cli/commands/common/trace_input.h"
#include "cli/host/messages.h"
#include "workloads/traces/text/tokens.h"

namespace pagelab::cli {
namespace {

StepOrder parse_step_order(const std::string& text) {
  struct Choice {
    std::string_view name;
    StepOrder order;
  };
  constexpr std::array<Choice, 3> kOrders{
      {{"frames", StepOrder::frames}, {"queue", StepOrder::queue}, {"stack", StepOrder::stack}}};
  return find_named(kOrders, "order", text).order;
}

bool asks_for_marks(const Arguments& arguments) { return same_name(arguments.text("--tick").value_or(""), "marks"); }

ReplaySettings read_replay_settings(const Arguments& arguments) {
  ReplaySettings settings;
  if (arguments.has("--tick") && !asks_for_marks(arguments))
    settings.tick = arguments.count("--tick", 0, 1, limits::kReferences);
  settings.load_bit = arguments.count("--load-bit", 1, 0, 1) == 1;
  settings.seed = arguments.count("--seed", 1, 0, UINT64_MAX);
  settings.steps = arguments.has("--steps");
  settings.order = arguments.parse("--order", "frames", parse_step_order);
  settings.counts_by_process = arguments.has("--quotas");
  if (settings.steps && arguments.has("--csv") && !arguments.has("--html"))
    throw InputError("--csv has no place for --steps; use --json");
  if (arguments.has("--order") && !settings.steps) throw InputError("--order arranges the table of --steps; add that");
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
  return contenders;
}

QuotaChoice parse_quotas(const std::string& text) {
  if (text.empty() || !is_letter(text.front())) {
    std::vector<std::uint64_t> frames;
    for (const std::string_view quota : split(text, ",")) frames.push_back(parse_count(quota, 1, limits::kFrames));
    return {fmt::format("{}", fmt::join(frames, ",")), frames};
  }
  struct Rule {
    std::string_view name;
    std::string_view option;
    VariableRule usual;
  };
  constexpr std::array<Rule, 2> kRules{{{"working-set", "window", {VariableRule::Kind::working_set, 4}},
                                        {"pff", "interval", {VariableRule::Kind::pff, 2}}}};
  Options options(text);
  const Rule& rule = find_named(kRules, "rule", options.name());
  const std::uint64_t references = options.count(rule.option, rule.usual.references, 1, limits::kReferences);
  options.reject_unknown();
  return {fmt::format("{}:{}={}", rule.name, rule.option, references), VariableRule{rule.usual.kind, references}};
}

}  // namespace

ReplayOptions::ReplayOptions(const Arguments& arguments)
    : settings(read_replay_settings(arguments)),
      contenders(read_contenders(arguments)),
      page_sizes(arguments.parse("--page-size", "4KiB", parse_page_sizes)),
      ticks_at_marks(asks_for_marks(arguments)) {
  if (const auto text = arguments.text("--frames"))
    frames = at_place("--frames", [&] { return parse_count_list(*text, 1, limits::kFrames); });
  for (const std::string& text : arguments.all("--quotas"))
    quotas.push_back(at_place("--quotas", [&] { return parse_quotas(text); }));
  const bool has_fixed_quotas = std::ranges::any_of(
      quotas, [](const QuotaChoice& choice) { return !std::holds_alternative<VariableRule>(choice.way); });
  uses_policies = quotas.empty() || has_fixed_quotas || arguments.has("--policy") || arguments.has("--frames");

  if (arguments.has("--start") && page_sizes.size() > 1)
    throw InputError("--start lists pages of one size; give one --page-size");
  if (!ticks_at_marks) return;
  if (!arguments.has("--refs")) throw InputError("--tick marks takes its ticks from a string; give it with --refs");
  if (arguments.has("--drop-repeats"))
    throw InputError("--drop-repeats would drop a use that follows a tick; leave it out, or --tick marks");
  if (has_fixed_quotas)
    throw InputError("under --quotas each process has a clock of its own; give --tick a number of its references");
}

/// A reference is one item of the string, or two where it has an R or W beside it, or one letter where they are joined.
std::vector<std::uint64_t> find_tick_marks(std::string string, std::uint64_t references) {
  blank_typography(string.data(), string.data() + string.size());
  std::vector<std::uint64_t> items_before;
  std::vector<std::uint64_t> letters_before;
  std::uint64_t items = 0;
  std::uint64_t letters = 0;
  for (const std::string_view stretch : split(string, "|")) {
    const std::string lines = std::string(stretch) + '\n';
    Fields tokens;
    for (const char* at = lines.data(); at != lines.data() + lines.size();) {
      at = split_line(at, ' ', tokens);
      items += tokens.size();
      for (const std::string_view token : tokens) letters += token.size();
    }
    items_before.push_back(items);
    letters_before.push_back(letters);
  }
  const bool has_pairs =
      items == 2 * references && std::ranges::all_of(items_before, [](std::uint64_t count) { return count % 2 == 0; });
  if (items != references && !has_pairs && letters != references)
    throw InputError("--tick marks: it is unclear where the ticks fall; leave only pages and `|` in the string");
  std::vector<std::uint64_t> marks = items == references || has_pairs ? items_before : letters_before;
  marks.pop_back();
  for (std::uint64_t& mark : marks) mark /= has_pairs ? 2 : 1;
  return marks;
}

void note_idle_options(const Arguments& arguments, const ReplayOptions& options) {
  const auto any_has = [&](bool CheckedPoint::*trait) {
    return options.uses_policies && std::ranges::any_of(options.contenders, trait);
  };
  const bool has_bars = arguments.text("--refs").value_or("").find('|') != std::string::npos;
  if (arguments.has("--tick") && !any_has(&CheckedPoint::ticks))
    print_note("--tick changes nothing, as none of these policies uses the clock");
  if (options.ticks_at_marks && !has_bars) print_note("the string has no `|`, so the clock never ticks");
  if (!arguments.has("--tick") && has_bars && any_has(&CheckedPoint::ticks))
    print_note("`|` only separates pages here; add --tick marks to make each one a tick");
  if (options.settings.start.gives_hand() && !any_has(&CheckedPoint::hand))
    print_note("the hand in --start changes nothing, as none of these policies has one that can be set");
  if (options.settings.start.gives_counters() && !any_has(&CheckedPoint::counters))
    print_note("the counters in --start change nothing; they are for aging, nfu, lfu and mfu");
  for (const char* option : {"--prefetch", "--load-bit"}) {
    if (!options.uses_policies && arguments.has(option))
      print_note(fmt::format("{} changes nothing, as this rule for --quotas uses no policy", option));
  }
}

}  // namespace pagelab::cli
