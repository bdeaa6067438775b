#pragma once

#include "hw/disk/disk_queue.h"
#include "hw/interrupter.h"
#include "hw/ports.h"

namespace pagelab {

/// A disk: a queue that works in SystemC's time, and interrupts as each request finishes.
class Disk : public Interrupter, public DiskPort {
 public:
  Disk(const sc_core::sc_module_name& name, std::unique_ptr<ServiceModel> model)
      : Interrupter(name), queue_(std::move(model)) {}

  void submit(const DiskRequest& request) override {
    catch_up(request.submitted);
    queue_.submit(request);
    schedule(queue_.next_finish());
  }

  Duration busy_time(Duration now) override {
    catch_up(now);
    return queue_.busy_time(now);
  }

  /// Acknowledges the interrupt, and hands over the finished requests, in order.
  void take_finished(std::vector<DiskRequest>& requests) {
    acknowledge();
    requests.clear();
    requests.swap(finished_);
  }

 private:
  void on_event(Duration now) override {
    queue_.finish(now, finished_);
    schedule(queue_.next_finish());
  }

  DiskQueue queue_;
  std::vector<DiskRequest> finished_;
};

}  // namespace pagelab
