#include "lab/replay/variable_replay.h"

#include <fmt/format.h>

#include <algorithm>
#include <boost/unordered/unordered_flat_map.hpp>
#include <deque>
#include <list>

#include "base/units.h"
#include "lab/replay/step_order.h"

namespace pagelab {
namespace {

class VariableMemory {
 public:
  VariableMemory(VariableRule rule, const ReplaySettings& settings) : rule_(rule), settings_(settings) {
    result_.counts.legend = "~n is how many references of its process have passed since its last use";
    begin_from(settings.start);
    if (settings.steps) record_frames(result_.counts.start);
  }

  void reference(const Reference& reference) {
    if (settings_.steps) {
      check_step_count(result_.counts.steps.size() + 1);
      result_.counts.steps.push_back({reference});
    }
    Holder& process = holder(reference.space);
    ++process.now;
    const auto found = process.places.find(reference.page);
    const bool faults = found == process.places.end();
    if (!faults) {
      found->second->last_use = process.now;
      process.pages.splice(process.pages.end(), process.pages, found->second);
    }
    if (rule_.kind == VariableRule::Kind::working_set) evict_used_before(process, process.now - span() + 1);
    if (faults) fault(process, {reference.space, reference.page});
    process.pages.back().modified |= reference.access == Access::store;

    ++references_;
    frames_summed_ += static_cast<double>(in_use_);
    if (settings_.steps) record_frames(result_.counts.steps.back());
  }

  VariableResult finish() {
    result_.mean_frames = ratio(frames_summed_, references_);
    if (settings_.steps) order_steps(result_.counts, settings_);
    return std::move(result_);
  }

 private:
  using Time = std::int64_t;  ///< the first reference is at 1, so the pages of a start state were used at 0 or before

  struct HeldPage {
    PageId page;
    Time last_use;
    bool modified;
  };

  struct Holder {
    std::list<HeldPage> pages;  ///< the least recently used first
    boost::unordered_flat_map<Page, std::list<HeldPage>::iterator> places;
    Time now = 0;
    Time last_fault = 0;
  };

  Time span() const { return static_cast<Time>(rule_.references); }

  Holder& holder(Space process) {
    if (number(process) >= holders_.size()) holders_.resize(number(process) + 1);
    return holders_[number(process)];
  }

  /// Where no times are given, each process has just used its pages, one after another.
  void begin_from(const StartState& start) {
    for (const StartPage& given : start.pages) {
      Holder& process = holder(given.page.space);
      if (start.now == 0) {
        for (HeldPage& earlier : process.pages) --earlier.last_use;
      }
      load(process, {given.page, -static_cast<Time>(start.now - given.used), given.modified});
    }
    for (Holder& process : holders_)
      process.pages.sort([](const HeldPage& a, const HeldPage& b) { return a.last_use < b.last_use; });
  }

  void fault(Holder& process, PageId page) {
    if (rule_.kind == VariableRule::Kind::pff && process.now - process.last_fault > span())
      evict_used_before(process, std::max<Time>(process.last_fault, 1));
    process.last_fault = process.now;
    load(process, {page, process.now, false});
    ReplayResult& counts = result_.counts;
    ++counts.faults;
    counts.faults_by_process.resize(holders_.size());
    ++counts.faults_by_process[number(page.space)];
    if (settings_.steps) counts.steps.back().fault = true;
  }

  void load(Holder& process, const HeldPage& held) {
    process.places[held.page.page] = process.pages.insert(process.pages.end(), held);
    result_.peak_frames = std::max(result_.peak_frames, ++in_use_);
    if (!settings_.steps) return;
    check_step_tables(1, in_use_);
    if (frames_.size() < in_use_) frames_.push_back(nullptr);
    *std::ranges::find(frames_, nullptr) = &process.pages.back();
  }

  void evict_used_before(Holder& process, Time time) {
    for (; !process.pages.empty() && process.pages.front().last_use < time; process.pages.pop_front()) {
      const HeldPage& victim = process.pages.front();
      process.places.erase(victim.page.page);
      --in_use_;
      result_.counts.writes += victim.modified ? 1 : 0;
      if (!settings_.steps) continue;
      *std::ranges::find(frames_, &victim) = nullptr;
      result_.counts.steps.back().victims.push_back(victim.page);
      if (victim.modified) result_.counts.steps.back().written.push_back(victim.page);
    }
  }

  void record_frames(ReplayStep& step) {
    step.frames.resize(frames_.size());
    for (std::size_t i = 0; i < frames_.size(); ++i) {
      const HeldPage* held = frames_[i];
      if (held == nullptr) continue;
      step.frames[i] = {held->page, fmt::format("~{}", holder(held->page.space).now - held->last_use), i};
    }
  }

  VariableRule rule_;
  const ReplaySettings& settings_;
  std::deque<Holder> holders_;           ///< by process
  std::vector<const HeldPage*> frames_;  ///< kept up only for steps; null where a frame is free
  std::uint64_t in_use_ = 0;
  std::uint64_t references_ = 0;
  double frames_summed_ = 0;
  VariableResult result_;
};

}  // namespace

VariableResult replay_variable(const SourceFactory& open, VariableRule rule, const ReplaySettings& settings) {
  VariableMemory memory(rule, settings);
  const std::unique_ptr<ReferenceSource> source = open();
  for (auto block = source->next(); !block.empty(); block = source->next()) {
    for (const Reference& reference : block) memory.reference(reference);
  }
  return memory.finish();
}

}  // namespace pagelab
