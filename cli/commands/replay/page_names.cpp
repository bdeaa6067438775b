#include "cli/commands/replay/page_names.h"

#include <fmt/format.h>

#include "base/errors.h"
#include "base/names.h"
#include "workloads/traces/text/tokens.h"

namespace pagelab::cli {

void PageNames::learn(Bytes page_size) {
  input_.expect_readings(2);
  const std::unique_ptr<ReferenceSource> source = input_.source(page_size)();
  const Trace& trace = input_.trace();
  for (auto block = source->next(); !block.empty(); block = source->next()) {
    for (const Reference& reference : block) {
      processes_.insert(reference.space);
      if (trace.has_page_names() && !names_.contains(reference.page))
        names_[reference.page] = trace.page_name(reference.page);
    }
  }
}

PageId PageNames::page_named(std::string_view name) {
  const std::size_t colon = name.rfind(':');
  Space process{};
  if (input_.trace().carries_processes()) {
    if (colon == name.npos) {
      throw InputError(fmt::format("{} names no process, but the trace has them; write it as in {}:{}", quote(name),
                                   input_.trace().process_id(Space{0}), printable(name)));
    }
    process = process_named(name.substr(0, colon));
    name.remove_prefix(colon + 1);
  } else if (colon != name.npos) {
    throw InputError(fmt::format("{} is no page; give its state as KEY=VALUE, as in {}:M=1", quote(name),
                                 printable(name.substr(0, colon))));
  }
  if (!names_.empty()) return {process, find_or_add(name)};
  if (const auto page = parse_number(name, 10)) return {process, Page{*page}};
  throw InputError(
      fmt::format("{} is not a page number, as the trace's pages are; write it as in 7 or 0x1f", quote(name)));
}

Space PageNames::process_named(std::string_view id) const {
  std::vector<std::string> ids;
  for (const Space process : processes_) {
    if (ids.emplace_back(input_.trace().process_id(process)) == id) return process;
  }
  throw InputError(unknown_name("process", id, ids));
}

/// Names that differ only in case are one page, unless the trace tells them apart.
Page PageNames::find_or_add(std::string_view name) {
  const std::string shown = printable(name);
  for (const auto& [page, known] : names_) {
    if (known == shown) return page;
  }
  for (const auto& [page, known] : names_) {
    if (std::ranges::equal(known, shown, {}, lower_case, lower_case)) return page;
  }
  const Page unused{UINT64_MAX - names_.size()};
  names_[unused] = shown;
  return unused;
}

std::string PageNames::name_of(PageId page) const {
  const auto known = names_.find(page.page);
  if (known == names_.end()) return input_.name_of(page);
  return (input_.trace().carries_processes() ? input_.trace().process_id(page.space) + ":" : "") + known->second;
}

}  // namespace pagelab::cli
