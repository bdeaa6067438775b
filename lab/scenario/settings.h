// A scenario as the user gave it: keys and values as text, each with its place, before any has a meaning.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "lab/scenario/scenario.h"

namespace pagelab {

constexpr int kDeepestNesting = 8;  ///< of tables in a scenario file

struct Setting {
  std::string key;
  std::string value;
  std::string place;  ///< `study.toml:12`, `--set`
};

struct ProcessSettings {
  std::string place;
  std::vector<Setting> settings;
};

struct Settings {
  std::vector<Setting> file;
  std::vector<ProcessSettings> processes;
  std::vector<Setting> overrides;     ///< later ones win; `process.KEY` goes for every process
  std::vector<Setting> saved_point;   ///< the varied values of a saved study's first point; `overrides` win over them
  bool has_first_presets = false;     ///< these repeat work of the first release, whose presets set fewer keys
  std::vector<std::string> warnings;  ///< about the file that these were read from
};

/// Parses TOML, or the JSON of a result or of its `scenario`, in any encoding. Traces are relative to `folder`.
Settings parse_settings(std::string_view text, const std::string& name, const std::string& folder = "");

/// Whether a stored scenario, which spells out every key, was resolved by the first release.
bool is_of_first_release(const Json& scenario);

/// Whether `argument` is to be taken for a scenario, and not for a trace.
bool names_scenario(const std::string& argument);

/// Reads a scenario file, or a shipped scenario.
Settings load_settings(const std::string& argument);

/// Splits `KEY=VALUE`.
Setting parse_assignment(std::string_view text, const std::string& place);

/// Lays the preset, the file and the overrides over the defaults. Throws InputError for a bad key or value.
Scenario resolve(const Settings& settings);

/// The same with no warnings and no check_machine(), for a machine whose memory is yet to be picked.
Scenario resolve_unchecked(const Settings& settings);

/// Every trace that the settings name, whether or not a later setting replaces it.
std::vector<std::string> traces_named(const Settings& settings);

/// Throws InputError, with the cause, for a machine or kernel that cannot work. resolve() calls it.
void check_machine(const Scenario& scenario);

}  // namespace pagelab
