// Alone in its file, so that bench/tuned.cpp can take its place when a program is linked.

#include "parallel/runtime/tuning.hpp"

namespace actimax {

const Tuning& default_tuning() {
    static constexpr Tuning tuning;
    return tuning;
}

} // namespace actimax
