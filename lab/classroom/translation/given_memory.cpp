#include "lab/classroom/translation/given_memory.h"

#include <fmt/format.h>
#include <pagelab/options.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/errors.h"
#include "base/names.h"
#include "workloads/traces/text/tokens.h"

namespace pagelab {
namespace {

std::vector<std::string_view> listed_items(std::string_view text) {
  std::vector<std::string_view> items = split(text, ", ;\t\r\n");
  std::erase(items, "");
  return items;
}

class GivenMemoryReader {
 public:
  explicit GivenMemoryReader(const HardwareConfig& machine) : machine_(machine) {}

  void read_map(std::string_view text) {
    const std::vector<std::string_view> items = listed_items(text);
    if (items.size() > machine_.memory.user_frames()) {
      throw InputError(
          fmt::format("{} pages do not fit in the {} frames that a process can have; map fewer, or raise --frames",
                      items.size(), machine_.memory.user_frames()));
    }
    for (const std::string_view item : items) at_place(quote(item), [&] { add_page(item); });
  }

  void read_free(std::string_view text) {
    std::set<Frame> listed;
    for (const std::string_view item : listed_items(text == "none" ? "" : text)) {
      const Frame frame = frame_from(item);
      if (!listed.insert(frame).second) throw InputError(fmt::format("frame {} is listed twice; keep one", item));
      if (pages_in_.contains(frame))
        throw InputError(fmt::format("frame {} is not free, as --map puts page {} in it; change one of them", item,
                                     pages_in_[frame]));
      add_free(number(frame), number(frame) + 1);
    }
    if (listed.empty() && memory_.pages.empty())
      throw InputError("no frame is left for the process; list at least one");
  }

  void free_all_others() {
    std::uint64_t next = machine_.memory.kernel_frames;
    for (const auto& [frame, page] : pages_in_) {
      add_free(next, number(frame));
      next = number(frame) + 1;
    }
    add_free(next, machine_.memory.frames);
  }

  void read_tlb(std::string_view text) {
    for (const std::string_view item : listed_items(text)) {
      const Page page = page_from(item);
      if (!mapped_.contains(page))
        throw InputError(fmt::format("page {} is not in memory, so no TLB can hold it; add it to --map", item));
      if (std::ranges::count(memory_.in_tlb, page) > 0)
        throw InputError(fmt::format("page {} is listed twice; keep one", item));
      memory_.in_tlb.push_back(page);
    }
  }

  GivenMemory take() { return std::move(memory_); }

 private:
  void add_page(std::string_view item) {
    const std::vector<std::string_view> sides = split(item.substr(0, item.find(':')), "=");
    if (sides.size() != 2) throw InputError("this is not PAGE=FRAME; write it without spaces, as in 3=7 or 0x1f=7:M=1");
    Options options(item);
    const GivenPage given{page_from(sides[0]), frame_from(sides[1]), options.flag("R", false),
                          options.flag("M", false)};
    options.reject_unknown();
    if (!mapped_.insert(given.page).second)
      throw InputError(fmt::format("page {} is mapped twice, but a page is in one frame only; keep one", sides[0]));
    if (const auto [other, is_new] = pages_in_.emplace(given.frame, sides[0]); !is_new) {
      throw InputError(fmt::format("pages {} and {} are both in frame {}, but a frame holds one page; move one of them",
                                   other->second, sides[0], sides[1]));
    }
    memory_.pages.push_back(given);
  }

  /// Appends the frames from `first` up to, but not including, `end`.
  void add_free(std::uint64_t first, std::uint64_t end) {
    if (first == end) return;
    const FrameRun run{static_cast<Frame>(first), static_cast<Frame>(end - 1)};
    if (!memory_.free.empty() && number(memory_.free.back().last) + 1 == first) {
      memory_.free.back().last = run.last;
    } else {
      memory_.free.push_back(run);
    }
  }

  static std::uint64_t number_from(std::string_view text, std::string_view what) {
    if (const auto value = parse_number(text, 10)) return *value;
    throw InputError(fmt::format("{} is not a {} number; write it as in 12 or 0xC", quote(text), what));
  }

  Page page_from(std::string_view text) const {
    const std::uint64_t page = number_from(text, "page");
    if (page >> machine_.page_number_bits() == 0) return Page{page};
    throw InputError(
        fmt::format("page {} does not fit in the {} bits of a page number; lower it, or raise cpu.address_bits", text,
                    machine_.page_number_bits()));
  }

  Frame frame_from(std::string_view text) const {
    const std::uint64_t frame = number_from(text, "frame");
    const MemoryConfig& memory = machine_.memory;
    if (frame >= memory.frames)
      throw InputError(
          fmt::format("there is no frame {}, as the last is {}; lower it, or raise --frames", text, memory.frames - 1));
    if (frame < memory.kernel_frames) {
      throw InputError(
          fmt::format("frame {} is the kernel's, as memory.kernel_frames gives it the lowest {}; use another", text,
                      memory.kernel_frames));
    }
    return static_cast<Frame>(frame);
  }

  const HardwareConfig& machine_;
  GivenMemory memory_;
  std::set<Page> mapped_;
  std::map<Frame, std::string> pages_in_;  ///< each page as the user wrote it
};

}  // namespace

GivenMemory parse_given_memory(const MemoryTexts& texts, const HardwareConfig& machine) {
  GivenMemoryReader reader(machine);
  if (texts.map) at_place("--map", [&] { reader.read_map(*texts.map); });
  if (texts.free) {
    at_place("--free", [&] { reader.read_free(*texts.free); });
  } else {
    reader.free_all_others();
  }
  if (texts.tlb) at_place("--tlb", [&] { reader.read_tlb(*texts.tlb); });
  return reader.take();
}

}  // namespace pagelab
