#include "lab/scenario/settings.h"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "base/errors.h"
#include "base/names.h"
#include "lab/scenario/saved.h"
#include "workloads/shipped/shipped_files.h"
#include "workloads/traces/input/file.h"
#include "workloads/traces/input/unpack.h"
#include "workloads/traces/trace.h"

namespace pagelab {
namespace {

constexpr std::size_t kLargestScenario = 4U << 20;
constexpr std::size_t kLargestResult = 64U << 20;
constexpr std::ptrdiff_t kMostDotsInALine = 200;

std::string read_text(File& file, std::size_t most) {
  const Unpacked text = decode_text({std::make_unique<Lookahead>(file.stream()), {}});
  std::string contents;
  std::array<char, 1U << 16> buffer{};
  while (const std::size_t count = text.bytes->read(buffer)) {
    contents.append(buffer.data(), count);
    if (contents.size() > most)
      throw InputError(fmt::format("it is over {}, too large for a scenario", format_bytes(Bytes{most})));
  }
  return contents;
}

class TomlReader {
 public:
  explicit TomlReader(std::string name) : name_(std::move(name)) {}

  Settings read(std::string_view text) const {
    check_dots(text);
    toml::table root;
    try {
      root = toml::parse(text);
    } catch (const toml::parse_error& error) {
      throw InputError(
          fmt::format("{}: {}{}", place(error.source()), printable(error.description()), hint(text, error)));
    }
    Settings settings;
    if (const toml::node* processes = root.get("process")) {
      if (!processes->is_array_of_tables()) {
        throw InputError(place(processes->source()) + ": a process starts with [[process]], in double brackets");
      }
      for (const toml::node& process : *processes->as_array()) {
        flatten(*process.as_table(), "",
                settings.processes.emplace_back(ProcessSettings{place(process.source()), {}}).settings);
      }
      root.erase("process");
    }
    flatten(root, "", settings.file);
    return settings;
  }

 private:
  std::string place(const toml::source_region& region) const { return fmt::format("{}:{}", name_, region.begin.line); }

  /// The parser limits how deep values nest, but follows a dotted key as deep as it goes.
  void check_dots(std::string_view text) const {
    std::size_t number = 0;
    for (const std::string_view line : split(text, "\n")) {
      ++number;
      if (line.starts_with('#') || std::ranges::count(line, '.') <= kMostDotsInALine) continue;
      throw InputError(fmt::format("{}:{}: this nests too deeply; keys look like memory.frames", name_, number));
    }
  }

  static std::string hint(std::string_view text, const toml::parse_error& error) {
    const std::vector<std::string_view> lines = split(text, "\n");
    const std::string_view line = lines[std::min<std::size_t>(error.source().begin.line, lines.size()) - 1];
    const bool lacks_quotes = line.find('=') != std::string_view::npos && line.find('"') == std::string_view::npos;
    return fmt::format(", in {}{}", quote(line),
                       lacks_quotes ? "; names, sizes and durations go in plain quotes, as in \"10ms\"" : "");
  }

  void flatten(const toml::table& table, const std::string& prefix, std::vector<Setting>& settings,
               int depth = 0) const {
    for (const auto& [name, node] : table) {
      const std::string key = prefix + std::string(name.str());
      const std::string where = place(node.source());
      if (depth > kDeepestNesting) throw InputError(where + ": this nests too deeply; keys look like memory.frames");
      if (node.is_array_of_tables()) {
        throw InputError(fmt::format("{}: [[{}]] is unknown; write [[process]], or single brackets for any other table",
                                     where, printable(key)));
      }
      if (node.is_table()) {
        if (node.as_table()->empty()) settings.push_back({key + ".", "", where});
        flatten(*node.as_table(), key + ".", settings, depth + 1);
      } else {
        settings.push_back(
            {key, at_place(where + ": " + printable(key), [&value = node] { return text_of(value); }), where});
      }
    }
  }

  static std::string text_of(const toml::node& node) {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* whole = node.as_integer()) return std::to_string(whole->get());
    if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
    if (const auto* flag = node.as_boolean()) return flag->get() ? "true" : "false";
    throw InputError("a key takes one number, text or truth value; to try several, use `pagelab sweep --vary`");
  }

  std::string name_;
};

Settings read_settings(File& file, const std::string& name, const std::string& folder) {
  const std::string text =
      at_place(name, [&] { return read_text(file, name.ends_with(".json") ? kLargestResult : kLargestScenario); });
  Settings settings = trim(text).starts_with('{') ? read_json(text, name) : TomlReader(name).read(text);
  for (ProcessSettings& process : settings.processes) {
    for (Setting& setting : process.settings) {
      if (!same_name(setting.key, "trace") || setting.value == "-" || setting.value.empty()) continue;
      const std::filesystem::path path = std::filesystem::path(folder) / setting.value;
      std::error_code ignored;
      if (!is_shipped_trace(setting.value) || std::filesystem::is_regular_file(path, ignored)) setting.value = path;
    }
  }
  return settings;
}

const EmbeddedFile* shipped_scenario(const std::string& name) {
  std::error_code ignored;
  if (std::filesystem::is_regular_file(name, ignored)) return nullptr;
  const auto all = shipped_scenarios();
  const auto found = std::ranges::find_if(all, [&](const EmbeddedFile& file) { return same_name(file.name, name); });
  return found == all.end() ? nullptr : &*found;
}

}  // namespace

Settings parse_settings(std::string_view text, const std::string& name, const std::string& folder) {
  return read_settings(*file_in_memory(text), name, folder);
}

bool names_scenario(const std::string& argument) {
  const std::string ending = std::filesystem::path(argument).extension();
  if (same_name(ending, ".toml") || shipped_scenario(argument) != nullptr) return true;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(argument, ignored)) return same_name(ending, ".json");
  std::string head(4096, ' ');
  std::ifstream(argument, std::ios::binary).read(head.data(), std::ssize(head));
  std::erase(head, '\0');  // as in UTF-16
  return head.find("[[process]]") != std::string::npos ||
         (same_name(ending, ".json") && head.find('{') != std::string::npos);
}

Settings load_settings(const std::string& argument) {
  if (const EmbeddedFile* file = shipped_scenario(argument))
    return parse_settings(file->contents, std::string(file->name));
  const std::string name = printable(argument);
  const auto file = at_place(name, [&] { return open_file(argument); });
  return read_settings(*file, name, std::filesystem::path(argument).parent_path());
}

std::vector<std::string> traces_named(const Settings& settings) {
  std::vector<std::string> traces;
  const auto collect = [&](const std::vector<Setting>& some, std::string_view key) {
    for (const Setting& setting : some) {
      if (same_name(setting.key, key)) traces.push_back(setting.value);
    }
  };
  for (const auto* some : {&settings.file, &settings.saved_point, &settings.overrides}) collect(*some, "process.trace");
  for (const ProcessSettings& process : settings.processes) collect(process.settings, "trace");
  return traces;
}

Setting parse_assignment(std::string_view text, const std::string& place) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) {
    throw InputError(fmt::format("{}: {} is not KEY=VALUE, as in memory.frames=64", place, quote(text)));
  }
  std::string_view value = trim(text.substr(equals + 1));
  if (value.size() >= 2 && value.starts_with('"') && value.ends_with('"')) value = value.substr(1, value.size() - 2);
  return {std::string(trim(text.substr(0, equals))), std::string(value), place};
}

}  // namespace pagelab
