#pragma once

#include <string>
#include <vector>

#include "workloads/traces/text/text_source.h"
#include "workloads/traces/text/tokens.h"
#include "workloads/traces/text/vocabulary.h"

namespace pagelab {

/// The start of a trace, from which its format and its reading are worked out.
class Sample {
 public:
  static constexpr std::size_t kSize = 1 << 17;

  struct Line {
    std::string_view text;  ///< followed in memory by its '\n'
    Fields tokens;
    std::size_t label = 0;  ///< the length of any words in front of a list, which are not among the tokens

    /// Whether a comma or the like ends its first token, as in a row of a table. Any word at all may follow there.
    bool is_delimited() const;
  };

  /// `head` is the first kSize bytes, or all of a shorter trace.
  Sample(std::string_view head, bool is_text, std::string_view file_name);
  Sample(const Sample&) = delete;
  Sample& operator=(const Sample&) = delete;

  std::string_view bytes() const { return bytes_; }
  std::string_view file_name() const { return file_name_; }
  const std::vector<Line>& lines() const { return lines_; }

  /// Overrides the guess at how many lines are a title.
  void skip_lines(std::size_t count);

  /// Records that the user calls the trace's numbers addresses, whatever they look like.
  void expect_addresses() { expects_addresses_ = true; }
  bool expects_addresses() const { return expects_addresses_; }

  /// The index of the first line after any title.
  std::size_t body() const { return body_; }

  /// The lines of the body that have tokens.
  const std::vector<const Line*>& rows() const { return rows_; }

  /// The last line of the title, which may be a header; null if there is none.
  const Line* title() const;

  bool is_utf8() const;

  /// Whether the title has numbers between bytes that are not UTF-8, which may be the commas of another encoding.
  bool title_may_hide_pages() const;

  /// What the title's last line calls the column at `index`, if it is a header.
  std::optional<Role> role_at(std::size_t index) const;

  /// The commonest number of tokens in a row.
  std::size_t usual_width() const;

  /// The tokens at `index` of the rows that are long enough.
  Fields column(std::size_t index) const;

  TextStart start_of(std::size_t line) const;

  /// For a description: what is passed over before `line`, if it is more than comments.
  std::string skipped_note(std::size_t line, std::string_view format) const;

 private:
  std::size_t title_length() const;
  void drop_label(Line& line);

  std::string bytes_;
  std::string_view file_name_;
  std::vector<Line> lines_;
  std::vector<const Line*> rows_;
  std::size_t body_ = 0;
  bool expects_addresses_ = false;
};

/// Whether more than half of `items` pass `test`. Detection goes by majority, so that a bad line is reported as that
/// and does not turn the file into another format.
template <class Items, class Test>
bool mostly(const Items& items, Test test) {
  std::size_t count = 0;
  for (const auto& item : items) count += test(item) ? 1 : 0;
  return 2 * count > items.size();
}

}  // namespace pagelab
