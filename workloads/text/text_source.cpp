#include "workloads/text/text_source.h"

#include <fmt/format.h>

#include "base/names.h"
#include "base/units.h"
#include "workloads/text/tokens.h"

namespace pagelab {

TextSource::TextSource(std::unique_ptr<Lookahead> text, TextStart start, LongLines long_lines)
    : line_(start.line), text_(std::move(text)), long_lines_(long_lines) {
  text_->skip(start.offset);
}

std::span<Record> TextSource::next() {
  while (const std::size_t size = load_lines()) {
    blank_typography(buffer_.data(), buffer_.data() + size);
    if (records_.size() <= size / 2) records_.resize(size / 2 + 1);
    try {
      Record* const end = parse(buffer_.data(), buffer_.data() + size, records_.data());
      if (is_cut_) --line_;
      if (end != records_.data()) return {records_.data(), end};
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {}: {}", line_, error.what()));
    }
  }
  finish();
  return {};
}

/// Fills the buffer, and returns the size of the whole lines in it.
std::size_t TextSource::load_lines() {
  continues_line_ = is_cut_;
  is_cut_ = false;
  std::size_t size = carried_.copy(buffer_.data(), carried_.size());
  size += text_->fill(std::span(buffer_).subspan(size, kLongestLine - size));
  carried_.clear();
  const std::string_view loaded(buffer_.data(), size);
  if (size < kLongestLine) {
    is_unfinished_ = size > 0 && loaded.back() != '\n';
    if (is_unfinished_) buffer_[size++] = '\n';
    return size;
  }
  const std::size_t whole = loaded.rfind('\n') + 1;
  if (whole == 0) return cut_long_line();
  carried_ = loaded.substr(whole);
  return whole;
}

std::size_t TextSource::cut_long_line() {
  const std::string_view loaded(buffer_.data(), kLongestLine);
  const std::size_t size = long_lines_ == LongLines::cut_anywhere ? kLongestLine : loaded.find_last_of(kSeparators) + 1;
  if (long_lines_ == LongLines::refuse || size == 0) {
    throw InputError(fmt::format("line {}: {} goes on for {} or more, which is the limit for a {}; is this a trace?",
                                 line_, quote(loaded), format_bytes(Bytes{kLongestLine}), size == 0 ? "word" : "line"));
  }
  carried_ = loaded.substr(size);
  is_cut_ = true;
  buffer_[size] = '\n';
  return size + 1;
}

}  // namespace pagelab
