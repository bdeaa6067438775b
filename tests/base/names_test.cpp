#include "base/names.h"

#include <pagelab/options.h>

#include "tests/support/errors.h"

namespace pagelab {

TEST(Names, IgnoreCaseDashAndUnderscore) {
  EXPECT_TRUE(same_name("Second_Chance", "second-chance"));
  EXPECT_FALSE(same_name("lru", "mru"));
}

TEST(Names, TheNearestChoiceIsOffered) {
  EXPECT_THAT(unknown_name("policy", "clok", {"fifo", "clock"}), testing::HasSubstr("did you mean \"clock\"?"));
  EXPECT_EQ(unknown_name("policy", "ws", {"2q", "lru"}), "unknown policy \"ws\"; the choices are 2q, lru");
  EXPECT_THAT(unknown_name("key", "frames", {"seed", "memory.frames"}), testing::HasSubstr("mean \"memory.frames\""));
}

TEST(Names, ControlCharactersNeverReachTheTerminal) { EXPECT_EQ(printable("é\x1b[2J\xff"), "é\\x1b[2J\\xff"); }

TEST(Names, ACommaBeforeAnOptionDoesNotEndAChoice) {
  EXPECT_THAT(split_choices("a,b:x=1,y=2,c:z=3"), testing::ElementsAre("a", "b:x=1:y=2", "c:z=3"));
}

TEST(Options, AreReadByNameAndNoneIsIgnored) {
  Options options("aging:Bits=16:clera=true");
  EXPECT_EQ(options.count("bits", 8, 1, 64), 16U);
  EXPECT_FALSE(options.flag("clear", false));
  EXPECT_REFUSED(options.reject_unknown(), "did you mean \"clear\"");
  EXPECT_REFUSED(Options("aging:bits=99").count("bits", 8, 1, 64), "aging:bits: \"99\"");
  EXPECT_REFUSED(Options("aging:bits=1:bits=2"), "twice");
}

}  // namespace pagelab
