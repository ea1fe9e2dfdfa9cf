#include "parallel/runtime/memory.hpp"

#include "core/system/system.hpp"
#include "parallel/runtime/thread_count.hpp"
#include "parallel/runtime/threads.hpp"

#include <sys/resource.h>

#include <algorithm>

namespace actimax {
namespace {

namespace fs = std::filesystem;
using os::no_limit;

/// Unlike memory, it is used up by mappings that are never touched, as most of a stack is not.
struct AddressSpace {
    std::uint64_t limit = no_limit;
    std::uint64_t free = no_limit;
};

AddressSpace address_space() {
    AddressSpace space;
    for (const int resource : {RLIMIT_AS, RLIMIT_DATA}) {
        if (rlimit set{}; getrlimit(resource, &set) == 0 && set.rlim_cur != RLIM_INFINITY) {
            const std::uint64_t limit = set.rlim_cur;
            space.limit = std::min(space.limit, limit);
            space.free = std::min(space.free, limit - std::min(limit, os::mapped_bytes(resource)));
        }
    }
    return space;
}

/// Past this the kernel would kill the process, whatever others gave up.
std::uint64_t most_memory(const fs::path& root) {
    return std::min(os::machine_memory(root).most, os::memory_of_groups(root).most);
}

std::uint64_t granted_memory(const Control& control, std::uint64_t held, const fs::path& root) {
    return control.max_memory > 0 ? std::min(control.max_memory, most_memory(root))
                                  : free_memory(root) + held;
}

std::uint64_t granted_addresses(const Control& control, std::uint64_t held) {
    const std::uint64_t space = address_space().free;
    if (space == no_limit) {
        return no_limit;
    }
    // oneTBB starts its threads late, and aborts if one has no room for its stack.
    const std::uint64_t stacks = (threads_to_start(control.threads) - 1) * Threads::stack_bytes();
    return space - std::min(space, stacks) + held;
}

} // namespace

std::uint64_t free_memory(const fs::path& root) {
    return std::min(os::machine_memory(root).free, os::memory_of_groups(root).free);
}

std::uint64_t memory_limit(const Control& control, std::uint64_t held, const fs::path& root) {
    return std::min(granted_memory(control, held, root), granted_addresses(control, held));
}

MemoryUse memory_use(const Control& control, std::string_view what, std::uint64_t held,
                     const fs::path& root) {
    MemoryUse use{.what = what, .most = static_cast<double>(most_memory(root))};
    if (granted_addresses(control, held) < granted_memory(control, held, root)) {
        use.remedy = "raise the limit on the address space (ulimit -v or -d)";
    } else if (control.max_memory == 0) {
        use.remedy = "free some memory, or use a machine with more";
    }
    return use;
}

std::uint64_t threads_in_address_space() {
    // A judgement: memory decides how good the plan gets, and threads only how soon. An eighth
    // still gives 32 threads a GiB. It is a share of the limit, so that one call after another gets
    // the same count, until so little is free that the stacks would take half of it.
    constexpr std::uint64_t parts_of_limit = 8;
    constexpr std::uint64_t parts_of_free = 2;
    const AddressSpace space = address_space();
    return 1 + std::min(space.limit / parts_of_limit, space.free / parts_of_free) /
                   Threads::stack_bytes();
}

void spare_address_space() {
    if (address_space().limit != no_limit) {
        os::share_one_heap();
    }
}

} // namespace actimax
