#include "os/process/device_io.h"

#include "os/check/checker.h"

namespace pagelab {

void DeviceIo::start(Thread& thread, const Transfer& transfer) {
  Process& process = thread.process;
  process.count(Count::io_requests);
  const std::uint64_t every = process.program.io_every;
  thread.next_io += ((process.time().references - thread.next_io) / every + 1) * every;
  thread.transfer = transfer;
  const IoBuffers mode = platform_.config.io_buffers;
  if (mode == IoBuffers::pin) pools_.pin(transfer.frame);
  if (mode == IoBuffers::copy && transfer.buffer.access != Access::store) copy_out(thread, transfer.frame);
  scheduler_.set_state(thread, State::device);
  platform_.ports.devices.start(process.id, platform_.now() + process.program.io_time);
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
  if (checker_ != nullptr) checker_->on_transfer(thread.process, buffer, frame);
  const PageTableEntry* entry = thread.process.space.table.find(buffer.page);
  if (buffer.access == Access::store && entry->mapped && entry->frame == frame) frames_[frame].pool->mark(frame, true);
}

}  // namespace pagelab
