#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/address.h"
#include "base/reference.h"

namespace pagelab {

/// What the numbers of a trace are, where its format leaves that open.
enum class BareNumbers { as_they_look, addresses };

/// A trace as a user names it: a file, a pipe, `-`, or a shipped trace's name. Every failure is an InputError.
class Trace {
 public:
  virtual ~Trace() = default;

  /// The format and how it is read, with the option that changes any reading that the evidence left open.
  virtual std::string description() const = 0;

  /// Whether references carry process ids, and so differ in Reference::space.
  virtual bool carries_processes() const = 0;

  /// Whether its readings may have events. Such a trace always carries processes, and the first reading checks all the
  /// events before it gives any.
  virtual bool has_events() const = 0;

  /// For a trace whose references have weights, the page size at which it was condensed. Smaller pages are refused.
  virtual std::optional<PageSize> condensed_at() const = 0;

  /// For a recording that was timed, the CPU time that all its processes took in a native run.
  virtual std::optional<Duration> cpu_time() const = 0;

  /// The id that the trace gives to `space`, once a reading has met it.
  virtual std::string process_id(Space space) const = 0;

  /// Whether its pages are names, such as `a`, rather than numbers.
  virtual bool has_page_names() const = 0;

  /// The page as the trace writes it: its name, where pages have names, or its number.
  virtual std::string page_name(Page page) const = 0;

  /// Tells the trace that the user gave a page size. If that size changes none of its pages, a warning will say so.
  virtual void note_chosen_page_size() = 0;

  /// What is doubtful in the way that it is read, and what readings so far have skipped.
  virtual std::vector<std::string> warnings() const = 0;

  /// Streams the trace from its start. Readings are independent of each other, also across fork(), and must not
  /// outlive the trace. A pipe can be read only once, unless keep() came first.
  virtual std::unique_ptr<ReferenceSource> read(PageSize page_size) = 0;

  /// The same for pages of any size from 1 byte up, such as the 100 of an exercise. No MMU has those.
  virtual std::unique_ptr<ReferenceSource> read_at_any_size(Bytes page_bytes) = 0;

  /// Makes repeated readings possible and cheap, by way of a temporary .pgt file that has no name. Does nothing for a
  /// trace that is a .pgt file already, or the second time.
  /// `on_progress` is called every few thousand references.
  virtual void keep(const std::function<void()>& on_progress = {}) = 0;

  /// How much of the file the latest reading, or keep(), has taken: 0 to 1. It is unknown for a pipe.
  virtual std::optional<double> share_read() const = 0;
};

/// Opens a trace and works out its format from its content, unless `format` (`NAME` or `NAME:KEY=VALUE`) says.
std::shared_ptr<Trace> open_trace(const std::string& path, const std::string& format = "",
                                  BareNumbers numbers = BareNumbers::as_they_look);

/// A reference string typed by the user, as for `replay --refs`.
std::shared_ptr<Trace> trace_from_text(const std::string& text, const std::string& format = "",
                                       BareNumbers numbers = BareNumbers::as_they_look);

struct ShippedTrace {
  std::string_view name;
  std::string_view summary;
};

std::vector<ShippedTrace> shipped_traces();

/// Whether `name` is that of a trace that ships inside the program.
bool is_shipped_trace(const std::string& name);

}  // namespace pagelab
