#pragma once

#include <vector>

#include "workloads/traces/input/byte_source.h"
#include "workloads/traces/record.h"

namespace pagelab {

/// Where the data of a text begins, after any title.
struct TextStart {
  std::size_t offset = 0;
  std::uint64_t line = 1;
};

/// The part that all text formats share: it hands a format runs of whole lines, and puts the line's number in front of
/// the format's errors.
class TextSource : public RecordSource {
 public:
  static constexpr std::size_t kLongestLine = 1 << 16;

  /// After the lines that parse() gets, this many bytes can be read, so that it may load whole words.
  static constexpr std::size_t kSlack = 32;

  std::span<Record> next() final;

 protected:
  /// What becomes of a longer line than kLongestLine. One that is cut reaches parse() in pieces, as if they were lines.
  enum class LongLines { refuse, cut_between_tokens, cut_anywhere };

  /// With the `delimiter` of a CSV table, a row whose quoted field holds newlines reaches parse() as one line.
  TextSource(std::unique_ptr<Lookahead> text, TextStart start, LongLines long_lines, char delimiter = ' ');

  /// Turns lines, each ending in '\n', into records at `out`, and returns their end. It adds one to `line_` for each
  /// line that it has finished. There is room for one record for every `bytes_per_record_`.
  virtual Record* parse(const char* at, const char* end, Record* out) = 0;

  /// Is called at the end of the text.
  virtual void finish() {}

  /// Whether parse() has the file's last line, and the file gave it no newline.
  bool is_unfinished() const { return is_unfinished_; }

  /// Whether the first line that parse() has is a later piece of a long one.
  bool continues_line() const { return continues_line_; }

  std::uint64_t line_;
  std::size_t bytes_per_record_ = 2;

 private:
  std::size_t load_lines();
  std::size_t cut_long_line();
  std::size_t whole_rows(std::size_t size);

  std::unique_ptr<Lookahead> text_;
  LongLines long_lines_;
  char delimiter_;
  std::uint64_t first_line_;
  std::vector<char> buffer_ = std::vector<char>(kLongestLine + 1 + kSlack);
  std::string carried_;  ///< the start of a line whose end has not come yet
  std::vector<Record> records_;
  bool is_unfinished_ = false;
  bool is_cut_ = false;
  bool continues_line_ = false;
};

}  // namespace pagelab
