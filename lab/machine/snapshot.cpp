#include "lab/machine/snapshot.h"

#include <nlohmann/json.hpp>

#include "lab/scenario/parts.h"

namespace pagelab {
namespace {

using Counts = Tally<Count, std::uint64_t>;

std::vector<Accounts> accounts_between(const Snapshot& from, const Snapshot& to) {
  std::vector<Accounts> all;
  for (std::size_t i = 0; i < to.processes.size(); ++i)
    all.emplace_back(to.processes[i].accounts) -= from.processes[i].accounts;
  return all;
}

std::uint64_t faults_in(const Counts& counts) { return counts[Count::major_faults] + counts[Count::minor_faults]; }

Counts total_counts(std::span<const Accounts> all) {
  Counts total;
  for (const Accounts& accounts : all) total += accounts.counts;
  return total;
}

Json size_json(double bytes) { return bytes < 0x1p63 ? Json(static_cast<std::uint64_t>(bytes)) : Json(bytes); }

void add_counts(Json& json, const Counts& counts) {
  for (std::size_t i = 0; i < Counts::kSize; ++i) {
    const auto count = static_cast<Count>(i);
    if (count == Count::major_faults) json["faults"] = faults_in(counts);
    const std::string name = name_of(count);
    const std::size_t dot = name.find('.');
    (dot == std::string::npos ? json : json[name.substr(0, dot)])[name.substr(dot + 1)] = counts[count];
  }
}

/// Waits overlap, so their sum over many processes can pass the range of a Duration, though not of 128 bits.
void add_access_time(Json& json, std::span<const Accounts> all) {
  __extension__ using Wide = __int128;
  const std::uint64_t references = total_counts(all)[Count::references];
  const auto mean = [&](Wide picoseconds) { return ratio(picoseconds, references) / 1000; };
  Json parts;
  Wide whole = 0;
  for (std::size_t i = 0; i < static_cast<std::size_t>(Part::size); ++i) {
    Wide sum = 0;
    for (const Accounts& accounts : all) sum += accounts.parts[static_cast<Part>(i)].count();
    parts[name_of(static_cast<Part>(i))] = mean(sum);
    whole += sum;
  }
  json["eat_ns"] = mean(whole);
  json["eat_parts_ns"] = parts;
}

Json pressure_json(const Snapshot& from, const Snapshot& to) {
  return {{"some", ratio(to.pressure.some - from.pressure.some, to.now - from.now)},
          {"full", ratio(to.pressure.full - from.pressure.full, to.now - from.now)}};
}

/// Compares processes by the share of the CPU that each had while it lived, and was not waiting for a child.
Json fairness_json(std::span<const Accounts> all) {
  double sum = 0;
  double squares = 0;
  double least = 1;
  double living = 0;
  for (const Accounts& accounts : all) {
    const auto& in = accounts.time_in;
    const Duration life =
        in[State::ready] + in[State::running] + in[State::paging] + in[State::device] + in[State::suspended];
    const bool only_makes_calls =
        accounts.counts[Count::references] == 0 && accounts.user == Duration{} &&
        accounts.counts[Count::cache_hits] + accounts.counts[Count::cache_misses] + accounts.counts[Count::forks] > 0;
    if (life == Duration{} || only_makes_calls) continue;
    const double share = ratio(accounts.user, life);
    sum += share;
    squares += share * share;
    least = std::min(least, share);
    ++living;
  }
  if (sum == 0) return {{"jain", 1.0}, {"least_share", 1.0}};
  return {{"jain", std::min(1.0, sum * sum / (living * squares))},
          {"least_share", std::min(1.0, least * living / sum)}};
}

}  // namespace

Json nanoseconds_json(Duration duration) {
  return duration.count() % 1000 == 0 ? Json(duration.count() / 1000) : Json(nanoseconds(duration));
}

Json system_json(const Snapshot& from, const Snapshot& to, const Scenario& scenario) {
  const std::vector<Accounts> all = accounts_between(from, to);
  const Counts counts = total_counts(all);
  const Duration elapsed = to.now - from.now;
  Json json{{"time_ns", nanoseconds_json(elapsed)},
            {"cpu_utilization", ratio(to.user - from.user, elapsed)},
            {"disk_utilization", std::min(1.0, ratio(to.disk_busy.paging - from.disk_busy.paging, elapsed))},
            {"cpu_ns",
             {{"user", nanoseconds_json(to.user - from.user)},
              {"kernel", nanoseconds_json(to.kernel - from.kernel)},
              {"idle", nanoseconds_json(to.idle - from.idle)}}}};
  add_access_time(json, all);

  const Json& parts = json["eat_parts_ns"];
  const double access = parts["tlb"].get<double>() + parts["walk"].get<double>() + parts["memory"].get<double>();
  const double p = ratio(counts[Count::major_faults], counts[Count::references]);
  const double fault = nanoseconds(nominal_fault_time(scenario));
  json["textbook"] = {{"eat_ns", (1 - p) * access + p * fault}, {"p", p}, {"access_ns", access}, {"fault_ns", fault}};

  add_counts(json, counts);
  double table_bytes = 0;
  for (const Snapshot::OfProcess& process : to.processes) table_bytes += process.page_table_bytes;
  json["page_table_bytes"] = size_json(table_bytes);
  json["killed"] = std::ranges::count(to.processes, State::killed, &Snapshot::OfProcess::state);
  json["fairness"] = fairness_json(all);
  json["warmup"] = {{"time_ns", nanoseconds_json(from.now)}, {"references", from.references}};
  json["pressure"] = pressure_json(from, to);
  json["peak_frames"] = to.peak_frames + scenario.hardware.memory.kernel_frames;
  json["file_disk_utilization"] = std::min(1.0, ratio(to.disk_busy.files - from.disk_busy.files, elapsed));
  json["overhead_frames"] = to.overhead_frames;
  json["excess_frames"] = to.excess_frames;
  return json;
}

std::vector<std::string> caveats_of(const Json& system) {
  std::vector<std::string> notes;
  if (system.value("killed", 0.0) > 0) {
    notes.emplace_back(
        "A process was killed: it reached outside its address space or its regions, or stored to shared text.");
  }
  if (system.value("excess_frames", 0.0) > 0) {
    notes.emplace_back(
        "Page tables and compressed pages needed over three quarters of memory, and the rest of them was not counted. "
        "A real kernel would have killed a process, so these figures are too good.");
  }
  if (system.value("zero_refills", 0.0) > system.value("major_faults", 0.0)) {
    notes.emplace_back(
        "Pages that were never stored to come back as zeros, with no read, and here they outnumber the major "
        "faults. If they are a file's pages, --set os.first_touch=disk.");
  }
  return notes;
}

Json processes_json(const Snapshot& from, const Snapshot& to, const std::vector<std::string>& names) {
  const std::vector<Accounts> all = accounts_between(from, to);
  Json rows = Json::array();
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Accounts& accounts = all[i];
    const Snapshot::OfProcess& last = to.processes[i];
    Json row{{"name", names[i]}, {"state", name_of(last.state)}};
    Duration life = accounts.time_in[State::running];
    Json waits;
    for (const State state : {State::ready, State::paging, State::device, State::suspended, State::child}) {
      waits[name_of(state)] = nanoseconds_json(accounts.time_in[state]);
      life += accounts.time_in[state];
    }
    row["time_ns"] = nanoseconds_json(life);
    row["cpu_ns"] = {{"user", nanoseconds_json(accounts.user)},
                     {"kernel", nanoseconds_json(accounts.time_in[State::running] - accounts.user)}};
    row["wait_ns"] = waits;
    row["cpu_share"] = ratio(accounts.user, to.user - from.user);
    add_access_time(row, {&accounts, 1});
    add_counts(row, accounts.counts);
    row["resident_pages"] = last.resident_pages;
    if (last.quota) row["quota"] = *last.quota;
    if (last.quota) row["quota_range"] = {{"least", last.least_quota}, {"most", last.most_quota}};
    row["page_table_bytes"] = size_json(last.page_table_bytes);
    rows.push_back(std::move(row));
  }
  return rows;
}

