#include "os/process/device_io.h"

#include "os/check/checker.h"

namespace pagelab {

void DeviceIo::start(Thread& thread, const Transfer& transfer) {
  Process& process = thread.process;
  process.count(Count::io_requests);
  const std::uint64_t every = process.program.io_every;
  thread.next_io += ((thread.context.counters.references - thread.next_io) / every + 1) * every;
  thread.transfer = transfer;
  const IoBuffers mode = platform_.config.io_buffers;
  if (mode == IoBuffers::pin) pools_.pin(transfer.frame);
  if (mode == IoBuffers::copy && transfer.buffer.access != Access::store) copy_out(thread, transfer.frame);
  scheduler_.set_state(thread, State::device);
  platform_.ports.devices.start(thread.id, platform_.now() + process.program.io_time);
}

void DeviceIo::finish(Thread& thread) {
  const IoBuffers mode = platform_.config.io_buffers;
  if (mode != IoBuffers::copy) {  // output through a kernel buffer left the process's page at the start
    const Frame frame = thread.transfer->frame;
    touch(thread, frame);
    if (mode == IoBuffers::pin) pools_.unpin(frame);
  }
  scheduler_.wake(thread);
}

void DeviceIo::copy_out(Thread& thread, Frame frame) {
  platform_.spend(platform_.config.copy_cost);
  touch(thread, frame);
}

/// Moves the data to or from the frame, whichever page it holds by now, and ends the transfer.
void DeviceIo::touch(Thread& thread, Frame frame) {
  const Reference buffer = thread.transfer->buffer;
  thread.transfer.reset();
  const PageTableEntry* entry = thread.process.space.table.find(buffer.page);
  // Another thread may have stored to a copy of a pinned buffer. The device has then rightly sent the old contents.
  const bool was_copied = entry->private_page != nullptr && entry->private_page != frames_[frame].page;
  const bool is_pinned_output = platform_.config.io_buffers == IoBuffers::pin && buffer.access != Access::store;
  if (checker_ != nullptr && !(is_pinned_output && was_copied)) checker_->on_transfer(thread.process, buffer, frame);
  if (buffer.access == Access::store && entry->mapped && entry->frame == frame) frames_[frame].pool->mark(frame, true);
}

}  // namespace pagelab
