#pragma once

#include "core/support/loops.hpp"

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace actimax {

/// The threads of one call, and the time that they save.
class Workers final : public Loops {
public:
    /// Takes as many as `usable_threads` gives.
    explicit Workers(unsigned threads);
    ~Workers() override;

    [[nodiscard]] unsigned count() const { return count_; }

    void for_each(std::size_t pieces, const std::function<void(std::size_t)>& body) override;

    /// Inside a loop: the calling thread's number, below `count()`.
    [[nodiscard]] static unsigned slot();

    /// A clock of the critical path, for the thread that starts the loops: its processor time, with
    /// each loop counted as its slowest piece. Only differences mean anything.
    [[nodiscard]] double serial_seconds() const;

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

    /// Between loops.
    template <typename Test> void drop_if(Test test) {
        for (Slot& slot : slots_) {
            if (slot.value && test(*slot.value)) {
                slot.value.reset();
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
