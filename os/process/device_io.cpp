#include "os/process/device_io.h"

#include "os/check/checker.h"

namespace pagelab {

void DeviceIo::start(Process& process, const Reference& buffer, Frame frame) {
  process.count(Count::io_requests);
  process.next_io += process.program.io_every;
  process.transfer = {buffer, frame};
  const IoBuffers mode = platform_.config.io_buffers;
  if (mode == IoBuffers::pin) memory_.pin(frame);
  if (mode == IoBuffers::copy && buffer.access != Access::store) {
    platform_.spend(platform_.config.copy_cost);
    touch(process, frame);
  }
  scheduler_.set_state(process, State::device);
  platform_.hw.devices.start(process.id(), platform_.now() + process.program.io_time);
}

void DeviceIo::finish(Process& process) {
  const IoBuffers mode = platform_.config.io_buffers;
  if (mode != IoBuffers::copy) {  // output through a kernel buffer left the process's page at the start
    const Frame frame = process.transfer->frame;
    touch(process, frame);
    if (mode == IoBuffers::pin) memory_.unpin(frame);
  }
  scheduler_.set_state(process, process.residence == Residence::outside ? State::suspended : State::ready);
}

void DeviceIo::copy_out(Process& process, Frame frame) {
  platform_.spend(platform_.config.copy_cost);
  touch(process, frame);
}

/// Moves the data to or from the frame, whichever page it holds by now, and ends the transfer.
void DeviceIo::touch(Process& process, Frame frame) {
  const Reference buffer = process.transfer->buffer;
  process.transfer.reset();
  if (checker_ != nullptr) checker_->on_transfer(process, buffer, frame);
  const FrameRecord& record = memory_.frames[frame];
  const PageTableEntry* entry = process.table.find(buffer.page);
  if (buffer.access == Access::store && entry->mapped && entry->frame == frame) record.pool->mark(frame, true);
}

}  // namespace pagelab
