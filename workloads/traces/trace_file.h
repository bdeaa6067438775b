#pragma once

#include "workloads/traces/formats/format.h"
#include "workloads/traces/input/file.h"
#include "workloads/traces/input/unpack.h"
#include "workloads/traces/pgt/layout.h"
#include "workloads/traces/trace.h"

namespace pagelab {

using BatchWatcher = std::function<void(const RecordBatch&)>;

/// The one kind of Trace. Beyond that interface it gives the records, which converting needs.
class TraceFile final : public Trace {
 public:
  /// What stands around each of the trace's errors. Either may be empty.
  struct Wording {
    std::string name;
    std::string_view advice;
  };

  TraceFile(std::string name, std::unique_ptr<File> file, const std::string& format, BareNumbers numbers);

  /// A trace that owns its bytes.
  TraceFile(std::string name, std::string bytes, const std::string& format,
            BareNumbers numbers = BareNumbers::as_they_look);

  std::string description() const override { return description_; }
  bool carries_processes() const override { return interpretation_.carries_processes; }
  bool has_events() const override { return interpretation_.extras.has_events; }
  std::optional<PageSize> condensed_at() const override;
  std::optional<Duration> cpu_time() const override { return interpretation_.extras.cpu_time; }
  std::string process_id(Space space) const override;
  bool has_page_names() const override { return unit() == Unit::names; }
  std::string page_name(Page page) const override;
  void note_chosen_page_size() override;
  std::vector<std::string> warnings() const override { return metadata_.warnings(); }
  std::unique_ptr<ReferenceSource> read(PageSize page_size) override;
  std::unique_ptr<ReferenceSource> read_at_any_size(Bytes page_bytes) override;
  void keep(const std::function<void()>& on_progress = {}) override;
  std::optional<double> share_read() const override { return file_->share_read(); }

  Unit unit() const { return interpretation_.unit; }

  /// The header of a copy as .pgt.
  pgt::Header header() const { return {unit(), carries_processes(), "", interpretation_.extras}; }

  const TraceMetadata& metadata() const { return metadata_; }

  /// Whether the text writes its numbers in base 10.
  bool is_decimal() const { return interpretation_.is_decimal; }

  /// A reading, as for read(). It calls `on_batch`, if there is one, with each batch.
  std::unique_ptr<RecordSource> records(BatchWatcher on_batch = {});

 private:
  void interpret(const std::string& format, BareNumbers numbers);
  void take_stored_numbers_as_addresses();
  void check_events();
  void check_page_size(Bytes page_bytes) const;
  std::unique_ptr<RecordSource> unchecked_records(BatchWatcher on_batch);
  std::unique_ptr<Lookahead> reopen();

  Wording wording_;
  std::string own_bytes_;
  std::unique_ptr<File> file_;
  std::unique_ptr<File> original_;     ///< after keep(), for the readings that began before
  std::unique_ptr<Lookahead> unread_;  ///< the stream that was sampled, until a reading takes it
  bool is_text_ = false;
  bool is_kept_ = false;
  bool user_chose_unit_ = false;
  bool names_pages_in_decimal_ = false;
  Interpretation interpretation_;
  std::string description_;
  TraceMetadata metadata_;
};

/// As open_trace().
std::shared_ptr<TraceFile> open_trace_file(const std::string& path, const std::string& format, BareNumbers numbers);

}  // namespace pagelab
