// The makers of the built-in policies, one in each file of this folder.
#pragma once

#include <pagelab/policy.h>

namespace pagelab::replacement {

using Maker = std::unique_ptr<Policy>(const PolicySetup&);

Maker make_aging, make_arc, make_car, make_clock, make_clock_pro, make_eelru, make_enhanced_clock, make_fifo,
    make_fifo_classes, make_lfu, make_linux_lists, make_lirs, make_lru, make_lru_counter, make_lru_matrix, make_lru_war,
    make_lru_warlock, make_mfu, make_mglru, make_mru, make_nfu, make_nru, make_opt, make_random, make_s3_fifo,
    make_second_chance, make_sieve, make_two_handed_clock, make_two_queues, make_working_set, make_wsclock;

}  // namespace pagelab::replacement
