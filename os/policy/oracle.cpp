#include "os/policy/oracle.h"

namespace pagelab {
namespace {

/// How far an endless program is read ahead.
constexpr std::uint64_t kHorizon = 1U << 22;

template <class Visit>
void read_through(const Program& program, Visit visit) {
  const auto source = program.open();
  for (std::uint64_t read = 0; !program.endless || read < kHorizon;) {
    const std::span<const Reference> block = source->next();
    if (block.empty()) break;
    visit(block);
    read += block.size();
  }
}

}  // namespace

void Oracle::prepare(std::deque<Process>& processes, const std::deque<AddressSpace>& shared, const Needs& needs) {
  for (Process& process : processes) {
    const Program& program = process.program;
    const bool studies = process.prefetcher && process.prefetcher->needs_profile();
    if ((needs.future || needs.profile || studies) && !program.open) {
      throw InputError(
          "this policy or prefetcher reads the references ahead of time, which a host's transactions do "
          "not allow; choose one that works online");
    }
    if (needs.future) futures_.emplace_back(program.open(), program.endless, kHorizon, program.reach);
    if (studies) read_through(program, [&](auto block) { process.prefetcher->study(block); });
    if (needs.profile) {
      read_through(program, [&](auto block) {
        for (const Reference& reference : block) profile_.count({process.id(), reference.page});
      });
    }
    profiled_as_.push_back(process.id());
  }
  for (const AddressSpace& space : shared) profiled_as_.push_back(space.members.front()->id());
}

std::optional<std::uint64_t> Oracle::distance_to_next_use(const PageRef& page) {
  std::optional<std::uint64_t> soonest;
  for (const Process* user : page.space->members) {
    if (user->state == State::exited || user->state == State::killed) continue;
    const std::uint64_t position = user->time().references;
    if (const auto use = futures_[number(user->id())].next_use({Space{}, page.page}, position)) {
      soonest = std::min(soonest.value_or(UINT64_MAX), *use - position);
    }
  }
  return soonest;
}

std::uint64_t Oracle::rank(PageId page) { return profile_.rank({profiled_as_[number(page.space)], page.page}); }

}  // namespace pagelab
