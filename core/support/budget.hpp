#pragma once

#include "core/support/buffer.hpp"

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <utility>

namespace actimax {

/// Thrown in place of an allocation that would pass the memory limit.
struct OverBudget : std::exception {
    explicit OverBudget(std::uint64_t bytes) : needed(bytes) {}
    std::uint64_t needed;
};

/// Counts the memory of one call against its limit. Any thread may use it.
class MemoryBudget {
public:
    MemoryBudget(std::uint64_t limit, std::uint64_t held)
        : limit_(limit), used_(held), peak_(held) {}

    void take(std::uint64_t bytes) {
        const std::uint64_t total = used_.fetch_add(bytes) + bytes;
        if (total > limit_) {
            give_back(bytes);
            throw OverBudget(total);
        }
        std::uint64_t peak = peak_;
        while (total > peak && !peak_.compare_exchange_weak(peak, total)) {
        }
    }

    void give_back(std::uint64_t bytes) { used_ -= bytes; }

    [[nodiscard]] std::uint64_t limit() const { return limit_; }
    [[nodiscard]] std::uint64_t used() const { return used_; }
    [[nodiscard]] std::uint64_t peak() const { return peak_; }

private:
    std::uint64_t limit_;
    std::atomic<std::uint64_t> used_;
    std::atomic<std::uint64_t> peak_;
};

/// A share of a budget, given back on destruction.
class Lease {
public:
    Lease(MemoryBudget& budget, std::uint64_t bytes) : budget_(&budget), bytes_(bytes) {
        budget.take(bytes);
    }
    Lease(Lease&& other) noexcept
        : budget_(other.budget_), bytes_(std::exchange(other.bytes_, 0)) {}
    Lease& operator=(Lease&& other) noexcept {
        std::swap(budget_, other.budget_);
        std::swap(bytes_, other.bytes_);
        return *this;
    }
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease() { budget_->give_back(bytes_); }

    [[nodiscard]] MemoryBudget& budget() const { return *budget_; }

private:
    MemoryBudget* budget_;
    std::uint64_t bytes_;
};

/// A Buffer that counts against a budget.
template <typename T> class Array : private Lease, public Buffer<T> {
public:
    explicit Array(MemoryBudget& budget, std::size_t size = 0)
        : Lease(budget, footprint(size * sizeof(T))), Buffer<T>(size) {}

    /// Grows to at least `size` items, keeping the contents.
    void ensure(std::size_t size) {
        if (size > this->size()) [[unlikely]] {
            grow(size);
        }
    }

    /// Starts afresh with `size` zeroed items.
    void reset(std::size_t size) {
        *this = Array(budget());
        *this = Array(budget(), size);
    }

private:
    [[gnu::noinline]] void grow(std::size_t size) {
        Array larger(budget(), size + size / 2);
        std::copy(this->begin(), this->end(), larger.begin());
        *this = std::move(larger);
    }
};

} // namespace actimax
