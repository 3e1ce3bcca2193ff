#include "cpu/chunks.hpp"

#include <gtest/gtest.h>

#include "cpu/pool.hpp"

namespace nvwf::cpu {
namespace {

std::vector<int> sizes(int items, int most_chunks) {
  Chunks chunks;
  chunks.cut(items, most_chunks);
  std::vector<int> found(chunks.count());
  for (int chunk = 0; chunk < chunks.count(); ++chunk) {
    found[chunk] = chunks.end(chunk) - chunks.begin(chunk);
  }
  return found;
}

TEST(Chunks, HalveUntilTheLast) {
  EXPECT_EQ(sizes(16, 5), (std::vector{8, 4, 2, 1, 1}));
  EXPECT_EQ(sizes(100, 3), (std::vector{50, 25, 25}));
  EXPECT_EQ(sizes(16, 6), (std::vector{8, 4, 1, 1, 1, 1}));
  EXPECT_EQ(sizes(7, 1), (std::vector{7}));
  EXPECT_TRUE(sizes(0, 5).empty());
}

TEST(Chunks, AreEachClaimedOnce) {
  Chunks chunks;
  chunks.cut(1000, 8);
  Pool pool(4);
  for (int round = 0; round < 2000; ++round) {
    std::vector<int> claims(chunks.count());
    chunks.offer();
    pool.run(4, [&](int task) {
      while (const auto chunk = task == round % 4 ? chunks.claim_front() : chunks.claim_back()) {
        ++claims[*chunk];
      }
    });
    ASSERT_EQ(claims, std::vector<int>(claims.size(), 1));
  }
}

}  // namespace
}  // namespace nvwf::cpu
