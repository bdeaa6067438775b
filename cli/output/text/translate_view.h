#pragma once

#include "cli/output/translation_words.h"

namespace pagelab::cli {

/// With `tells_stories`, the way of each address comes before the tables.
std::string translate_text(const TranslationWords& words, const Json& result, bool tells_stories);

}  // namespace pagelab::cli
