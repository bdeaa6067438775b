#include "base/random.h"

#include <cmath>
#include <numbers>

namespace pagelab {

double Random::exponential() { return -portable_log(1.0 - unit()); }

double portable_log(double x) {
  int exponent = 0;
  double mantissa = std::frexp(x, &exponent);
  if (mantissa < std::numbers::sqrt2 / 2) {
    mantissa *= 2;
    --exponent;
  }
  // ln m = 2 (z + z^3/3 + z^5/5 + ...), where z = (m - 1) / (m + 1) is within 0.18 of zero.
  const double z = (mantissa - 1) / (mantissa + 1);
  double sum = 0;
  for (int k = 21; k >= 1; k -= 2) sum = sum * z * z + 1.0 / k;
  return 2 * z * sum + exponent * std::numbers::ln2;
}

double portable_exp(double x) {
  const double halvings = std::round(x / std::numbers::ln2);
  const double rest = x - halvings * std::numbers::ln2;
  double sum = 1;
  for (int k = 14; k >= 1; --k) sum = 1 + sum * rest / k;
  return std::ldexp(sum, static_cast<int>(halvings));
}

}  // namespace pagelab
