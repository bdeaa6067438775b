#include "lab/machine/sources.h"

#include <fmt/format.h>

#include "base/names.h"

namespace pagelab {

Sources::OpenTrace& Sources::open(const ProcessSpec& spec) {
  const std::pair key(spec.trace, spec.format);
  const auto known = traces_.find(key);
  if (known != traces_.end()) return known->second;
  return traces_.emplace(key, OpenTrace{spec.trace, open_trace(spec.trace, spec.format), {}}).first->second;
}

void Sources::keep(OpenTrace& open) const {
  open.trace->keep([&] {
    if (on_progress) on_progress(open.path, *open.trace);
  });
}

const std::vector<Summary>& Sources::summary_of(OpenTrace& open, PageSize page_size) const {
  if (!open.summaries.contains(page_size)) {
    keep(open);
    open.summaries[page_size] = summarise(*open.trace->read(page_size));
  }
  return open.summaries[page_size];
}

std::vector<std::string> Sources::descriptions() const {
  std::vector<std::string> lines;
  for (const auto& [key, open] : traces_) {
    lines.push_back(fmt::format("Reading {} as {}", open.path == "-" ? "standard input" : printable(open.path),
                                open.trace->description()));
  }
  return lines;
}

std::vector<std::string> Sources::warnings() const {
  std::vector<std::string> lines;
  for (const auto& [key, open] : traces_) std::ranges::copy(open.trace->warnings(), std::back_inserter(lines));
  return lines;
}

}  // namespace pagelab
