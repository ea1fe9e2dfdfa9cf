#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace actimax {

/// A half-open range of items, and its number among the ranges of one loop.
struct Range {
    std::size_t piece;
    std::size_t first;
    std::size_t last;
};

constexpr std::size_t piece_count(std::size_t items, std::size_t grain) {
    return (items + grain - 1) / grain;
}

/// The threads of one call: a oneTBB arena of its own, and the only door to oneTBB.
/// Work is cut into pieces by its size, never by the thread count.
class Workers {
public:
    /// 0 means every core that the process may use.
    explicit Workers(unsigned threads);
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;
    ~Workers();

    [[nodiscard]] unsigned count() const { return count_; }

    /// Calls `body` once for each piece. Loops may nest. An exception ends the loop and passes on.
    void for_each(std::size_t pieces, const std::function<void(std::size_t)>& body);

    /// Calls `body` with consecutive ranges of `grain` items.
    template <typename Body> void for_ranges(std::size_t items, std::size_t grain, Body body) {
        for_each(piece_count(items, grain), [&](std::size_t piece) {
            body(Range{piece, piece * grain, std::min(items, (piece + 1) * grain)});
        });
    }

    /// Inside a loop: the calling thread's number, below `count()`.
    [[nodiscard]] static unsigned slot();

    /// The wall-clock time spent so far in outermost loops of several pieces.
    [[nodiscard]] double parallel_seconds() const;

private:
    struct Arena;
    unsigned count_;
    std::unique_ptr<Arena> arena_;
};

/// Scratch space for each thread, made on first use and kept on cache lines of its own.
template <typename T> class PerThread {
public:
    explicit PerThread(const Workers& workers) : slots_(workers.count()) {}

    template <typename... Args> T& local(Args&&... args) {
        std::optional<T>& value = slots_[Workers::slot()].value;
        return value ? *value : value.emplace(std::forward<Args>(args)...);
    }

    template <typename Visit> void for_each(Visit visit) {
        for (Slot& slot : slots_) {
            if (slot.value) {
                visit(*slot.value);
            }
        }
    }

private:
    struct alignas(128) Slot {
        std::optional<T> value;
    };
    std::vector<Slot> slots_;
};

} // namespace actimax