Json interval_json(const Snapshot& from, const Snapshot& to) {
  const std::vector<Accounts> all = accounts_between(from, to);
  const Duration elapsed = to.now - from.now;
  Json each;
  for (std::size_t i = 0; i < all.size(); ++i) {
    each["resident_pages"].push_back(to.processes[i].resident_pages);
    if (to.processes[i].quota) each["quota"].push_back(*to.processes[i].quota);
    each["faults"].push_back(faults_in(all[i].counts));
    each["user_ns"].push_back(nanoseconds_json(all[i].user));
    for (const State state :
         {State::ready, State::running, State::paging, State::device, State::suspended, State::child}) {
      each[std::string(name_of(state)) + "_ns"].push_back(nanoseconds_json(all[i].time_in[state]));
    }
  }
  return {{"start_ns", nanoseconds_json(from.now)},
          {"time_ns", nanoseconds_json(elapsed)},
          {"references", to.references - from.references},
          {"faults", faults_in(total_counts(all))},
          {"cpu_utilization", ratio(to.user - from.user, elapsed)},
          {"disk_utilization", std::min(1.0, ratio(to.disk_busy.paging - from.disk_busy.paging, elapsed))},
          {"free_frames", to.free_frames},
          {"processes", each},
          {"pressure", pressure_json(from, to)}};
}

}  // namespace pagelab
