#include "cli/output/text/translate_view.h"

#include <fmt/format.h>

#include <algorithm>

#include "base/names.h"
#include "cli/output/text/table.h"
#include "cli/output/text/timed_views.h"

namespace pagelab::cli {
namespace {

std::string listing_text(const Listing& listing) {
  if (listing.rows.empty()) return fmt::format("\n{} is empty.\n", listing.title);
  std::vector<TextTable::Column> columns;
  for (const std::string& title : listing.columns) columns.push_back({title});
  TextTable table(columns);
  for (const std::vector<std::string>& row : listing.rows) table.add(row);
  return fmt::format("\n{}\n{}", listing.title, table.render(2));
}

/// Two lines: the bits of each field, and under them its name and value.
std::vector<std::string> field_lines(const std::vector<BitField>& fields) {
  std::vector<std::string> bits;
  std::vector<std::string> labels;
  for (const BitField& field : fields) {
    const std::string label = field.name + ": " + field.value;
    const std::size_t width = &field == &fields.back() ? 0 : std::max(label.size(), field.bits.size());
    bits.push_back(pad(field.bits, width, Align::left));
    labels.push_back(pad(label, width, Align::left));
  }
  return {fmt::format("{}", fmt::join(bits, " | ")), fmt::format("{}", fmt::join(labels, " | "))};
}

std::string story_text(const TranslationWords& words, const TranslatedAddress& row, std::size_t position) {
  std::string text = fmt::format("\n{}. {}\n", position, words.title(row));
  for (Stage& stage : words.stages(row)) {
    if (stage.name == "split") {
      if (row.indices.size() == 1) stage.sentences.clear();  // the fields say the same
      std::ranges::copy(field_lines(words.virtual_fields(row)), std::back_inserter(stage.sentences));
    }
    for (const std::string& sentence : stage.sentences)
      text += fmt::format("   {:10}{}\n", &sentence == &stage.sentences.front() ? stage.name : "", printable(sentence));
  }
  return text;
}

}  // namespace

std::string translate_text(const TranslationWords& words, const Json& result, bool tells_stories) {
  std::string text;
  for (const std::string& line : words.machine()) text += wrapped(printable(line));
  const std::string reading = printable(result["read_as"].get<std::string>());
  text += wrapped("The input is read as" + reading.substr(reading.find(':') + 1) + ".");  // without its format's name
  const std::vector<TranslatedAddress>& rows = words.translated.rows;
  for (std::size_t i = 0; tells_stories && i < rows.size(); ++i) text += story_text(words, rows[i], i + 1);
  text += listing_text(words.address_table());
  if (!tells_stories) text += "--steps tells the way of each.\n";
  text += listing_text(words.page_table()) + listing_text(words.tlb_table());
  text += "\n" + wrapped("Free frames: " + words.free_frames()) + "\n" + wrapped(words.totals());
  text += "Effective access time by the textbook's formula, with the hit ratio h and the fault rate p:\n";
  for (const std::string& line : words.formulas()) text += "  " + line + "\n";
  return text + notes_view(result);
}

}  // namespace pagelab::cli
