#include "tests/support/errors.h"
#include "tests/workloads/traces/reading.h"

namespace pagelab::test {

TEST(ProcessPages, AreReadWithTheirProcessesAndWrites) {
  EXPECT_EQ(spelled("A:1 B:1w A:2 B:3"), "1@A 1w@B 2@A 3@B");
  EXPECT_EQ(spelled("1:x, 2:x:w\n1:y*\n"), "x@1 xw@2 yw@1");
  EXPECT_REFUSED(spelled("A:1 B:2 3"), "\"3\" is not a process and a page");
}

TEST(ProcessPages, AreNotMistakenForMarksOrOperations) {
  EXPECT_EQ(spelled("a:w b:w c:r"), "aw bw c");
  EXPECT_REFUSED(spelled("R:1 W:2"), "is unlike the page names");
  EXPECT_EQ(spelled("R:1 W:2", "process-pages"), "1@R 2@W");
}

}  // namespace pagelab::test
