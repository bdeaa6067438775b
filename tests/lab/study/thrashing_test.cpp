// The memory that a thrashing study takes a program with children to need.
#include "tests/lab/timed/events.h"

namespace pagelab::test {
namespace {

/// Process 1 touches 2 pages, and processes 2, 3 and 4 touch 10, 20 and 40.
Behaviour behaviour_of_family(const std::string& forks_and_waits) {
  const Scratch scratch;
  const std::string lines =
      touch("1 W", 0, 2) + forks_and_waits + touch("2 W", 0, 10) + touch("3 W", 0, 20) + touch("4 W", 0, 40);
  Sources sources;
  const Scenario scenario = resolve(settings_from("| trace=" + scratch.write("t.events", lines)));
  const std::vector<Behaviour> behaviours = behaviours_of(scenario, sources);
  EXPECT_EQ(behaviours.size(), 1);
  return behaviours.at(0);
}

}  // namespace

TEST(BusyPages, OfChildrenThatRunInTurnAreThoseOfTheLargest) {
  const Behaviour family = behaviour_of_family("1 fork 2\n1 wait 2\n1 fork 4\n1 wait 4\n1 fork 3\n1 wait 3\n");
  EXPECT_EQ(family.busy_pages, 2 + 40);
  EXPECT_EQ(family.period, 2 + 10 + 20 + 40);
}

TEST(BusyPages, AddUpForChildrenThatAreAliveTogether) {
  EXPECT_EQ(behaviour_of_family("1 fork 2\n1 fork 3\n1 wait 2\n1 fork 4\n1 wait 3\n1 wait 4\n").busy_pages,
            2 + 20 + 40);
  EXPECT_EQ(behaviour_of_family("1 fork 2\n1 fork 3\n1 fork 4\n").busy_pages, 2 + 10 + 20 + 40);
}

TEST(BusyPages, CountAGrandchildUntilItsParentHasWaitedForIt) {
  const std::string in_turn = "1 fork 2\n1 wait 2\n1 fork 4\n1 wait 4\n2 fork 3\n";
  const Behaviour family = behaviour_of_family(in_turn + "2 wait 3\n");
  EXPECT_EQ(family.busy_pages, 2 + 40);
  EXPECT_EQ(family.period, 2 + 10 + 20 + 40);
  EXPECT_EQ(behaviour_of_family(in_turn).busy_pages, 2 + 20 + 40);
}

}  // namespace pagelab::test
