// Scenarios as TOML and JSON. One that resolves must resolve to the same from the text that results print of it.
#include <nlohmann/json.hpp>

#include "base/errors.h"
#include "lab/scenario/settings.h"
#include "tests/fuzz/support.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) {
  const Json resolved = to_json(resolve(parse_settings(input, "fuzz.toml")));
  for (const std::string& text : {to_toml(resolved), resolved.dump()}) {
    try {
      ensure(to_json(resolve(parse_settings(text, "again"))) == resolved, "a resolved scenario reads back the same");
    } catch (const InputError& error) {
      throw RunError(std::string("a resolved scenario does not read back: ") + error.what());
    }
  }
}

}  // namespace pagelab::fuzz
