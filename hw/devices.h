#pragma once

#include <map>
#include <vector>

#include "hw/interrupter.h"
#include "hw/ports.h"

namespace pagelab {

/// Every device but the disks. Requests do not queue: each takes the time that it is given.
class Devices : public Interrupter, public DevicePort {
 public:
  explicit Devices(const sc_core::sc_module_name& name) : Interrupter(name) {}

  void start(ThreadId client, Duration done_at) override {
    working_.emplace(done_at, client);
    schedule(working_.begin()->first);
  }

  /// Acknowledges the interrupt, and hands over the clients whose requests are done, in order.
  void take_finished(std::vector<ThreadId>& clients) {
    acknowledge();
    clients.clear();
    clients.swap(finished_);
  }

 private:
  void on_event(Duration now) override {
    while (!working_.empty() && working_.begin()->first <= now) {
      finished_.push_back(working_.extract(working_.begin()).mapped());
    }
    schedule(working_.empty() ? kNever : working_.begin()->first);
  }

  std::multimap<Duration, ThreadId> working_;
  std::vector<ThreadId> finished_;
};

}  // namespace pagelab
