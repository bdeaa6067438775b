#pragma once

#include <deque>
#include <map>

#include "os/platform.h"
#include "os/process/process.h"
#include "os/storage/contents.h"

namespace pagelab {

/// Proves that no store is lost. It follows a version of each page's contents through frames, swap and devices, and
/// keeps apart, knowing nothing of the kernel, what each process should find at each address. A mismatch is a RunError.
class Checker final : public Contents {
 public:
  Checker(const Platform& platform, const std::deque<Process>& processes)
      : platform_(platform), processes_(processes) {}

  void on_references(const Process& process, std::span<const Reference> references, std::span<const Frame> frames);

  /// A device, or the kernel for it, has read or filled `frame` as the page of `buffer`.
  void on_transfer(const Process& process, const Reference& buffer, Frame frame);

  void initialise(Frame frame, PageId page) override;
  void copy(Frame from, Frame to) override;
  void begin_write(Frame frame, Slot slot) override;
  void end_write(Slot slot) override;
  void end_read(Slot slot, Frame frame) override;

 private:
  struct Version {
    PageId origin;                     ///< the page, in the space from which its process or family started
    std::uint64_t store = UINT64_MAX;  ///< the last store to it, numbered across the run; 0 for none

    friend bool operator==(const Version&, const Version&) = default;
  };

  Space origin_of(Space space) const;
  Version& in(Frame frame);

  /// Compares, and then for a store makes a new version. Returns what is wrong, if anything.
  std::optional<std::string> access(const Process& process, const Reference& reference, Frame frame);
  [[noreturn]] void fail(const Process& process, const std::string& what) const;

  const Platform& platform_;
  const std::deque<Process>& processes_;
  std::uint64_t stores_ = 0;
  std::vector<PageMap<std::uint64_t>> expected_;  ///< by space: the last store to each page
  std::vector<Version> frames_;
  boost::unordered_flat_map<Slot, Version> slots_;
  std::multimap<Slot, Version> writing_;
};

}  // namespace pagelab
