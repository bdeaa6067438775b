#pragma once

#include "cli/output/translation_words.h"

namespace pagelab::cli {

Report translate_report(const TranslationWords& words, const Json& result);

}  // namespace pagelab::cli
