#include "cli/output/text/timed_views.h"

#include <nlohmann/json.hpp>

#include "base/names.h"
#include "cli/output/text/table.h"
#include "cli/output/timed_words.h"

namespace pagelab::cli {

std::string machine_view(const Json& result) {
  const std::string sentence = machine_sentence(result);
  return sentence.empty() ? "" : wrapped(sentence);
}

std::string notes_view(const Json& result) {
  std::string text;
  for (const Json& note : result["notes"]) text += wrapped(printable(note.get<std::string>()));
  return text.empty() ? "" : "\n" + text;
}

}  // namespace pagelab::cli
