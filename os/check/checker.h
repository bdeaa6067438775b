#pragma once

#include <map>

#include "os/check/expectations.h"
#include "os/platform.h"

namespace pagelab {

/// Proves that no store is lost, and that none is seen where it should not be. It follows a version of each page's
/// contents through frames, swap, files and devices, and compares each access with what Expectations says.
/// A mismatch is a RunError.
class Checker final : public Contents, public Observer {
 public:
  Checker(const Platform& platform, const std::deque<Process>& processes)
      : platform_(platform), expected_(processes, platform.hardware.memory.page_size) {}

  void on_references(const Process& process, std::span<const Reference> references, std::span<const Frame> frames);

  /// A device, or the kernel for it, has read or filled `frame` as the page of `buffer`.
  void on_transfer(const Process& process, const Reference& buffer, Frame frame);

  /// A `read` or `write` call has used `frame` as that page of its file.
  void on_file_access(const Process& process, const Event& call, Page index, Frame frame);

  void on_call(Duration /*now*/, const Thread& thread, const Event& call) override {
    expected_.follow(thread.process, call);
  }
  void on_page(Duration now, const PageEvent& event) override;

  void initialise(Frame frame, PageId page, std::string_view file) override;
  void overwrite(Frame frame, Page page, std::string_view file) override;
  void copy(Frame from, Frame to) override;
  void begin_write(Frame frame, Slot slot) override;
  void end_write(Slot slot) override;
  void end_read(Slot slot, Frame frame) override;

 private:
  Version& in(Frame frame);

  /// Compares, and then for a store makes a new version. Returns what is wrong, if anything.
  std::optional<std::string> access(const Process& process, const Reference& reference, Frame frame);
  std::optional<std::string> compare(const Process& process, Page page, Frame frame, const Version& wanted);
  [[noreturn]] void fail(const Process& process, const std::string& what) const;

  const Platform& platform_;
  Expectations expected_;
  std::uint64_t stores_ = 0;
  PageMap<Version> frames_;
  boost::unordered_flat_map<Slot, Version> slots_;
  std::multimap<Slot, Version> writing_;
};

}  // namespace pagelab
