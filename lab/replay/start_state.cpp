#include "lab/replay/start_state.h"

#include <fmt/format.h>
#include <pagelab/options.h>

#include <algorithm>
#include <set>

#include "base/errors.h"
#include "base/limits.h"
#include "base/names.h"
#include "base/units.h"

namespace pagelab {
namespace {

/// Books write the counters of aging in binary. So `0b101`, `0101` and `10100000` are binary, and `101` is decimal.
std::uint64_t parse_counter(std::string_view text) {
  const bool has_prefix = text.starts_with("0b");
  const std::string_view digits = text.substr(has_prefix ? 2 : 0);
  const bool may_be_binary = !digits.empty() && digits.size() <= 64 && digits.find_first_not_of("01") == digits.npos;
  if (!may_be_binary || !(has_prefix || digits.front() == '0' || digits.size() >= 8))
    return parse_count(text, 0, limits::kReferences);
  std::uint64_t value = 0;
  for (const char digit : digits) value = 2 * value + (digit - '0');
  return value;
}

/// One item of the list, with its times still as the user gave them.
struct ListedPage {
  std::string name;
  StartPage state;
  bool gives_loaded = false;
  bool gives_used = false;
};

/// The name may have a colon of its own, after its process. It ends where the first `KEY=VALUE` or `hand` begins.
ListedPage parse_listed_page(std::string_view item) {
  ListedPage listed;
  std::string fields = "a page's state";
  for (const std::string_view field : split(item, ":")) {
    const bool is_first = listed.name.empty();
    if (!is_first && same_name(field, "hand")) {
      fields += ":hand=1";
    } else if (!is_first && (field.find('=') != field.npos || fields.find(':') != fields.npos)) {
      fields += fmt::format(":{}", field);
    } else {
      listed.name += fmt::format("{}{}", is_first ? "" : ":", field);
    }
  }
  if (listed.name.empty() || listed.name.find('=') != std::string::npos)
    throw InputError("this names no page; join a page and its fields with colons and no spaces, as in 3:R=1:M=0");
  Options options(fields);
  StartPage& state = listed.state;
  listed.gives_loaded = options.text("loaded").has_value();
  listed.gives_used = options.text("used").has_value();
  state.loaded = options.count("loaded", 0, 0, limits::kReferences);
  state.used = options.count("used", state.loaded, 0, limits::kReferences);
  if (options.text("R")) state.referenced = options.flag("R", false);
  state.modified = options.flag("M", false);
  if (const auto counter = options.text("counter"))
    state.counter = at_place("counter", [&] { return parse_counter(*counter); });
  state.has_hand = options.flag("hand", false);
  options.reject_unknown();
  if (state.used < state.loaded)
    throw InputError(
        fmt::format("it is used at {}, before it is loaded at {}; swap the two", state.used, state.loaded));
  return listed;
}

/// Pages are compared by these fields, so one that lacks a field has no place among the others.
template <class Gives>
void expect_of_all_or_none(const std::vector<ListedPage>& pages, std::string_view field, Gives gives) {
  const auto lacking = std::ranges::find_if_not(pages, gives);
  if (lacking == pages.end() || std::ranges::none_of(pages, gives)) return;
  throw InputError(fmt::format("page {} has no `{}`, but others have; give it for all pages or for none",
                               quote(lacking->name), field));
}

}  // namespace

bool StartState::gives_hand() const { return std::ranges::any_of(pages, &StartPage::has_hand); }

std::vector<StartState::Past> StartState::history(bool for_policy_with_hand) const {
  std::vector<Past> all;
  for (std::uint32_t i = 0; i < pages.size(); ++i) all.push_back({Frame{i}, true});
  if (for_policy_with_hand && gives_hand()) {
    const auto hand = std::ranges::find_if(pages, &StartPage::has_hand) - pages.begin();
    std::rotate(all.begin(), all.begin() + hand, all.end());
    return all;
  }
  for (std::uint32_t i = 0; i < pages.size(); ++i) {
    if (pages[i].used > pages[i].loaded) all.push_back({Frame{i}, false});
  }
  std::ranges::stable_sort(all, {}, [this](const Past& past) {
    const StartPage& page = pages[number(past.frame)];
    return past.is_load ? page.loaded : page.used;
  });
  return all;
}

StartState StartState::of_process(Space process) const {
  StartState own{.now = now};
  for (const StartPage& page : pages) {
    if (page.page.space == process) own.pages.emplace_back(page).page.space = Space{0};
  }
  return own;
}

StartState parse_start_state(std::string_view text, const std::function<PageId(std::string_view)>& page_named) {
  std::vector<ListedPage> listed;
  std::optional<std::uint64_t> now;
  for (const std::string_view item : split(text, " \t\r\n,;")) {
    if (item.starts_with("now=")) {
      if (now) throw InputError("`now` is given twice; keep one");
      now = at_place("now", [&] { return parse_count(item.substr(4), 0, limits::kReferences); });
    } else if (!item.empty()) {
      listed.push_back(at_place(quote(item), [&] { return parse_listed_page(item); }));
    }
  }
  if (listed.empty())
    throw InputError("it lists no page; write them as in \"a b c\", or leave it out for an empty memory");
  expect_of_all_or_none(listed, "loaded", [](const ListedPage& page) { return page.gives_loaded; });
  expect_of_all_or_none(listed, "used", [](const ListedPage& page) { return page.gives_used; });
  expect_of_all_or_none(listed, "counter", [](const ListedPage& page) { return page.state.counter.has_value(); });

  StartState start;
  std::set<PageId> seen;
  for (ListedPage& page : listed) {
    page.state.page = page_named(page.name);
    if (!seen.insert(page.state.page).second)
      throw InputError(
          fmt::format("page {} is listed twice, but a page is in one frame only; keep one", quote(page.name)));
    if (page.state.has_hand && start.gives_hand())
      throw InputError(fmt::format("page {} has a second hand; keep one", quote(page.name)));
    if (now && page.state.used > *now)
      throw InputError(fmt::format("page {} is used at {}, which is after now={}; raise `now`", quote(page.name),
                                   page.state.used, *now));
    start.pages.push_back(page.state);
    start.now = std::max(start.now, now.value_or(page.state.used));
  }
  return start;
}

}  // namespace pagelab
