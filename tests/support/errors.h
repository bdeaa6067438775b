#pragma once

#include <gmock/gmock.h>
#include <pagelab/error.h>

/// Expects `statement` to throw an InputError whose message holds `words`.
#define EXPECT_REFUSED(statement, words) \
  EXPECT_THAT([&] { statement; }, testing::ThrowsMessage<pagelab::InputError>(testing::HasSubstr(words)))
