#include "parallel/load/loading.hpp"

#include "parallel/runtime/memory.hpp"

namespace actimax {

Loading::Loading(const Control& control, std::string_view phase, std::string_view activity)
    : workers(control.threads),
      memory(memory_limit(control), memory_use(control, activity), [this] { check(); }),
      monitor_(control), phase_(phase), activity_(activity) {
    // Until a stage foresees more, a refusal knows only of what has been read.
    memory.use.whole = 1;
    memory.use.partial = true;
}

} // namespace actimax
