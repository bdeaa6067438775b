#pragma once

#include <deque>
#include <map>
#include <set>

#include "os/policy/replacement/foresight.h"
#include "os/process/process.h"

namespace pagelab {

/// What no real kernel knows, from a second reading of each program: the future for OPT, and profiles.
class Oracle {
 public:
  Oracle(std::deque<Process>& processes, PageSize page_size) : processes_(processes), page_size_(page_size) {}

  /// Reads ahead for whatever the policy and the processes' prefetchers ask for.
  void prepare(const Needs& needs);

  /// The process sees the object's page number `shift + p` at its page p.
  void note_view(const Process& process, const MemoryObject& object, std::uint64_t shift) {
    if (is_needed_) add_view(object, {process.id, Space{}, shift});
  }

  /// The process reads or writes the file by system calls.
  void note_calls(const Process& process, const MemoryObject& file) {
    if (is_needed_) add_view(file, {process.id, space_of(file.file), 0});
  }

  /// The thread has ended.
  void forget_future(const Thread& thread) { futures_.erase(thread.id); }

  void advance(Thread& thread, std::uint64_t steps) {
    thread.position += steps;
    now_ += steps;
  }

  /// The steps of all threads so far, as Thread::position counts them.
  std::uint64_t now() const { return now_; }

  /// The same for the threads of one process.
  static std::uint64_t now_of(const Process& process);

  /// How many steps lie before the page's next use. With several threads, it is as if the page's users ran from now
  /// on with no other between. It foresees no change of the regions.
  std::optional<std::uint64_t> distance_to_next_use(const PageRecord& page);

  /// A page that several use ranks as it does for the first of them.
  std::uint64_t rank(PageId page);

 private:
  /// How one process's stream names an object's pages. Addresses are in space 0, and each file's calls in another.
  struct View {
    Space process;
    Space space;
    std::uint64_t shift;

    Page name_of(Page index) const { return Page{number(index) - shift}; }
    friend auto operator<=>(const View&, const View&) = default;  // NOLINT(modernize-use-nullptr)
  };

  struct Views {
    View first;
    std::set<View> living;
  };

  void add_view(const MemoryObject& object, const View& view);
  Space space_of(const std::string& file);
  Foresight& future_of(const Thread& thread);

  std::deque<Process>& processes_;
  PageSize page_size_;
  bool is_needed_ = false;
  std::uint64_t now_ = 0;
  boost::unordered_flat_map<ThreadId, std::unique_ptr<Foresight>> futures_;
  boost::unordered_flat_map<Space, Views> views_;  ///< by object
  std::map<std::string, Space> files_;
  Profile profile_;
};

}  // namespace pagelab
