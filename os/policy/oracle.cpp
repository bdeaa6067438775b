#include "os/policy/oracle.h"

namespace pagelab {
namespace {

/// How far an endless program is read ahead.
constexpr std::uint64_t kHorizon = 1U << 22;

template <class Visit>
void read_through(const Program& program, Visit visit) {
  for (const SourceFactory& open : program.threads) {
    const auto source = open();
    for (std::uint64_t read = 0; !program.endless || read < kHorizon;) {
      const std::span<const Reference> block = source->next();
      if (block.empty()) break;
      visit(block);
      read += block.size();
    }
  }
}

/// A stream in which each page that a call reads or writes is a reference, to the space that `space_of` gives its file.
class CallsAsReferences final : public ReferenceSource {
 public:
  CallsAsReferences(std::unique_ptr<ReferenceSource> source, PageSize page_size,
                    std::function<Space(const std::string&)> space_of)
      : source_(std::move(source)), page_size_(page_size), space_of_(std::move(space_of)) {}

  std::span<const Reference> next() override {
    while (rest_.empty()) {
      const Batch batch = source_->next_batch();
      if (batch.event == nullptr) return batch.references;
      if (batch.event->kind != Event::Kind::read && batch.event->kind != Event::Kind::write) continue;
      rest_ = pages_touched(number(batch.event->offset), batch.event->length, page_size_);
      file_ = space_of_(batch.event->file);
    }
    page_ = {.page = rest_.first, .space = file_};
    rest_.first = rest_.first + 1;
    return {&page_, 1};
  }

 private:
  std::unique_ptr<ReferenceSource> source_;
  PageSize page_size_;
  std::function<Space(const std::string&)> space_of_;
  PageRange rest_;
  Space file_{};
  Reference page_;
};

}  // namespace

void Oracle::prepare(const Needs& needs) {
  is_needed_ = needs.future || needs.profile;
  for (Process& process : processes_) {
    const Program& program = process.program;
    const bool studies = process.prefetcher && process.prefetcher->needs_profile();
    if ((is_needed_ || studies) && program.is_hosted()) {
      throw InputError(
          "this policy or prefetcher reads the references ahead of time, which a host's transactions do "
          "not allow; choose one that works online");
    }
    if (studies) read_through(program, [&](auto block) { process.prefetcher->study(block); });
    if (needs.profile) {
      read_through(program, [&](auto block) {
        for (const Reference& reference : block) profile_.count({process.id, reference.page});
      });
    }
  }
}

void Oracle::add_view(const MemoryObject& object, const View& view) {
  views_.try_emplace(object.id, Views{view, {}}).first->second.living.insert(view);
}

Space Oracle::space_of(const std::string& file) {
  return files_.try_emplace(file, Space{static_cast<std::uint32_t>(files_.size() + 1)}).first->second;
}

std::uint64_t Oracle::now_of(const Process& process) {
  std::uint64_t steps = 0;
  for (const Thread& thread : process.threads) steps += thread.position;
  return steps;
}

Foresight& Oracle::future_of(const Thread& thread) {
  std::unique_ptr<Foresight>& future = futures_[thread.id];
  if (future) return *future;
  const Program& program = thread.process.program;
  const SourceFactory& open = program.threads[place_in_process(thread)];
  auto source = std::make_unique<CallsAsReferences>(open(), page_size_,
                                                    [this](const std::string& file) { return space_of(file); });
  const std::uint64_t reach = program.relatives ? UINT64_MAX : program.reach;  // the pages of calls have no bound
  return *(future = std::make_unique<Foresight>(std::move(source), program.endless, kHorizon, reach));
}

std::optional<std::uint64_t> Oracle::distance_to_next_use(const PageRecord& page) {
  std::set<View>& views = views_[page.object->id].living;
  std::erase_if(views, [&](const View& view) { return processes_[number(view.process)].has_ended(); });
  std::optional<std::uint64_t> soonest;
  for (const View& view : views) {
    const Process& user = processes_[number(view.process)];
    const Page name = view.name_of(page.index);
    if (page.is_private() && user.space.private_page_at(name) != &page) continue;
    for (const Thread& thread : user.threads) {
      const auto use =
          thread.has_ended() ? std::nullopt : future_of(thread).next_use({view.space, name}, thread.position);
      if (use) soonest = std::min(soonest.value_or(UINT64_MAX), *use - thread.position);
    }
  }
  return soonest;
}

std::uint64_t Oracle::rank(PageId page) {
  const View& view = views_[page.space].first;
  return view.space == Space{} ? profile_.rank({view.process, view.name_of(page.page)}) : UINT64_MAX;
}

}  // namespace pagelab
