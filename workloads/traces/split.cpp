// Each process's references gather in a small buffer, which is compressed and added to the file when it is full. So the
// file holds the parcels of all processes in any order, and each process keeps a list of its own.
// In a parcel, a reference is two numbers: the step from the page before, and its kind.
#include "workloads/traces/split.h"

#include <array>
#include <utility>

#include "base/errors.h"
#include "workloads/traces/input/file.h"
#include "workloads/traces/pgt/chunks.h"
#include "workloads/traces/pgt/writer.h"

namespace pagelab {
namespace {

constexpr std::size_t kFullParcel = 8192;  // in bytes, before compression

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
  void add(const Reference& reference) {
    if (number(reference.space) >= processes_.size()) processes_.resize(number(reference.space) + 1);
    Process& process = processes_[number(reference.space)];
    const std::uint64_t page = number(reference.page);
    pgt::put_number(process.buffer, pgt::zigzag(page - std::exchange(process.page, page)));
    pgt::put_number(process.buffer,
                    2U * static_cast<unsigned>(reference.access) + (reference.starts_instruction ? 1 : 0));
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
    std::vector<Parcel> parcels;
  };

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

class ParcelReader final : public ReferenceSource {
 public:
  ParcelReader(std::shared_ptr<const SplitFile> split, std::size_t process)
      : split_(std::move(split)), unread_(split_->parcels[process]) {}

  std::span<const Reference> next() override {
    if (rest_.at_end() && !unread_.empty()) open_parcel();
    std::size_t count = 0;
    for (; count < block_.size() && !rest_.at_end(); ++count) {
      page_ += pgt::unzigzag(rest_.number());
      const std::uint64_t kind = rest_.number();
      block_[count] = {Page{page_}, Space{}, static_cast<Access>(kind / 2), kind % 2 == 1};
    }
    return std::span(block_).first(count);
  }

 private:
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
  std::array<Reference, 256> block_;
};

}  // namespace

std::vector<SourceFactory> split_by_process(ReferenceSource& mixed) {
  ParcelWriter writer;
  for (auto block = mixed.next(); !block.empty(); block = mixed.next()) {
    for (const Reference& reference : block) writer.add(reference);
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
