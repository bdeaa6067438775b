#include "base/random.h"

#include <gtest/gtest.h>

#include <cmath>

namespace pagelab {

TEST(Random, PortableFunctionsMatchTheMathsLibrary) {
  for (int i = -90; i <= 90; ++i) {
    const double x = i / 3.0;
    EXPECT_NEAR(portable_exp(x) / std::exp(x), 1, 1e-14);
    EXPECT_NEAR(portable_log(std::exp(x)), x, 1e-14);
  }
}

TEST(Random, ExponentialHasMeanOneAndSecondMomentTwo) {
  Random random(1);
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < 400'000; ++i) {
    const double x = random.exponential();
    sum += x;
    squares += x * x;
  }
  EXPECT_NEAR(sum / 400'000, 1, 0.01);
  EXPECT_NEAR(squares / 400'000, 2, 0.03);
}

TEST(Random, SeedsAndStreamsDiffer) {
  EXPECT_EQ(Random(1, 2).bits(), Random(1, 2).bits());
  EXPECT_NE(Random(1, 2).bits(), Random(2, 1).bits());
  EXPECT_NE(Random(1, 2).bits(), Random(1, 3).bits());
}

}  // namespace pagelab
