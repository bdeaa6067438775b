#include "os/vm/sharing.h"

namespace pagelab {
namespace {

bool has_page(const AddressSpace& space, Page page) {
  const PageRecord* record = space.pages.find(page);
  return record != nullptr && record->exists;
}

bool is_text(const Process& process, Page page, Access access) {
  if (const auto& text_pages = process.program.text_pages) return number(page) < *text_pages;
  return access == Access::fetch || has_page(*process.shared, page);
}

}  // namespace

bool is_shared_page(const Process& process, Page page, Access access) {
  if (process.shared == nullptr || has_page(process.own, page)) return false;
  return process.program.share != Share::text || is_text(process, page, access);
}

PageRef page_at(Process& process, Page page, Access access) {
  return PageRef::in(is_shared_page(process, page, access) ? *process.shared : process.own, page);
}

bool may_anticipate(Process& process, Page page, unsigned page_number_bits) {
  const Program& program = process.program;
  if (number(page) >> page_number_bits != 0 || (program.limit && page >= *program.limit)) return false;
  if (program.share != Share::text || program.text_pages) return true;
  return has_page(process.own, page) || has_page(*process.shared, page);
}

}  // namespace pagelab
