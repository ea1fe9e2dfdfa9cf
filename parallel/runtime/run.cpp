#include "parallel/runtime/run.hpp"

#include "parallel/runtime/memory.hpp"

#include <actimax/error.hpp>

#include <algorithm>
#include <new>

namespace actimax {

double first_result_bytes(double nodes, unsigned threads) {
    // Above what solves of 3,000 samples took on graphs of up to 1.6M nodes.
    constexpr double node_bytes = 40;
    constexpr double thread_bytes = 6 << 20U;
    return uncounted_bytes + node_bytes * nodes + thread_bytes * threads;
}

Run::Run(const Control& control, std::uint64_t held, const Tuning& policy)
    : tuning(policy), monitor(control), workers(control.threads),
      memory(memory_limit(control, held), held + uncounted_bytes,
             memory_use(control, "a first result", held)),
      held_(static_cast<double>(held)) {}

void Run::foresee(double nodes, double more) {
    memory.use.whole = held_ + first_result_bytes(nodes, workers.count()) + more;
}

void Run::check() const {
    if (const std::optional<StoppedBy> reason = monitor.stop_reason()) {
        throw Stopped(*reason);
    }
}

std::optional<StoppedBy> Run::within_limits(const std::function<void()>& work) {
    try {
        work();
        return std::nullopt;
    } catch (const Stopped& stop) {
        return stop.reason;
    } catch (const OverBudget& refusal) {
        refused_bytes = refusal.needed;
    } catch (const LimitError&) {
        // A caller's slow function may give up on seeing the stop, and the result so far stands.
        if (const std::optional<StoppedBy> reason = monitor.stop_reason()) {
            return reason;
        }
        throw;
    } catch (const std::bad_alloc&) {
        refused_bytes = static_cast<double>(memory.limit());
    }
    return StoppedBy::memory;
}

bool Run::fits_memory(const std::function<void()>& work) {
    const std::optional<StoppedBy> limit = within_limits(work);
    if (limit && limit != StoppedBy::memory) {
        throw Stopped(*limit);
    }
    return !limit;
}

void Run::fail(StoppedBy reason) const {
    if (reason != StoppedBy::memory) {
        monitor.throw_if_stopped("starting");
    }
    // Where more was asked for than foreseen, as much again is likely to follow.
    MemoryUse use = memory.use;
    use.whole = std::max(use.whole, refused_bytes + std::max(refused_bytes - held_, 0.0));
    throw LimitError(OverBudget(refused_bytes, memory.limit(), use).message());
}

} // namespace actimax
