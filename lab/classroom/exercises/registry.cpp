#include <array>

#include "base/errors.h"
#include "base/names.h"
#include "lab/classroom/exercises/kinds.h"

namespace pagelab {

std::span<const ExerciseKind> exercise_kinds() {
  using namespace exercises;
  // A row's place picks its random numbers, so new kinds go last.
  static constexpr std::array<ExerciseKind, 12> kKinds{{
      {"translation", "Physical addresses from a page table, with one fault", draw_translation},
      {"two-level", "An address split into two indices and an offset", draw_two_level},
      {"tlb", "Hits in a small TLB", draw_tlb},
      {"access-time", "Effective access time, with a TLB and with faults", draw_access_time},
      {"table-size", "A flat page table against one of several levels", draw_table_size},
      {"page-size", "The page size that wastes least", draw_page_size},
      {"replacement", "The faults of three policies on one string", draw_replacement},
      {"victim", "The victims of four policies, from a table of times and bits", draw_victim},
      {"aging", "The counters of aging and NFU over a few ticks", draw_aging},
      {"belady", "More frames, and yet more faults", draw_belady},
      {"working-set", "Working sets, and the faults of a memory that holds them", draw_working_set},
      {"allocation", "Frames in proportion to the sizes of processes", draw_allocation},
  }};
  return kKinds;
}

Exercise make_exercise(std::string_view kind, std::uint64_t seed, std::uint64_t serial) {
  constexpr int kMostDraws = 100'000;
  const std::span<const ExerciseKind> kinds = exercise_kinds();
  const ExerciseKind& row = find_named(kinds, "kind of exercise", kind);
  Random random(seed, (static_cast<std::uint64_t>(&row - kinds.data()) << 32) + serial);
  for (int draws = 1;; ++draws) {
    if (std::optional<Exercise> exercise = row.draw(random)) {
      exercise->kind = row.name;
      return *exercise;
    }
    ensure(draws < kMostDraws, "some question of each kind is worth asking");
  }
}

}  // namespace pagelab
