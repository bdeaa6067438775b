#include "cli/commands/common/request.h"

#include <spdlog/spdlog.h>

#include <algorithm>
#include <filesystem>

#include "base/names.h"
#include "cli/commands/common/recorded_program.h"
#include "workloads/shipped/shipped_files.h"

namespace pagelab::cli {
namespace {

constexpr const char* kBuiltInScenario = "thrashing";

struct ShortForm {
  const char* flag;
  const char* value;
  const char* key;
};
constexpr std::array<ShortForm, 7> kShortForms{{{"--preset", "NAME", "preset"},
                                                {"--frames", "N", "memory.frames"},
                                                {"--page-size", "SIZE", "memory.page_size"},
                                                {"--policy", "NAME", "os.policy"},
                                                {"--prefetch", "NAME", "os.prefetch"},
                                                {"--seed", "N", "seed"},
                                                {"--format", "NAME", "process.format"}}};

/// A bare word that is no file was most likely meant as the name of something that ships with the program.
void reject_unknown_word(const std::string& word) {
  std::error_code ignored;
  if (word == "-" || word.find_first_of("/.") != std::string::npos || std::filesystem::exists(word, ignored) ||
      is_shipped_trace(word))
    return;
  std::vector<std::string> names;
  for (const EmbeddedFile& scenario : shipped_scenarios()) names.emplace_back(scenario.name);
  for (const ShippedTrace& trace : shipped_traces()) names.emplace_back(trace.name);
  throw InputError(unknown_name("file, scenario or shipped trace", word, names));
}

/// The files in a sweep's folder look like results, but they cannot be run again, since they name no trace.
void reject_stored_run(const std::string& path, const Settings& settings) {
  for (const std::filesystem::path trace : traces_named(settings)) {
    std::error_code ignored;
    if (!trace.filename().string().starts_with("digest:") || std::filesystem::exists(trace, ignored)) continue;
    throw InputError(
        fmt::format("{} is from a sweep's folder, which keeps only a digest of each trace; to run it again, start "
                    "from the result that the sweep prints with --json",
                    quote(path)));
  }
}

Settings settings_from(const Arguments& arguments) {
  const std::vector<std::string> inputs = arguments.all("INPUT");
  const std::vector<std::string> strings = arguments.all("--refs");
  const std::optional<std::string> program = program_name(arguments);
  const bool has_scenario = !inputs.empty() && names_scenario(inputs.front());
  Settings settings = has_scenario ? load_settings(inputs.front()) : Settings{};
  if (has_scenario) reject_stored_run(inputs.front(), settings);
  if (program && inputs.empty() && strings.empty() && (arguments.has("--format") || arguments.has("--addresses"))) {
    throw InputError("--format and --addresses are for a trace in a file, and there is only a program; remove them");
  }
  if (inputs.empty() && strings.empty() && !program) {
    const auto shipped = shipped_scenarios();
    settings = parse_settings(find_named(shipped, "scenario", kBuiltInScenario).contents, kBuiltInScenario);
  }
  for (const std::string& trace : std::span(inputs).subspan(has_scenario ? 1 : 0)) {
    if (names_scenario(trace))
      throw InputError(fmt::format("{} is a scenario; give only one, before any trace", quote(trace)));
    reject_unknown_word(trace);
    settings.processes.push_back({"", {{"trace", trace, "the command line"}}});
  }
  for (const std::string& string : strings) settings.processes.push_back({"--refs", {{"refs", string, "--refs"}}});
  if (program) {
    const std::string name = std::filesystem::path(program_words(arguments).front()).filename();
    settings.processes.push_back({"", {{"trace", *program, "the command line"}, {"name", name, "the command line"}}});
  }
  return settings;
}

}  // namespace

std::vector<Parameter> timed_parameters(const std::vector<Parameter>& more) {
  std::vector<Parameter> all{
      {"INPUT", "", "A scenario (a .toml file, a result's .json or a shipped name), then traces, each a process", true},
      {"--refs", "STRING", "A reference string as a process, with w after a write; repeats", true},
      {"--set", "KEY=VALUE", "Overrides a key; repeats. process.KEY goes for every process. See `pagelab list keys`",
       true}};
  for (const ShortForm& form : kShortForms)
    all.push_back({form.flag, form.value, fmt::format("Short for --set {}={}", form.key, form.value)});
  all.push_back({"--addresses", "", "A trace's bare numbers are addresses; short for --set process.addresses=true"});
  all.push_back({"--check", "", "Verify page contents and the kernel's tables during the run"});
  all.push_back({"-v,--verbose", "", "Follow each fault through its steps, on standard error"});
  all.insert(all.end(), more.begin(), more.end());
  return all;
}

Request::Request(const Arguments& arguments)
    : settings(settings_from(arguments)),
      inputs(arguments.all("INPUT")),
      check(arguments.has("--check")),
      log(arguments.has("--verbose")) {
  for (const std::string& text : arguments.all("--set")) settings.overrides.push_back(parse_assignment(text, "--set"));
  for (const ShortForm& form : kShortForms) {
    const auto value = arguments.text(form.flag);
    if (!value) continue;
    const auto is_same = [&](const Setting& setting) { return same_name(setting.key, form.key); };
    if (std::ranges::any_of(settings.overrides, is_same)) {
      throw InputError(fmt::format("{} and --set {} are both given; keep one", form.flag, form.key));
    }
    settings.overrides.push_back({form.key, *value, form.flag});
  }
  if (arguments.has("--addresses")) settings.overrides.push_back({"process.addresses", "true", "--addresses"});
  for (const std::string& text : arguments.all("--vary")) {
    const Axis& axis = axes.emplace_back(Axis::parse(text));
    if (axis.key == "process.trace") inputs.insert(inputs.end(), axis.values.begin(), axis.values.end());
  }
  std::ranges::copy(traces_named(settings), std::back_inserter(inputs));
  std::ranges::copy(program_words(arguments), std::back_inserter(inputs));
  if (log) spdlog::set_level(spdlog::level::debug);
}

ShownSources::ShownSources() {
  on_progress = [this](const std::string& path, const Trace& trace) {
    if (progress_.due()) progress_.update(trace.share_read(), printable(path));
  };
}

void ShownSources::record_program(const Arguments& arguments, const Settings& settings) {
  const std::optional<std::string> name = program_name(arguments);
  if (!name) return;
  resolve_unchecked(settings);
  provide(*name, record_as_trace(arguments, [&](const std::string& note) { warn(note); }));
}

void ShownSources::print_descriptions() const {
  Progress::erase_line();
  for (const std::string& line : descriptions()) fmt::print(stderr, "{}\n", line);
}

}  // namespace pagelab::cli
