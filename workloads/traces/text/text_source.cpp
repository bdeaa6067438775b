#include "workloads/traces/text/text_source.h"

#include <fmt/format.h>

#include "base/names.h"
#include "base/units.h"
#include "workloads/traces/text/tokens.h"

namespace pagelab {

TextSource::TextSource(std::unique_ptr<Lookahead> text, TextStart start, LongLines long_lines, char delimiter)
    : line_(start.line),
      text_(std::move(text)),
      long_lines_(long_lines),
      delimiter_(delimiter),
      first_line_(start.line) {
  text_->skip(start.offset);
}

std::span<Record> TextSource::next() {
  while (const std::size_t size = load_lines()) {
    blank_typography(buffer_.data(), buffer_.data() + size);
    if (records_.size() <= size / bytes_per_record_) records_.resize(size / bytes_per_record_ + 1);
    try {
      Record* const end = parse(buffer_.data(), buffer_.data() + size, records_.data());
      if (is_cut_) --line_;
      if (end != records_.data()) return {records_.data(), end};
    } catch (const InputError& error) {
      const bool may_be_title = line_ == first_line_ && after_line(buffer_.data()) != buffer_.data() + size;
      throw InputError(fmt::format(
          "line {}: {}{}", line_, error.what(),
          may_be_title ? fmt::format(". If the line is a title or holds parameters, add --format auto:skip={}", line_)
                       : ""));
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
    whole_rows(size);
    return size;
  }
  const std::size_t whole = whole_rows(size);
  if (whole == 0) return cut_long_line();
  carried_ = loaded.substr(whole);
  return whole;
}

/// Joins the lines of each row among the buffer's first `size` bytes, and returns the size of the rows that are whole.
std::size_t TextSource::whole_rows(std::size_t size) {
  char* const begin = buffer_.data();
  const char* const end = delimiter_ == ' ' ? begin + size : join_quoted_lines(begin, begin + size, {&delimiter_, 1});
  return std::string_view(begin, end).rfind('\n') + 1;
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
