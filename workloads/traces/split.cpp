// Each process's references gather in a small buffer, which is compressed and added to the file when it is full. So the
// file holds the parcels of all processes in any order, and each process keeps a list of its own.
// In a parcel, each item starts with its kind. A reference then has the step from the page before, and any weight.
#include "workloads/traces/split.h"

#include <array>
#include <utility>

#include "base/errors.h"
#include "workloads/traces/input/file.h"
#include "workloads/traces/pgt/chunks.h"
#include "workloads/traces/pgt/events.h"
#include "workloads/traces/pgt/writer.h"

namespace pagelab {
namespace {

constexpr std::size_t kFullParcel = 8192;  // in bytes, before compression

/// The kind of a reference is its access, and these flags.
constexpr unsigned kItemAccess = 3;
constexpr unsigned kItemStarts = 4;
constexpr unsigned kItemWeighted = 8;
constexpr unsigned kItemEvent = 16;

struct Parcel {
  std::uint64_t position;
  std::size_t size;
};

struct SplitFile {
  std::unique_ptr<File> file;
  std::vector<std::vector<Parcel>> parcels;  ///< for each process
};

class ParcelWriter {
 public:
  void add(const Reference& reference, const Weight* weight) {
    Process& process = process_of(reference.space);
    const std::uint64_t page = number(reference.page);
    pgt::put_number(process.buffer, static_cast<unsigned>(reference.access) |
                                        (reference.starts_instruction ? kItemStarts : 0) |
                                        (weight != nullptr ? kItemWeighted : 0));
    pgt::put_number(process.buffer, pgt::zigzag(page - std::exchange(process.page, page)));
    if (weight != nullptr) {
      pgt::put_number(process.buffer, weight->references);
      pgt::put_number(process.buffer, weight->instructions);
    }
    if (process.buffer.size() >= kFullParcel) flush(process);
  }

  void add(Event event) {
    if (event.kind == Event::Kind::fork) process_of(event.child);
    Process& process = process_of(std::exchange(event.space, Space{}));
    pgt::put_number(process.buffer, kItemEvent);
    process.encoder.put(process.buffer, event);
    if (process.buffer.size() >= kFullParcel) flush(process);
  }

  SplitFile finish() {
    SplitFile split;
    for (Process& process : processes_) {
      if (!process.buffer.empty()) flush(process);
      split.parcels.push_back(std::move(process.parcels));
    }
    split.file = file_.finish();
    return split;
  }

 private:
  struct Process {
    std::string buffer;
    std::uint64_t page = 0;
    pgt::EventEncoder encoder;
    std::vector<Parcel> parcels;
  };

  Process& process_of(Space space) {
    if (number(space) >= processes_.size()) processes_.resize(number(space) + 1);
    return processes_[number(space)];
  }

  void flush(Process& process) {
    std::string packed;
    pgt::put_part(packed, process.buffer, static_cast<int>(pgt::Effort::quick));
    file_.append(packed);
    process.parcels.push_back({written_, packed.size()});
    written_ += packed.size();
    process.buffer.clear();
  }

  ScratchFile file_;
  std::uint64_t written_ = 0;
  std::vector<Process> processes_;
};

class ParcelReader final : public BatchSource {
 public:
  ParcelReader(std::shared_ptr<const SplitFile> split, std::size_t process)
      : split_(std::move(split)), unread_(split_->parcels[process]) {}

  Batch next_batch() override {
    if (rest_.at_end() && !unread_.empty()) open_parcel();
    if (rest_.at_end()) return {};
    const unsigned form = next_form(rest_);
    if (form == kItemEvent) {
      rest_.number();
      event_ = decoder_.take(rest_);
      return {.event = &event_};
    }
    pgt::Cursor rest = rest_;  // a local copy can stay in registers
    std::size_t count = 0;
    for (; count < block_.size() && !rest.at_end() && next_form(rest) == form; ++count) {
      const std::uint64_t kind = rest.number();
      page_ += pgt::unzigzag(rest.number());
      block_[count] = {Page{page_}, Space{}, static_cast<Access>(kind & kItemAccess), (kind & kItemStarts) != 0};
      if (form != kItemWeighted) continue;
      weights_[count].references = static_cast<std::uint32_t>(rest.number());
      weights_[count].instructions = static_cast<std::uint32_t>(rest.number());
    }
    rest_ = rest;
    return {std::span(block_).first(count), std::span(weights_).first(form == kItemWeighted ? count : 0)};
  }

 private:
  /// Whether the next item is a plain reference, a weighted one or an event. A batch has items of one form.
  static unsigned next_form(const pgt::Cursor& items) { return items.peek() & (kItemWeighted | kItemEvent); }

  void open_parcel() {
    std::string packed(unread_.front().size, '\0');
    const std::size_t size = split_->file->stream_from(unread_.front().position)->fill(packed);
    ensure(size == packed.size(), "a temporary file holds what was written to it");
    pgt::unpack_part(pgt::Cursor(packed).text(), 2 * kFullParcel, parcel_);
    rest_ = pgt::Cursor(parcel_);
    unread_ = unread_.subspan(1);
  }

  std::shared_ptr<const SplitFile> split_;
  std::span<const Parcel> unread_;
  std::string parcel_;
  pgt::Cursor rest_;
  std::uint64_t page_ = 0;
  pgt::EventDecoder decoder_;
  Event event_;
  std::array<Reference, 256> block_;
  std::array<Weight, 256> weights_;
};

}  // namespace

std::vector<SourceFactory> split_by_process(ReferenceSource& mixed) {
  ParcelWriter writer;
  for (Batch batch = mixed.next_batch(); !batch.is_end(); batch = mixed.next_batch()) {
    if (batch.event != nullptr) writer.add(*batch.event);
    for (std::size_t i = 0; i < batch.references.size(); ++i) {
      writer.add(batch.references[i], batch.weights.empty() ? nullptr : &batch.weights[i]);
    }
  }
  const auto split = std::make_shared<const SplitFile>(writer.finish());
  std::vector<SourceFactory> streams;
  streams.reserve(split->parcels.size());
  for (std::size_t process = 0; process < split->parcels.size(); ++process) {
    streams.emplace_back([split, process] { return std::make_unique<ParcelReader>(split, process); });
  }
  return streams;
}

}  // namespace pagelab
