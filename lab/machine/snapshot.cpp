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

/// What the cores from `first` up to `end` did between two snapshots, summed.
Snapshot::OfCore work_between(const Snapshot& from, const Snapshot& to, std::size_t first, std::size_t end) {
  Snapshot::OfCore sum;
  for (std::size_t i = first; i < end; ++i) {
    sum.user += to.cores[i].user - from.cores[i].user;
    sum.kernel += to.cores[i].kernel - from.cores[i].kernel;
    sum.idle += to.cores[i].idle - from.cores[i].idle;
    sum.references += to.cores[i].references - from.cores[i].references;
  }
  return sum;
}

Snapshot::OfCore work_between(const Snapshot& from, const Snapshot& to) {
  return work_between(from, to, 0, to.cores.size());
}

/// The mean over the cores. In an interval, a step that is under way at its end may count a little too early.
double utilization_between(const Snapshot& from, const Snapshot& to) {
  return std::min(1.0, ratio(work_between(from, to).user, (to.now - from.now) * std::ssize(to.cores)));
}

Json cpu_json(const Snapshot::OfCore& work) {
  return {{"user", nanoseconds_json(work.user)},
          {"kernel", nanoseconds_json(work.kernel)},
          {"idle", nanoseconds_json(work.idle)}};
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
    dotted_field(json, name_of(count)) = counts[count];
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
            {"cpu_utilization", utilization_between(from, to)},
            {"disk_utilization", std::min(1.0, ratio(to.disk_busy.paging - from.disk_busy.paging, elapsed))},
            {"cpu_ns", cpu_json(work_between(from, to))}};
  add_access_time(json, all);

  const Json& parts = json["eat_parts_ns"];
  const double access = parts["tlb"].get<double>() + parts["walk"].get<double>() + parts["memory"].get<double>();
  const double p = ratio(counts[Count::major_faults], counts[Count::references]);
  const double fault = nanoseconds(nominal_fault_time(scenario));
  json["textbook"] = {{"eat_ns", (1 - p) * access + p * fault}, {"p", p}, {"access_ns", access}, {"fault_ns", fault}};

  add_counts(json, counts);
  auto table_bytes = static_cast<double>(number(to.shared_table_bytes));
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
  json["lock_wait_ns"] = nanoseconds_json(to.lock_wait - from.lock_wait);
  const auto ipi_ends = static_cast<std::int64_t>(counts[Count::shootdowns] + counts[Count::shootdown_interrupts]);
  json["shootdown_ns"] = nanoseconds_json(scenario.kernel.ipi_cost * ipi_ends);
  const std::uint64_t extra = counts[Count::huge_extra_pages];
  const std::uint64_t unused = extra - std::min(extra, counts[Count::huge_extra_pages_used]);
  json["huge_waste_bytes"] = unused * number(scenario.hardware.memory.page_size.bytes());
  return json;
}

Json cores_json(const Snapshot& from, const Snapshot& to) {
  Json rows = Json::array();
  for (std::size_t core = 0; core < to.cores.size(); ++core) {
    const Snapshot::OfCore work = work_between(from, to, core, core + 1);
    rows.push_back({{"references", work.references},
                    {"cpu_utilization", ratio(work.user, to.now - from.now)},
                    {"cpu_ns", cpu_json(work)}});
  }
  return rows;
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
  const Duration user = work_between(from, to).user;
  Json rows = Json::array();
  for (std::size_t i = 0; i < all.size(); ++i) {
    const Accounts& accounts = all[i];
    const Snapshot::OfProcess& last = to.processes[i];
    Json row{{"name", names[i]}, {"state", name_of(last.state)}};
    Json waits;
    for (const State state : {State::ready, State::paging, State::device, State::suspended, State::child}) {
      waits[name_of(state)] = nanoseconds_json(accounts.time_in[state]);
    }
    row["time_ns"] = nanoseconds_json(accounts.life);
    row["cpu_ns"] = {{"user", nanoseconds_json(accounts.user)},
                     {"kernel", nanoseconds_json(accounts.time_in[State::running] - accounts.user)}};
    row["wait_ns"] = waits;
    row["cpu_share"] = ratio(accounts.user, user);
    add_access_time(row, {&accounts, 1});
    add_counts(row, accounts.counts);
    row["resident_pages"] = last.resident_pages;
    if (last.quota) row["quota"] = *last.quota;
    if (last.quota) row["quota_range"] = {{"least", last.least_quota}, {"most", last.most_quota}};
    row["page_table_bytes"] = size_json(last.page_table_bytes);
    row["threads"] = last.threads;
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
  Json cores = Json::array();
  for (std::size_t core = 0; core < to.cores.size(); ++core)
    cores.push_back(std::min(1.0, ratio(work_between(from, to, core, core + 1).user, elapsed)));
  return {{"start_ns", nanoseconds_json(from.now)},
          {"time_ns", nanoseconds_json(elapsed)},
          {"references", to.references - from.references},
          {"faults", faults_in(total_counts(all))},
          {"cpu_utilization", utilization_between(from, to)},
          {"disk_utilization", std::min(1.0, ratio(to.disk_busy.paging - from.disk_busy.paging, elapsed))},
          {"free_frames", to.free_frames},
          {"processes", each},
          {"pressure", pressure_json(from, to)},
          {"core_utilization", cores}};
}

}  // namespace pagelab
