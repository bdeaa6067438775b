#include <pagelab/command_line.h>

#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>
#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <cstring>

#include "base/errors.h"
#include "base/names.h"
#include "cli/commands/command.h"
#include "cli/commands/common/recorded_program.h"
#include "cli/host/interrupts.h"

namespace pagelab {
namespace cli {
namespace {

constexpr int kFailed = 1;
constexpr int kBadInput = 2;

std::string last_name(const Parameter& parameter) { return std::string(split(parameter.name, ",").back()); }

void declare(CLI::App& app, const Command& command) {
  std::string footer = fmt::format("Examples:\n  {}", fmt::join(command.examples, "\n  "));
  app.get_formatter()->column_width(28);
  app.allow_extras();
  for (const Parameter& parameter : command.parameters) {
    if (parameter.name == kProgramParameter) {
      footer = fmt::format("Last of all:\n  {:26}{}\n\n{}", parameter.name, parameter.help, footer);
      continue;
    }
    const bool is_positional = !parameter.name.starts_with('-');
    if (!is_positional && parameter.value.empty()) {
      app.add_flag(parameter.name, parameter.help)->disable_flag_override();
      continue;
    }
    CLI::Option* option = app.add_option(parameter.name, parameter.help)->type_name(parameter.value);
    if (parameter.repeats) option->take_all();
    if (parameter.repeats && is_positional) option->expected(0, -1)->allow_extra_args();
  }
  app.footer(footer);
}

void reject_extras(const CLI::App& app, const Command& command) {
  for (const std::string& extra : app.remaining()) {
    if (extra == "--") continue;
    if (!extra.starts_with('-')) {
      throw InputError(fmt::format("{} is one argument too many; see pagelab {} --help", quote(extra), command.name));
    }
    std::vector<std::string> names;
    for (const Parameter& parameter : command.parameters) {
      if (parameter.name.starts_with('-')) names.push_back(last_name(parameter));
    }
    throw InputError(fmt::format("{}: {}", command.name, unknown_name("option", split(extra, "=").front(), names)));
  }
}

int parse_and_run(const Command& command, int argc, const char* const* argv) {
  CLI::App app(command.summary, "pagelab " + command.name);
  declare(app, command);
  // The words after `--` go to the program, or to a repeating positional, as they are; CLI11 would take `[a,b]` and
  // `++` apart.
  auto rest = std::ranges::find_if(command.parameters, [](const Parameter& parameter) {
    return parameter.repeats && !parameter.name.starts_with('-');
  });
  const char* const* const end = argv + argc;
  const char* const* dashes = std::find(argv, end, std::string_view("--"));
  const auto program = std::ranges::find(command.parameters, kProgramParameter, &Parameter::name);
  if (program != command.parameters.end() && dashes != end && are_program_words({dashes + 1, end})) rest = program;
  if (rest == command.parameters.end()) dashes = end;
  try {
    app.parse(static_cast<int>(dashes - argv), argv);
  } catch (const CLI::CallForHelp&) {
    fmt::print("{}", app.help());
    return 0;
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see pagelab {} --help", printable(error.what()), command.name));
  }
  reject_extras(app, command);
  Arguments arguments;
  for (const Parameter& parameter : command.parameters) {
    if (parameter.name == kProgramParameter) continue;
    const CLI::Option* option = app.get_option(last_name(parameter));
    if (option->count() > 0) arguments.add(last_name(parameter), option->results());
  }
  if (end - dashes > 1) {
    std::vector<std::string> words = arguments.all(rest->name);
    words.insert(words.end(), dashes + 1, end);
    arguments.add(rest->name, words);
  }
  return command.run(arguments);
}

void print_overview(std::FILE* stream, const std::vector<Command>& all) {
  fmt::print(stream, "pagelab: a timed emulator of an MMU and an operating system's paging\n\n");
  fmt::print(stream, "Usage: pagelab COMMAND [ARGUMENT...]\n\n");
  for (const Command& command : all) fmt::print(stream, "  {:11}{}\n", command.name, command.summary);
  fmt::print(stream, "\nStart with `pagelab thrash`. `pagelab COMMAND --help` has options and examples.\n");
}

int dispatch(int argc, const char* const* argv) {
  const std::vector<Command> all = commands();
  const std::string_view first = argc > 1 ? argv[1] : "";
  if (first == "--version") {
    fmt::print("pagelab {}\n", PAGELAB_VERSION);
    return 0;
  }
  if (argc < 2 || first == "--help" || first == "-h" || first == "help") {
    print_overview(argc < 2 ? stderr : stdout, all);
    return argc < 2 ? kBadInput : 0;
  }
  return parse_and_run(find_named(all, "command", first), argc - 1, argv + 1);
}

int report_failure(std::string_view message, int status) {
  std::fputs(fmt::format("pagelab: {}\n", message).c_str(), stderr);
  return status;
}

}  // namespace
}  // namespace cli

int command_line(int argc, const char* const* argv) {
  spdlog::set_default_logger(
      std::make_shared<spdlog::logger>("pagelab", std::make_shared<spdlog::sinks::stderr_sink_mt>()));
  spdlog::set_pattern("%v");
  cli::handle_interrupts();
  try {
    const int status = cli::dispatch(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0) {
      throw RunError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
    }
    return status;
  } catch (const InputError& error) {
    return cli::report_failure(error.what(), cli::kBadInput);
  } catch (const std::bad_alloc&) {
    return cli::report_failure(kHostOutOfMemory, cli::kFailed);
  } catch (const std::exception& error) {
    return cli::report_failure(error.what(), cli::kFailed);
  }
}

}  // namespace pagelab
