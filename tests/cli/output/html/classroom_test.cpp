#include "tests/cli/output/html/page.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

class ClassroomPage : public ReportPage {
 protected:
  std::string texts_of(const std::string& selector) {
    return browser_->evaluate("[...document.querySelectorAll('" + selector +
                              "')].map((each) => each.textContent).join('|')");
  }

  bool fits_a_phone() {
    browser_->call("Emulation.setDeviceMetricsOverride",
                   {{"width", 340}, {"height", 700}, {"deviceScaleFactor", 1}, {"mobile", false}});
    return browser_->evaluate("document.documentElement.scrollWidth <= 340");
  }
};

TEST_F(ClassroomPage, StepsThroughTheWayOfAnAddress) {
  show(
      "translate --set cpu.address_bits=32 --set page_table.split=10,10 --map 0x403=9:M=1 --free none --refs "
      "0x403004,0x403008,0x404010");
  EXPECT_EQ(texts_of(".field code"), "0000000001|0000000011|000000000100");
  press("ArrowRight", 3);
  EXPECT_EQ(texts_of(".stage h3"), "Virtual address 0x403004|TLB, set 3|Page table|Physical address 0x9004");
  press("ArrowRight", 3);
  EXPECT_EQ(texts_of(".stage.now .match, .verdict"), "page 0x403frame 9|hit");
  press("ArrowRight", 6);
  EXPECT_EQ(texts_of(".fails"), "level 2, entry 4not present|victim 0x403to disk");
  press("ArrowLeft");
  EXPECT_EQ(text_of(".stage.now h3"), "Page table");

  show("translate --set page_table.levels=1 --refs 0xfedcba9876543210");
  browser_->evaluate("document.querySelector('.paths button:last-child').click()");
  EXPECT_THAT(texts_of(".field b"), testing::StartsWith("0xfedcba9876543|0x210"));
  EXPECT_TRUE(fits_a_phone());
}

TEST_F(ClassroomPage, ShowsTheStartTheStackAndTheQuotas) {
  show("replay --policy lru --steps --order stack --start a,<b>,c --format pages:unit=names --refs a,d");
  EXPECT_EQ(texts_of(".frame.now"), "c#3|<b>#2|a#1");
  press("ArrowRight", 2);
  EXPECT_EQ(texts_of(".frame.now"), "d#3|a#2|c#1");

  show("replay --policy lru --quotas 2,1 --refs A:1,B:1,A:2,B:2,A:1");
  EXPECT_EQ(text_of("h1"), "4 faults in 3 frames (lru, quotas 2,1), against 5 faults in 3 frames (lru, global).");
  EXPECT_THAT(texts_of(".steps th"), HasSubstr("A: frame 0|A: frame 1|B: frame 2"));
  EXPECT_THAT(drawn("faults", 0, "x"), same_as({4, 5}));
}

TEST_F(ClassroomPage, OfExercisesHasItsAnswersAfterAllQuestions) {
  const Json exercises = show("exercise --seed 9")["exercises"];
  std::string prompts;
  std::string answers;
  for (const Json& exercise : exercises) {
    for (const Json& part : exercise["parts"]) {
      prompts += part["prompt"].get<std::string>() + "|";
      answers += "|" + part["answer"].get<std::string>();
    }
  }
  EXPECT_EQ(texts_of("li"), prompts + answers.substr(1));
  EXPECT_EQ("|" + texts_of(".answers ~ section li"), answers);
  EXPECT_TRUE(fits_a_phone());
}

}  // namespace
}  // namespace pagelab::test
